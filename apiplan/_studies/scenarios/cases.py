"""A scenario as a problem that a worker can solve."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from apiplan._model import Campaign, Fault, InputError, Instance, Plan
from apiplan._model.changes import ANY_CHANGE, PlantChange, PricesScaled, ShiftAdded, TimesScaled
from apiplan._model.events import Disruption, Event
from apiplan._model.faults import quote
from apiplan._model.moment import Moment
from apiplan._model.pools import any_choice
from apiplan._model.result import Outcome, StopReason
from apiplan._model.study import Scenario, Study
from apiplan._solve.api import solve
from apiplan._studies.replanning.api import improve, replan
from apiplan._studies.replanning.chains import campaigns_in, chains_of
from apiplan._studies.replanning.situation import situation_of
from apiplan._studies.scenarios.editing import Past, edited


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
    #: Where times or shifts change, repairing a base plan takes longer than it saves.
    starts_afresh: bool = False

    def fitted(self, plan: Plan) -> Plan:
        """Without what is gone. A campaign that has lost a unit of a pool takes another."""
        processes, units = {p.id: p for p in self.instance.processes}, {unit.id for unit in self.instance.units}
        sales_orders = {order.id for order in self.instance.sales_orders}

        def on_known_units(campaign: Campaign) -> Campaign:
            if units.issuperset(campaign.chosen_units):
                return campaign
            process = processes[campaign.process]
            return replace(
                campaign, chosen_units=any_choice([p.units for p in process.unit_pools], process.units) or ()
            )

        return replace(
            plan,
            campaigns=[on_known_units(campaign) for campaign in plan.campaigns if campaign.process in processes],
            shipments=[row for row in plan.shipments if row.sales_order in sales_orders],
        )


def run_case(case: Case, start: Plan | None, **options: Any) -> Answer | None:
    """What a worker does. None if it was cancelled."""
    if start is None or case.starts_afresh:
        result = solve(case.instance, **options)
    elif case.replanning is None:
        result = improve(case.instance, case.fitted(start), **options)
    else:
        instance, disruption = case.replanning
        result = replan(instance, Case(instance).fitted(start), disruption, change_price=0, **options)
    is_cut_short = result.stopped_by in (StopReason.CANCELLED, StopReason.INTERRUPTED)
    return None if is_cut_short else Answer(result.plan, result.outcome)


def case_of(instance: Instance, scenario: Scenario, study: Study, plan: Plan | None) -> Case:
    """Raises an InputError that names the change at fault."""
    moment = Moment(study.now, max(study.now, study.frozen_until))
    events = {index: change for index, change in enumerate(scenario.changes) if isinstance(change, Event)}
    edits = [(index, change) for index, change in enumerate(scenario.changes) if isinstance(change, PlantChange)]
    chains = chains_of(instance, plan.campaigns) if plan and moment.opening else []
    frozen = campaigns_in([chain for chain in chains if any(map(moment.is_frozen, chain))])
    for index, change in sorted(edits, key=lambda edit: not isinstance(edit[1], PricesScaled)):  # they set stock values
        with _naming(scenario, [index], is_edit=True):
            instance = edited(instance, change, Past(moment, frozen))
            _check_frozen(instance, frozen)
    with _naming(scenario, list(events), is_edit=False):
        disruption = Disruption(study.now, events.values(), frozen_until=study.frozen_until)
        if plan is None or not moment.opening:
            afresh = plan is None and any(isinstance(change, TimesScaled | ShiftAdded) for _, change in edits)
            return Case(situation_of(instance, Plan(), disruption).instance if events else instance, None, afresh)
        return Case(situation_of(instance, Case(instance).fitted(plan), disruption).instance, (instance, disruption))


def _check_frozen(instance: Instance, frozen: list[Campaign]) -> None:
    if lost := {campaign.process for campaign in frozen} - {process.id for process in instance.processes}:
        name = quote(min(lost))
        raise InputError(f"the process {name} is removed, but a frozen campaign runs it; add a shutdown instead")
    if lost := {unit for campaign in frozen for unit in campaign.chosen_units} - {unit.id for unit in instance.units}:
        name = quote(min(lost))
        raise InputError(f"the unit {name} is removed, but a frozen campaign runs on it; add a shutdown instead")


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
