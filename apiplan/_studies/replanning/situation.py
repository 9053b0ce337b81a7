"""Where a replan begins: the updated instance, what is kept of the old plan, and what is open."""

from dataclasses import dataclass, replace

from apiplan._check.evaluation import evaluate
from apiplan._model import Campaign, Evaluation, InputError, Instance, Plan
from apiplan._model.assumption import Assumption
from apiplan._model.events import Disruption
from apiplan._model.faults import Fault
from apiplan._model.horizon import time_text
from apiplan._model.identity import with_ids
from apiplan._model.moment import Moment
from apiplan._studies.replanning.chains import Chain, campaigns_in, chains_of
from apiplan._studies.replanning.effects import Effects
from apiplan._studies.replanning.frozen import Frozen
from apiplan._studies.replanning.old_sales import OldSales
from apiplan._studies.replanning.pins import check_pins
from apiplan._studies.replanning.revised import accept_past
from apiplan._studies.replanning.revision import Revision
from apiplan._studies.replanning.settled import Settled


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
    assumptions: tuple[Assumption, ...]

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
    accept_past(frozen, old, evaluation)
    effects = Effects(disruption, frozen)
    effects.check(plan, old)
    effects.apply()
    revision.drop_unused(campaigns_in(frozen.kept + frozen.open + frozen.rests))
    kept = with_ids(campaigns_in(frozen.chains), used=(campaign.id for campaign in old.campaigns))
    check_pins(revision.instance, old, moment, kept + campaigns_in(frozen.suppliers), frozen.open)
    return Situation(
        instance=revision.instance,
        moment=moment,
        old_instance=instance,
        old_plan=old,
        old_evaluation=evaluation,
        frozen=kept,
        suppliers=campaigns_in(frozen.suppliers),
        open=frozen.open,
        rests=frozen.rests,
        settled=settled,
        old_sales=OldSales(instance, old, revision.instance, settled),
        assumptions=frozen.assumptions.listed(),
    )


def input_at_fault(fault: Fault) -> str:
    """Whether a fault that `situation_of` has raised lies in the "plan" or in the "disruption"."""
    return "plan" if fault.path[:1] in (("campaigns",), ("orders",), ("shipments",), ("lost_demand",)) else "disruption"
