"""The functions that make a report."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from apiplan._check.evaluation import evaluate
from apiplan._formats.io.files import FilePath, check_writable, write_bytes
from apiplan._formats.report.content import report_page, title_of
from apiplan._formats.report.markup import joined, tag
from apiplan._formats.report.page import framed
from apiplan._formats.report.subject import Subject
from apiplan._model import InputError, Instance, Plan
from apiplan._model.deficit import Deficit
from apiplan._model.explanation import Explanation
from apiplan._model.horizon import dates_of
from apiplan._model.report import Report
from apiplan._model.result import ReplanResult, Result, explanation_in
from apiplan._model.scalars import Number
from apiplan._solve.explanation.explanation import explain_evaluated
from apiplan._studies.replanning.comparison import diff


def write_report(
    instance: Instance,
    plan: Plan,
    path: FilePath,
    *,
    before: Plan | None = None,
    before_instance: Instance | None = None,
    frozen_until: float | date | str = 0,
    lower_bound: float | None = None,
    deficits: Iterable[Deficit] | None = None,
) -> None:
    """Write a plan's report: one HTML file that works offline. Any file at `path` is replaced in one step.

    With `before`, an earlier plan, it shows what has changed. `before_instance` is that plan's instance, if it had
    another. The time up to `frozen_until` is marked as frozen, and a `lower_bound` gives the gap. `deficits` that are
    not given are worked out, with the frozen time taken as the past. A plan that breaks rules gets a report too.
    """
    check_writable(path)
    write_bytes(path, plan_page(instance, plan, before, before_instance, frozen_until, lower_bound, deficits).encode())


def plan_page(
    instance: Instance,
    plan: Plan,
    before: Plan | None,
    before_instance: Instance | None,
    frozen_until: float | date | str,
    lower_bound: float | None,
    deficits: Iterable[Deficit] | None = None,
) -> str:
    evaluation = evaluate(instance, plan)
    if before is None and before_instance is not None:
        raise InputError("before_instance needs the plan before")
    frozen, bound = checked_numbers(instance, frozen_until, lower_bound)
    earlier = instance if before_instance is None else before_instance
    is_explained_here = deficits is None or (bool(instance.sales_orders) and not isinstance(deficits, Explanation))
    found = explain_evaluated(instance, plan, evaluation, now=frozen) if is_explained_here else Explanation()
    if not isinstance(deficits, Explanation):
        deficits = Explanation(found if deficits is None else deficits, found.fulfilments)
    subject = Subject(
        instance=instance,
        plan=plan,
        evaluation=evaluation,
        difference=None if before is None else diff(earlier, before, plan, after_instance=instance),
        earlier_instance=earlier,
        explanation=deficits,
        lower_bound=bound,
        frozen_until=frozen,
        assumed_now=frozen if is_explained_here else 0.0,
    )
    return report_page(subject)


def write_result_report(result: Result, path: FilePath, *, before: Plan | None = None) -> None:
    """A replan's report shows what it has changed. Any other does so if it is given the plan `before`."""
    check_writable(path)
    write_bytes(path, report_page(_subject_of(result, before)).encode())


def result_html(result: Result) -> str:
    """The report in a frame, under a line that stays readable where a notebook's viewer runs no scripts."""
    subject = _subject_of(result, None)
    return str(joined(tag("pre", repr(result)), framed(report_page(subject), title_of(subject))))


def _subject_of(result: Result, before: Plan | None) -> Subject:
    instance, plan = result.instance, result.plan
    earlier, difference, frozen = instance, None, 0.0
    if isinstance(result, ReplanResult):
        earlier, difference, frozen = result.earlier_instance or instance, result.difference, result.frozen_until
    known = explanation_in(result)
    subject = Subject(
        instance=instance,
        plan=plan,
        evaluation=result.evaluation,
        difference=difference if before is None else diff(earlier, before, plan, after_instance=instance),
        earlier_instance=earlier,
        explanation=explain_evaluated(instance, plan, result.evaluation, frozen) if known is None else known,
        lower_bound=result.lower_bound,
        frozen_until=frozen,
    )
    if isinstance(result, ReplanResult):
        return replace(subject, assumptions=result.assumptions, surplus=result.surplus)
    return subject


def checked_numbers(instance: Instance, frozen_until: object, lower_bound: object) -> tuple[float, float | None]:
    report = Report(dates=dates_of(instance.horizon))
    frozen = Number(dated="time").read(frozen_until, ("frozen_until",), report)
    bound = Number(-float("inf"), float("inf"), optional=True).read(lower_bound, ("lower_bound",), report)
    report.raise_faults(None)
    return frozen or 0.0, bound
