"""What a delay, a wait or a new pause makes of a chain of campaigns."""

import math
from dataclasses import replace
from typing import Any

from apiplan._model import Campaign, Instance, Need, Process
from apiplan._model.identity import part_id, same_time
from apiplan._model.limits import MIN_DURATION, TOLERANCE
from apiplan._model.process import cycle_of
from apiplan._studies.replanning.chains import Chain
from apiplan._studies.replanning.revision import Revision, is_derived
from apiplan._studies.replanning.times import clock_of, units_of

#: No batch and no wait is made shorter than this.
SHORTEST = 10 * MIN_DURATION
CLEANING = ("cleaning_time", "cleaning_cost", "cleaning_penalty")


def leeway(revision: Revision, chain: Chain) -> float:
    """How far a batch may be shown from its time, so that its campaign need not be split."""
    processes = [revision.processes[campaign.process] for campaign in chain]
    return max(max(process.batch_time, cycle_of(process)) for process in processes) / 2


def rest_of(campaign: Campaign, start: float, batches: int) -> Campaign:
    return Campaign(campaign.process, start, batches, chosen_units=campaign.chosen_units)


def part_of(
    revision: Revision, campaign: Campaign, skipped: int, batches: int, start: float, **fields: Any
) -> Campaign:
    """Some of its batches, with their numbers. Only the first part pays for the set-up, and only the last cleans."""
    part, goes_on = replace(campaign, start=start, batches=batches), skipped + batches < campaign.batches
    if skipped:
        earlier = campaign.earlier_batches + skipped
        part = replace(rest_of(campaign, start, batches), id=part_id(campaign, skipped), earlier_batches=earlier)
        needs = _without_setup(revision.processes[campaign.process])
        fields = {"setup_cost": 0, "setup_penalty": 0, "needs": needs} | fields
    part = revision.derive(part, **fields, **dict.fromkeys(CLEANING if goes_on else (), 0))
    if goes_on:
        revision.run_on(part)
    return part


def delayed(revision: Revision, chain: Chain, named: Campaign, now: float, delay: float) -> list[Chain]:
    """The batches that have ended stay, and the others follow as a second campaign whose set-up is the delay."""
    done = revision.times(named).ended_by(now)
    if done == named.batches:
        longer = revision.derive(named, cleaning_time=revision.processes[named.process].cleaning_time + delay)
        return [tuple(longer if campaign == named else campaign for campaign in chain)]
    return paused(revision, chain, done, delay) if done else [set_up_longer(revision, chain, delay, now)]


def paused(revision: Revision, chain: Chain, done: int, delay: float) -> list[Chain]:
    """The batches after the first so many come later. The crew of the batches waits with them."""
    first = tuple(part_of(revision, campaign, 0, done, campaign.start) for campaign in chain)
    # Where batches overlap, the next one cannot begin before the first campaign has left the units.
    gaps = [times.work_between(times.end_of(done), times.start_of(done + 1)) for times in map(revision.times, chain)]
    delay = max(delay, -min(gaps))
    rests = []
    for campaign, gap in zip(chain, gaps, strict=True):
        needs, start = _without_setup(revision.processes[campaign.process]), revision.times(campaign).end_of(done)
        needs += [replace(need, during="setup") for need in needs if need.during == "batches"]
        left = campaign.batches - done
        rests.append(part_of(revision, campaign, done, left, start, setup_time=gap + delay, needs=needs))
    return [first, tuple(rests)]


def set_up_longer(revision: Revision, chain: Chain, delay: float, now: float | None = None) -> Chain:
    """Its first batch comes later. Those who have finished the set-up by `now` are not needed again."""
    stages = []
    for campaign in chain:
        process, times = revision.processes[campaign.process], revision.times(campaign)
        is_set_up = now is not None and times.setup_end <= now + TOLERANCE
        has_waited = now is None or (is_set_up and times.start_of(1) < now)
        waited = times.work_between(times.setup_end, times.start_of(1)) if has_waited else 0.0
        needs = _without_setup(process) if is_set_up else process.needs
        stages.append(revision.derive(campaign, setup_time=process.setup_time + waited + delay, needs=needs))
    return tuple(stages)


def shifted(revision: Revision, chain: Chain, work: float, latest: float = math.inf) -> Chain:
    """Later by so much working time. A start that falls on a pause lies after it, unless that is past `latest`."""
    stages = []
    for campaign in chain:
        clock = revision.times(campaign).clock
        due = max(0.0, clock.work_at(campaign.start) + work)
        stages.append(replace(campaign, start=clock.begins(due) if clock.begins(due) <= latest else clock.ends(due)))
        if is_derived(revision.processes[campaign.process]):
            revision.approve(stages[-1])
    return tuple(stages)


def _without_setup(process: Process) -> list[Need]:
    return [need for need in process.needs if need.during != "setup"]


def in_step(revision: Revision, before: Instance, chain: Chain, keeps_pins: bool) -> Chain:
    """After a change of calendars, its campaigns start as much working time apart as they did `before` it.

    The first keeps its start. If it `keeps_pins`, the pinned ones do instead.
    """
    if len(chain) > 1:
        anchors = [c for c in chain if keeps_pins and c.pin_start] or [min(chain, key=lambda c: c.start)]
        units = units_of(revision.processes[chain[0].process], chain[0])
        old, new = clock_of(before, units), revision.times(chain[0]).clock
        shift = new.work_at(anchors[0].start) - old.work_at(anchors[0].start)
        works = [old.work_at(campaign.start) + shift for campaign in chain]
        chain = tuple(
            c if c in anchors or same_time(new.work_at(c.start), work) else replace(c, start=new.begins(work))
            for c, work in zip(chain, works, strict=True)
        )
    for campaign in chain:
        if is_derived(revision.processes[campaign.process]):
            revision.approve(campaign)
    return chain
