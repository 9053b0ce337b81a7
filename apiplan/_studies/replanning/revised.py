"""A plan whose instance has been revised since it was made, so that its past no longer keeps the rules."""

from typing import NamedTuple

from apiplan._check.evaluation import evaluate
from apiplan._model import Campaign, Evaluation, PeriodQuantity, Plan, Rule
from apiplan._model.faults import quote
from apiplan._model.horizon import periods_of
from apiplan._model.limits import TOLERANCE
from apiplan._model.report import Report
from apiplan._studies.replanning.assumptions import Topic, amount
from apiplan._studies.replanning.chains import Chain, campaigns_in, chains_of, start_of
from apiplan._studies.replanning.delays import shifted
from apiplan._studies.replanning.frozen import Frozen
from apiplan._studies.replanning.revision import Revision
from apiplan._studies.replanning.times import units_of


class _Handover(NamedTuple):
    chain: Chain
    campaign: Campaign
    #: The product and the number of batches that its partner must have.
    needs: tuple[str, int]
    makes: bool
    work: float


def accept_past(frozen: Frozen, plan: Plan, evaluation: Evaluation) -> None:
    """Raises an InputError for a past that no revision of the instance explains."""
    rules = {violation.rule for violation in evaluation.violations}
    _check_campaigns(frozen, plan)
    if Rule.ZERO_WAIT in rules:
        _join_partners(frozen, plan)
    if Rule.ORDER in rules:
        _fix_orders(frozen, plan)


def _check_campaigns(frozen: Frozen, plan: Plan) -> None:
    report, kept = Report(), set(campaigns_in(frozen.chains))
    for index, campaign in enumerate(plan.campaigns):
        if campaign in kept:
            units = units_of(frozen.revision.processes[campaign.process], campaign)
            if campaign.start < -TOLERANCE:
                report.add(("campaigns", index, "start"), "is before time 0, so the past breaks a rule")
            if campaign.batches < 1:
                report.add(("campaigns", index, "batches"), "is less than 1, so the past breaks a rule")
            if len(set(units)) < len(units) and campaign.start < frozen.moment.now:
                report.add(("campaigns", index, "chosen_units"), "take a unit twice, so the past breaks a rule")
    report.raise_faults(plan)


def _join_partners(frozen: Frozen, plan: Plan) -> None:
    """After a change of times, a user of a zero-wait product is put in step with the nearest maker that has none."""
    revision, kept = frozen.revision, {campaign.id for campaign in campaigns_in(frozen.chains)}
    while True:
        lone = _without_partner(revision, frozen.chains + frozen.open)
        if (own := next((end for end in lone if end.chain in frozen.chains), None)) is None:
            return
        others = [end for end in lone if end.needs == own.needs and end.makes != own.makes and end.chain != own.chain]
        if not others:
            report, index = Report(), [campaign.id for campaign in plan.campaigns].index(own.campaign.id)
            report.say(
                ("campaigns", index, "start"), f"the past breaks a rule: it has no partner for {quote(own.needs[0])}"
            )
            report.raise_faults(plan)
        stays, moves = sorted(
            (own, min(others, key=lambda end: abs(end.work - own.work))), key=lambda end: not end.makes
        )
        if revision.times(moves.campaign).clock.work_at(start_of(moves.chain)) + stays.work - moves.work < 0:
            stays, moves = moves, stays
        shift, rest = stays.work - moves.work, [chain for chain in frozen.chains + frozen.open if chain != moves.chain]
        chains = chains_of(revision.instance, campaigns_in([*rest, shifted(revision, moves.chain, shift)]))
        frozen.chains = [chain for chain in chains if any(campaign.id in kept for campaign in chain)]
        frozen.open = [chain for chain in chains if not any(campaign.id in kept for campaign in chain)]
        name = moves.campaign.id
        total = frozen.assumptions.total(Topic.LATER, (name, "partner"), shift)
        message = (
            f"{quote(name)} is taken to start {frozen.assumptions.length(abs(total))} "
            f"{'later' if total > 0 else 'earlier'}, in step with {quote(stays.campaign.id)}"
        )
        frozen.assumptions.note(Topic.LATER, (name, "partner"), message, campaign=name)


def _without_partner(revision: Revision, chains: list[Chain]) -> list[_Handover]:
    """In order of time."""
    stages, found = [(chain, campaign) for chain in chains for campaign in chain], []
    for violation in evaluate(revision.instance, Plan(campaigns_in(chains))).violations:
        if violation.rule is Rule.ZERO_WAIT:
            (chain, campaign), product = stages[violation.campaigns[0]], violation.product or ""
            makes = any(flow.product == product for flow in revision.processes[campaign.process].outputs)
            work = revision.times(campaign).clock.work_at(violation.time or 0.0)
            found.append(_Handover(chain, campaign, (product, campaign.batches), makes, work))
    return found


def _fix_orders(frozen: Frozen, plan: Plan) -> None:
    """A placed order that breaks its terms is agreed all the same."""
    revision, placed = frozen.revision, frozen.settled.placed
    violations = evaluate(revision.instance, Plan(orders=placed)).violations
    for product, time in {(v.product, v.time): None for v in violations if v.rule is Rule.ORDER}:
        for order in [
            o for o in placed if (o.product, periods_of(revision.horizon).end_of(o.period)) == (product, time)
        ]:
            if order.quantity < 0 or order.period < 1:
                report = Report()
                report.say(
                    ("orders", plan.orders.index(order)), "the past breaks a rule: it is negative or before period 1"
                )
                report.raise_faults(plan)
            placed.remove(order)
            revision.deliver(order.product, PeriodQuantity(order.period, order.quantity))
            message = (
                f"the order of {amount(order.quantity)} of {quote(order.product)} for "
                f"{frozen.assumptions.period(order.period)} does not keep its terms, and is taken as a fixed delivery"
            )
            frozen.assumptions.note(Topic.ORDER, order, message, product=order.product)
