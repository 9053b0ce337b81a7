"""A scenario as a problem that a worker can solve."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from apiplan._model import Fault, InputError, Instance, Plan
from apiplan._model.changes import ANY_CHANGE, PlantChange, PricesScaled, TimesScaled
from apiplan._model.events import Disruption, Event
from apiplan._model.faults import quote
from apiplan._model.moment import Moment
from apiplan._model.result import Outcome, StopReason
from apiplan._model.study import Scenario, Study
from apiplan._solve.api import solve
from apiplan._studies.replanning.api import improve, replan
from apiplan._studies.replanning.situation import situation_of
from apiplan._studies.scenarios.editing import edited


class Answer(NamedTuple):
    """What one run has found."""

    plan: Plan
    outcome: Outcome


@dataclass(frozen=True)
class Case:
    #: With all changes. The plans belong to it.
    instance: Instance
    #: Where there is a past to keep: the instance before its events, and these.
    replanning: tuple[Instance, Disruption] | None = None
    #: Where times are scaled, repairing a base plan takes longer than it saves.
    starts_afresh: bool = False

    def fitted(self, plan: Plan) -> Plan:
        """Without the campaigns whose process is gone."""
        known = {process.id for process in self.instance.processes}
        return replace(plan, campaigns=[campaign for campaign in plan.campaigns if campaign.process in known])


def run_case(case: Case, start: Plan | None, **options: Any) -> Answer | None:
    """What a worker does. None if it was cancelled."""
    if start is None or case.starts_afresh:
        result = solve(case.instance, **options)
    elif case.replanning is None:
        result = improve(case.instance, case.fitted(start), **options)
    else:
        instance, disruption = case.replanning
        result = replan(instance, case.fitted(start), disruption, change_price=0, **options)
    is_cut_short = result.stopped_by in (StopReason.CANCELLED, StopReason.INTERRUPTED)
    return None if is_cut_short else Answer(result.plan, result.outcome)


def case_of(instance: Instance, scenario: Scenario, study: Study, plan: Plan | None) -> Case:
    """Raises an InputError that names the change at fault."""
    moment = Moment(study.now, max(study.now, study.frozen_until))
    events = {index: change for index, change in enumerate(scenario.changes) if isinstance(change, Event)}
    edits = [(index, change) for index, change in enumerate(scenario.changes) if isinstance(change, PlantChange)]
    for index, change in sorted(edits, key=lambda edit: not isinstance(edit[1], PricesScaled)):  # they set stock values
        with _naming(scenario, [index], is_edit=True):
            instance = edited(instance, change, moment.periods_over(instance.horizon))
    with _naming(scenario, list(events), is_edit=False):
        disruption = Disruption(study.now, events.values(), frozen_until=study.frozen_until)
        if plan is None or not moment.opening:
            afresh = plan is None and any(isinstance(change, TimesScaled) for _, change in edits)
            return Case(situation_of(instance, Plan(), disruption).instance if events else instance, None, afresh)
        fitted = Case(instance).fitted(plan)
        if lost := [c for c in set(plan.campaigns) - set(fitted.campaigns) if moment.is_frozen(c)]:
            name = quote(min(campaign.process for campaign in lost))
            raise InputError(f"the process {name} is removed, but a frozen campaign runs it; add a shutdown instead")
        return Case(situation_of(instance, fitted, disruption).instance, (instance, disruption))


@contextmanager
def _naming(scenario: Scenario, indexes: list[int], *, is_edit: bool) -> Iterator[None]:
    def named(fault: Fault) -> Fault:
        if not is_edit and fault.path[:1] != ("events",):
            return fault
        index = indexes[0 if is_edit else int(fault.path[1])]
        key = ANY_CHANGE.key_of(scenario.changes[index]) or ""
        return Fault(("changes", index, key), f"changes[{index}] {key}", str(fault) if is_edit else fault.message)

    try:
        yield
    except InputError as error:
        raise InputError(map(named, error.faults)) from None
