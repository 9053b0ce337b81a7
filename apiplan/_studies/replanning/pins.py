"""Finds the pins that no plan can keep."""

from dataclasses import replace

from apiplan._check.evaluation import evaluate
from apiplan._check.timing import Timetable
from apiplan._model import Campaign, Instance, Plan, Rule, Violation
from apiplan._model.faults import quote
from apiplan._model.horizon import Horizon, time_text
from apiplan._model.identity import is_pinned
from apiplan._model.limits import TOLERANCE
from apiplan._model.moment import Moment
from apiplan._model.report import Report
from apiplan._studies.replanning.chains import Chain, campaigns_in, start_of
from apiplan._studies.replanning.resources import parties_to

_COMPLAINTS = {
    Rule.BATCHES: "its process does not allow that number of batches",
    Rule.ZERO_WAIT: "it has no zero-wait partner at its time and with its size",
    Rule.HORIZON: "it does not lie within the horizon",
    Rule.VALIDITY: "its process is not approved then",
    Rule.UNITS: "its chosen_units do not fit the pools of its process",
    Rule.CHANGEOVER: "there is no time for the changeover from what its unit ran last",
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
    resizable: list[Campaign] = []
    for chain in pinned:
        pins_start, pins_size = pins_of(chain)
        if pins_start and moment.opening > 0 and start_of(chain) < moment.opening:
            refuse(next(c for c in chain if c.pin_start), "an event keeps it from running as planned")
            continue
        batches = chain[0].batches if pins_size else max(fewest[campaign.process] for campaign in chain)
        (timed if pins_start else sized).append(tuple(replace(campaign, batches=batches) for campaign in chain))
        resizable += () if pins_size else timed[-1]
    for campaigns, rules in (
        (kept + campaigns_in(timed), set(Rule)),
        (campaigns_in(sized), {Rule.BATCHES, Rule.ZERO_WAIT}),
    ):
        timetable = Timetable(instance, Plan(campaigns))
        for violation in evaluate(instance, timetable.plan).violations:
            # A campaign that names a unit twice meets itself there, which follows from the fault in its units.
            is_distinct = len(set(violation.campaigns)) == len(violation.campaigns)
            if violation.campaigns and is_distinct and violation.rule in rules - {Rule.MATERIAL}:
                parties = parties_to(violation, timetable)
                if any(
                    campaigns[index] in resizable and _is_cleaning(timetable, index, violation) for index in parties
                ):
                    continue
                *others, campaign = sorted((campaigns[index] for index in parties), key=lambda c: c not in kept)
                refuse(campaign, _complaint(violation, others, kept, instance.horizon))
    report.raise_faults(plan)


def _is_cleaning(timetable: Timetable, index: int, violation: Violation) -> bool:
    """With more batches it would need that resource at another time."""
    needs = timetable.instance.processes[timetable.process[index]].needs
    is_needed = any((need.resource, need.during) == (violation.resource, "cleaning") for need in needs)
    return is_needed and bool(timetable.last_batch_end[index] <= (violation.time or 0.0) + TOLERANCE)


def _complaint(violation: Violation, others: list[Campaign], kept: list[Campaign], horizon: Horizon) -> str:
    unit = "" if violation.unit is None else f" on unit {quote(violation.unit)}"
    when = time_text(horizon, violation.time or 0)
    names = [f"the {'frozen' if other in kept else 'pinned'} campaign {quote(other.id)}" for other in others]
    if violation.resource is not None:
        beside = f" beside {' and '.join(names[:3])}" * bool(names)
        return f"there is too little of {quote(violation.resource)} for it{beside} from {when}"
    if others:
        other = names[0] + unit
        if violation.rule is Rule.CHANGEOVER:
            return f"there is no time for the changeover between it and {other}"
        return f"it overlaps {other} from {when}"
    if violation.rule is Rule.SHUTDOWN:
        return f"it runs into a shutdown{unit} at {when}"
    return _COMPLAINTS[violation.rule]
