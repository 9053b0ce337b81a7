"""Finds the pins that no plan can keep."""

from dataclasses import replace

from apiplan._check.evaluation import evaluate
from apiplan._model import Campaign, Instance, Plan, Rule, Violation
from apiplan._model.faults import quote
from apiplan._model.horizon import Horizon, time_text
from apiplan._model.identity import is_pinned
from apiplan._model.moment import Moment
from apiplan._model.report import Report
from apiplan._studies.replanning.chains import Chain, campaigns_in, start_of

_COMPLAINTS = {
    Rule.BATCHES: "its process does not allow that number of batches",
    Rule.ZERO_WAIT: "it has no zero-wait partner at its time and with its size",
    Rule.HORIZON: "it does not lie within the horizon",
    Rule.VALIDITY: "its process is not approved then",
}


def pins_of(chain: Chain) -> tuple[bool, bool]:
    """Whether the start and the size are pinned. Zero-wait partners share their pins."""
    return any(campaign.pin_start for campaign in chain), any(campaign.pin_batches for campaign in chain)


def check_pins(instance: Instance, plan: Plan, moment: Moment, kept: list[Campaign], chains: list[Chain]) -> None:
    """A campaign whose start alone is pinned is tried at its smallest size."""
    pinned = [chain for chain in chains if any(map(is_pinned, chain))]
    if not pinned:
        return
    report, places = Report(), {campaign.id: index for index, campaign in enumerate(plan.campaigns)}
    fewest = {process.id: process.min_batches for process in instance.processes}

    def refuse(campaign: Campaign, complaint: str) -> None:
        path = ("campaigns", places[campaign.id], "pin_start" if campaign.pin_start else "pin_batches")
        report.say(
            path, f"is pinned, but {complaint}" if is_pinned(campaign) else f"its partner is pinned, but {complaint}"
        )

    timed: list[Chain] = []
    sized: list[Chain] = []
    for chain in pinned:
        pins_start, pins_size = pins_of(chain)
        if pins_start and moment.opening > 0 and start_of(chain) < moment.opening:
            refuse(next(c for c in chain if c.pin_start), "an event keeps it from running as planned")
            continue
        batches = chain[0].batches if pins_size else max(fewest[campaign.process] for campaign in chain)
        (timed if pins_start else sized).append(tuple(replace(campaign, batches=batches) for campaign in chain))
    for campaigns, rules in (
        (kept + campaigns_in(timed), set(Rule)),
        (campaigns_in(sized), {Rule.BATCHES, Rule.ZERO_WAIT}),
    ):
        for violation in evaluate(instance, Plan(campaigns)).violations:
            if violation.rule in rules - {Rule.MATERIAL, Rule.BACKLOG, Rule.STORAGE}:
                *others, campaign = sorted(
                    (campaigns[index] for index in violation.campaigns), key=lambda c: c not in kept
                )
                refuse(campaign, _complaint(violation, others, kept, instance.horizon))
    report.raise_faults(plan)


def _complaint(violation: Violation, others: list[Campaign], kept: list[Campaign], horizon: Horizon) -> str:
    unit = "" if violation.unit is None else f" on unit {quote(violation.unit)}"
    when = time_text(horizon, violation.time or 0)
    if others:
        other = f"the {'frozen' if others[0] in kept else 'pinned'} campaign {quote(others[0].id)}{unit}"
        if violation.rule is Rule.CHANGEOVER:
            return f"there is no time for the changeover between it and {other}"
        return f"it overlaps {other} from {when}"
    if violation.rule is Rule.SHUTDOWN:
        return f"it runs into a shutdown{unit} at {when}"
    return _COMPLAINTS[violation.rule]
