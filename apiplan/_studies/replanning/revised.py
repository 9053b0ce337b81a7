"""A plan whose instance has been revised since it was made, so that its past no longer keeps the rules."""

from collections import defaultdict

from apiplan._check.evaluation import evaluate
from apiplan._model import Evaluation, PeriodQuantity, Plan, Rule
from apiplan._model.faults import quote
from apiplan._model.horizon import periods_of
from apiplan._model.identity import whole_id
from apiplan._model.limits import TOLERANCE
from apiplan._model.report import Report
from apiplan._studies.replanning.assumptions import Topic, amount
from apiplan._studies.replanning.chains import campaigns_in, start_of
from apiplan._studies.replanning.delays import shifted
from apiplan._studies.replanning.frozen import Frozen
from apiplan._studies.replanning.times import units_of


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
    revision = frozen.revision
    while True:
        chains = frozen.chains + frozen.open
        stages = [(chain, campaign) for chain in chains for campaign in chain]
        lone = defaultdict(list)
        for violation in evaluate(revision.instance, Plan(campaigns_in(chains))).violations:
            if violation.rule is Rule.ZERO_WAIT:
                chain, campaign = stages[violation.campaigns[0]]
                is_maker = any(f.product == violation.product for f in revision.processes[campaign.process].outputs)
                work = revision.times(campaign).clock.work_at(violation.time or 0.0)
                lone[violation.product, campaign.batches, is_maker].append((work, chain, campaign))
        stranded = [(key, row) for key, rows in lone.items() for row in rows if row[1] in frozen.chains]
        if not stranded:
            return
        (product, batches, is_maker), own = min(stranded, key=lambda found: found[1][0])
        others = [row for row in lone[product, batches, not is_maker] if row[1] != own[1]]
        if not others:
            report, index = Report(), [campaign.id for campaign in plan.campaigns].index(own[2].id)
            report.say(
                ("campaigns", index, "start"), f"the past breaks a rule: it has no partner for {quote(product or '')}"
            )
            report.raise_faults(plan)
        other = min(others, key=lambda row: abs(row[0] - own[0]))
        stays, moves = (own, other) if is_maker else (other, own)
        if revision.times(moves[2]).clock.work_at(start_of(moves[1])) + stays[0] - moves[0] < 0:
            stays, moves = moves, stays
        moved = shifted(revision, moves[1], stays[0] - moves[0])
        (frozen.chains if moves[1] in frozen.chains else frozen.open).remove(moves[1])
        frozen.keep(stays[1], [stays[1] + moved])
        message = (
            f"{quote(whole_id(moves[2]))} is taken to start {frozen.assumptions.length(abs(stays[0] - moves[0]))} "
            f"{'later' if stays[0] > moves[0] else 'earlier'}, in step with {quote(whole_id(stays[2]))}"
        )
        frozen.assumptions.note(Topic.LATER, (moves[2].id, "partner"), message, campaign=moves[2].id)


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
