"""Where a replan begins: the updated instance, what is kept of the old plan, and what is open."""

from dataclasses import dataclass, replace

from apiplan._check.evaluation import evaluate
from apiplan._model import Campaign, Evaluation, InputError, Instance, Plan, Rule
from apiplan._model.assumption import Assumption
from apiplan._model.events import Disruption
from apiplan._model.faults import Fault
from apiplan._model.horizon import time_text
from apiplan._model.identity import with_ids
from apiplan._model.moment import Moment
from apiplan._model.report import Report
from apiplan._studies.replanning.chains import Chain, campaigns_in, chains_of
from apiplan._studies.replanning.effects import Effects
from apiplan._studies.replanning.frozen import Frozen
from apiplan._studies.replanning.pins import check_pins
from apiplan._studies.replanning.revision import Revision
from apiplan._studies.replanning.sales import OldSales
from apiplan._studies.replanning.settled import Settled, periods_before


@dataclass(frozen=True)
class Situation:
    instance: Instance
    moment: Moment
    #: Before the events.
    old_instance: Instance
    #: With an id for each campaign. Its evaluation is on the old instance.
    old_plan: Plan
    old_evaluation: Evaluation
    frozen: list[Campaign]
    #: See `Frozen` for these three.
    suppliers: list[Campaign]
    open: list[Chain]
    rests: list[Chain]
    settled: Settled
    old_sales: OldSales
    assumptions: tuple[Assumption, ...] = ()

    @property
    def kept(self) -> list[Campaign]:
        return self.frozen + self.suppliers


def situation_of(instance: Instance, plan: Plan, disruption: Disruption) -> Situation:
    """Raises an InputError for events, pins or a past that cannot be true."""
    evaluation = evaluate(instance, plan)
    moment = Moment(disruption.now, max(disruption.now, disruption.frozen_until))
    if moment.now > instance.horizon.end:
        end = time_text(instance.horizon, instance.horizon.end)
        raise InputError([Fault(("now",), "", f"now is after the horizon, which ends at {end}")])
    old = replace(plan, campaigns=with_ids(plan.campaigns))
    revision, settled = Revision(instance), Settled(instance, old, moment)
    frozen = Frozen(revision, moment, chains_of(instance, old.campaigns), settled)
    _check_past(instance, old, evaluation, campaigns_in(frozen.chains), settled, moment.now)
    effects = Effects(disruption, revision, frozen, settled)
    effects.check_names(plan, old)
    effects.apply()
    kept = with_ids(campaigns_in(frozen.chains), used=(campaign.id for campaign in old.campaigns))
    check_pins(revision.instance, old, moment, kept + campaigns_in(frozen.suppliers), frozen.open)
    suppliers, sales = campaigns_in(frozen.suppliers), OldSales(instance, old, revision.instance)
    return Situation(
        revision.instance, moment, instance, old, evaluation, kept, suppliers, frozen.open, frozen.rests, settled, sales
    )


def input_at_fault(fault: Fault) -> str:
    """Whether a fault that `situation_of` has raised lies in the "plan" or in the "disruption"."""
    return "plan" if fault.path[:1] in (("campaigns",), ("orders",), ("shipments",), ("lost_demand",)) else "disruption"


def _check_past(
    instance: Instance, plan: Plan, evaluation: Evaluation, frozen: list[Campaign], settled: Settled, now: float
) -> None:
    """What goes wrong only after `now` is left to be mended."""
    report, ids = Report(), {campaign.id for campaign in frozen}
    for violation in evaluation.violations:
        is_past = (violation.time or 0.0) < now
        is_beyond_mending = is_past or violation.rule in (Rule.BATCHES, Rule.ZERO_WAIT)
        if violation.campaigns and is_beyond_mending and all(plan.campaigns[i].id in ids for i in violation.campaigns):
            report.say(("campaigns", violation.campaigns[-1], "start"), f"the past breaks a rule: {violation.message}")
        if violation.rule is Rule.MATERIAL and (row := settled.shipment_of(violation.sales_order or "")) and is_past:
            report.say(("shipments", plan.shipments.index(row), "time"), f"the past breaks a rule: {violation.message}")
    keys = {Rule.ORDER: "orders", Rule.LOST_DEMAND: "lost_demand"}
    if any(violation.rule in keys for violation in evaluation.violations):
        lost = [row for row in plan.lost_demand if row.period <= periods_before(instance.horizon, now)]
        for violation in evaluate(instance, Plan(orders=settled.placed, lost_demand=lost)).violations:
            if violation.rule in keys:
                report.say((keys[violation.rule],), f"the past breaks a rule: {violation.message}")
    report.raise_faults(plan)
