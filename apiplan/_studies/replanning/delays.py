"""What a delay, or a new pause, makes of a chain of campaigns."""

from dataclasses import replace

from apiplan._model import Campaign, Instance, Need, Process
from apiplan._model.identity import same_time
from apiplan._model.limits import TOLERANCE
from apiplan._studies.replanning.chains import Chain
from apiplan._studies.replanning.revision import Revision, is_derived
from apiplan._studies.replanning.times import clock_of, units_of


def rest_of(campaign: Campaign, start: float, batches: int) -> Campaign:
    return Campaign(campaign.process, start, batches, chosen_units=campaign.chosen_units)


def delayed(revision: Revision, chain: Chain, named: Campaign, now: float, delay: float) -> list[Chain]:
    """The batches that have ended stay, and the others follow as a second campaign whose set-up is the delay."""
    done = revision.times(named).ended_by(now)
    if done == named.batches:
        longer = revision.derive(named, cleaning_time=revision.processes[named.process].cleaning_time + delay)
        return [tuple(longer if campaign == named else campaign for campaign in chain)]
    if not done:
        return [tuple(_set_up_longer(revision, campaign, now, delay) for campaign in chain)]
    no_cleaning = dict.fromkeys(("cleaning_time", "cleaning_cost", "cleaning_penalty"), 0)
    first = tuple(revision.derive(replace(campaign, batches=done), **no_cleaning) for campaign in chain)
    for campaign in first:
        revision.run_on(campaign)
    # Where batches overlap, the next one cannot begin before the first campaign has left the units.
    gaps = [times.work_between(times.end_of(done), times.start_of(done + 1)) for times in map(revision.times, chain)]
    delay = max(delay, -min(gaps))
    rests = []
    for campaign, gap in zip(chain, gaps, strict=True):
        rest = rest_of(campaign, revision.times(campaign).end_of(done), campaign.batches - done)
        needs = _without_setup(revision.processes[campaign.process])
        needs += [replace(need, during="setup") for need in needs if need.during == "batches"]
        rests.append(revision.derive(rest, setup_time=gap + delay, setup_cost=0, setup_penalty=0, needs=needs))
    return [first, tuple(rests)]


def _set_up_longer(revision: Revision, campaign: Campaign, now: float, delay: float) -> Campaign:
    """Those who have finished its set-up are not needed again."""
    process, times = revision.processes[campaign.process], revision.times(campaign)
    if times.setup_end > now + TOLERANCE:
        return revision.derive(campaign, setup_time=process.setup_time + delay)
    waited = times.work_between(times.setup_end, times.start_of(1)) if times.start_of(1) < now else 0.0
    return revision.derive(campaign, setup_time=process.setup_time + waited + delay, needs=_without_setup(process))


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
