"""What becomes of a plan's sales orders, and the demand that it never serves, as tables."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict

from apiplan._formats.explanation_wording import SHOWN_CAUSES, cause_text, state_of
from apiplan._formats.tables.cells.cells_out import page_of
from apiplan._formats.tables.cells.clock import Clock
from apiplan._formats.tables.cells.sheets import Page
from apiplan._formats.tables.schema import plan_schema
from apiplan._model import Evaluation, Instance, Plan
from apiplan._model.deficit import Cause
from apiplan._model.explanation import Explanation
from apiplan._solve.explanation.explanation import explain_evaluated
from apiplan._studies.handover import sales_lines


def explanation_pages(
    instance: Instance, plan: Plan, evaluation: Evaluation, explanation: Explanation | None, clock: Clock
) -> Iterator[Page]:
    """A table without rows is left out. The `explanation` is worked out if it is needed and not given."""
    if explanation is None:
        if not (instance.sales_orders or plan.lost_demand or (evaluation.stock[:, -1] < -1e-6).any()):
            return
        explanation = explain_evaluated(instance, plan, evaluation)
    orders = [
        asdict(line) | {"status": line.status.value, "reasons": _reasons(row.causes)}
        for row, line in zip(explanation.fulfilments, sales_lines(instance, explanation.fulfilments), strict=True)
    ]
    if orders:
        yield page_of(plan_schema.FULFILMENTS, orders, clock)
    unserved = [
        vars(row) | {"quantity": row.unserved, "status": state_of(row, instance), "reasons": _reasons(row.causes)}
        for row in explanation
        if row.unserved
    ]
    if unserved:
        yield page_of(plan_schema.UNSERVED, unserved, clock)


def _reasons(causes: Sequence[Cause]) -> str | None:
    return "; ".join(map(cause_text, causes[:SHOWN_CAUSES])) or None
