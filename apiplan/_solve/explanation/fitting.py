"""Where one more campaign fits first, and what it waits for until then."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from apiplan._check.timing import fit_between_pauses
from apiplan._check.working_time import WorkingTime, working_time
from apiplan._model.deficit import CauseKind
from apiplan._model.limits import TOLERANCE
from apiplan._model.moment import Moment
from apiplan._model.pools import any_choice
from apiplan._plant.patterns import BEFORE_BATCHES, FIRST_BATCH, LAST_BATCH, Flow, Pattern, Use
from apiplan._plant.plant import Plant
from apiplan._solve.explanation.lanes import ChangeoverLane, Lane, Obstacle
from apiplan._solve.explanation.obstacles import Wait, wait_at
from apiplan._solve.explanation.occupancy import Occupancy

#: Pairs of a time and an offset: the campaign may get that far from its start no earlier.
Ready = tuple[tuple[float, float], ...]
#: The working time from a campaign's start, and the anchor whose delay comes on top.
Point = tuple[float, int]


class Fit(NamedTuple):
    release: float
    waits: tuple[Wait, ...] = ()


class _Hold(NamedTuple):
    lane: Lane | ChangeoverLane
    begin: Point
    end: Point


class _Option(NamedTuple):
    """A campaign under one set of calendars."""

    pattern: Pattern
    batches: int
    working: WorkingTime
    holds: list[_Hold]
    #: For each pool, by unit.
    pools: list[dict[int, list[_Hold]]]

    def delays(self, start: float) -> tuple[float, float, float]:
        """By anchor: how long unbroken batches have waited by then."""
        pattern = self.pattern
        if not pattern.unbroken:
            return 0.0, 0.0, 0.0
        due = start + pattern.first_batch + np.arange(self.batches) * pattern.cycle_time
        starts = due.copy()
        fit_between_pauses(self.working, starts, pattern.unbroken, pattern.cycle_time)
        return 0.0, float(starts[0] - due[0]), float(starts[-1] - due[-1])

    def first_start(self, start: float) -> tuple[float, list[tuple[float, float, Wait]]]:
        """In working time, with each obstacle that it passed: from when, until when and what."""
        passed = []
        while obstacles := self._obstacles(start):
            later = min(free for free, _ in obstacles)
            passed += [(start, later, wait) for _, wait in obstacles]
            start = later
        return start, passed

    def _obstacles(self, start: float) -> list[Obstacle]:
        """No start is possible before one of them is passed."""
        delays, free, blocked = self.delays(start), [], []
        if obstacle := self._obstacle(self.holds, start, delays):
            return [obstacle]
        for pool in self.pools:
            found = {unit: self._obstacle(holds, start, delays) for unit, holds in pool.items()}
            own = [obstacle for obstacle in found.values() if obstacle]
            if len(own) == len(found):
                return own
            free.append([unit for unit, obstacle in found.items() if not obstacle])
            blocked += own
        return blocked if len(free) > 1 and any_choice(free, ()) is None else []

    def _obstacle(self, holds: list[_Hold], start: float, delays: Sequence[float]) -> Obstacle | None:
        """With the start that gets past it."""
        for lane, (opens, first), (closes, last) in holds:
            if found := lane.obstacle(start + opens + delays[first], start + closes + delays[last]):
                later = found[0] - opens - delays[first]
                if first != BEFORE_BATCHES and self.pattern.unbroken:
                    later = self._start_reaching(found[0] - opens, first, start, later)
                if later > start:
                    return later, found[1]
        return None

    def _start_reaching(self, goal: float, anchor: int, early: float, guess: float) -> float:
        """The first start after `early` that gets to the goal with the anchor's delay. A later one is never quicker."""
        late, trials = goal, [guess, guess - 4 * TOLERANCE]
        while early < (middle := (early + late) / 2) < late and late - early > 8 * TOLERANCE:
            if early < (trial := trials.pop() if trials else middle) < late:
                early, late = (early, trial) if trial + self.delays(trial)[anchor] >= goal - 1e-9 else (trial, late)
        return late


class Fitter:
    def __init__(self, plant: Plant, occupancy: Occupancy, moment: Moment, *, certain: bool = False) -> None:
        """`certain` leaves out what another campaign in between or more batches might avoid."""
        self._plant, self._occupancy, self._moment, self._certain = plant, occupancy, moment, certain
        self._lanes: dict[object, Lane | ChangeoverLane] = {}
        self._options: dict[tuple[int, int], list[tuple[frozenset[str], _Option]]] = {}
        self._fits: dict[object, Fit] = {}
        #: The obstacles that it has passed so far, as a measure of its work.
        self.steps = 0

    def first_fit(self, pattern: Pattern, batches: int, ready: Ready, output: Flow, *, whole: bool = False) -> Fit:
        """The earliest release of the first batch's output or, with `whole`, of the last one's."""
        if any(time == math.inf for time, _ in ready):
            return Fit(math.inf)
        if (key := (id(pattern), batches, ready, output, whole)) not in self._fits:
            if key[:2] not in self._options:
                self._options[key[:2]] = list(self._options_of(pattern, batches))
            fits = (self._fit(*option, ready, output, whole) for option in self._options[key[:2]])
            self._fits[key] = min(fits, key=lambda fit: fit.release)
        return self._fits[key]

    def _fit(self, calendars: frozenset[str], option: _Option, ready: Ready, output: Flow, whole: bool) -> Fit:
        working, qc_time = option.working, self._plant.instance.products[output.product].qc_time
        times = [time for time, _ in ready]
        worked = working.worked_by(np.array(times)).tolist() if calendars else times
        start, passed = option.first_start(max(time - offset for time, (_, offset) in zip(worked, ready, strict=True)))
        self.steps += len(passed)
        delay = option.delays(start)[LAST_BATCH if whole else FIRST_BATCH]
        done = start + output.offset - qc_time + delay + whole * (option.batches - 1) * option.pattern.cycle_time
        if not calendars:
            return Fit(done + qc_time, _joined(passed))
        since = max([*times, *(wait.end for *_, wait in passed[-1:])])
        begins = working.start_at(np.array([row[0] for row in passed])).tolist()
        # An obstacle that ends in a pause lasts into it.
        ends = np.array([row[1] for row in passed])
        ends = np.clip([wait.end for *_, wait in passed], working.end_at(ends), working.start_at(ends))
        waits = _joined(list(zip(begins, ends.tolist(), (row[2] for row in passed), strict=True)))
        end = float(working.end_at(np.array(done)))
        return Fit(end + qc_time, (*waits, *self._pauses(calendars, since, end, delay)))

    def _pauses(self, calendars: frozenset[str], since: float, end: float, delay: float) -> Iterator[Wait]:
        """For each calendar, one wait from its first pause on, as long as all that the campaign loses by it."""
        for number, calendar in enumerate(self._plant.instance.calendars):
            if calendar.id in calendars:
                own = working_time(self._plant.instance, frozenset([calendar.id]))
                before, after = own.worked_by(np.array([since, end])).tolist()
                if (lost := end - since - (after - before)) > TOLERANCE:
                    first = max(since, float(own.pause_start[own.pause_end.searchsorted(since, side="right")]))
                    yield Wait(CauseKind.CALENDAR, number, first, min(end, first + lost + delay))

    def _options_of(self, pattern: Pattern, batches: int) -> Iterator[tuple[frozenset[str], _Option]]:
        calendars_of = self._occupancy.calendars_of
        sets = {frozenset[str]().union(*(calendars_of(use.unit) for use in pattern.uses))}
        for pool in pattern.pools:
            sets = {names | calendars_of(use.unit) for names in sets for use in pool}
        taken, length = {use.unit for use in pattern.uses}, batches * pattern.cycle_time
        for names in sorted(sets, key=sorted):
            pools = [
                [u for u in pool if calendars_of(u.unit) <= names and u.unit not in taken] for pool in pattern.pools
            ]
            if any_choice([[use.unit for use in pool] for pool in pools], ()) is not None:
                holds = [hold for use in (*pattern.uses, *pattern.bars) for hold in self._on_unit(names, use, length)]
                holds += self._on_resources(names, pattern, batches)
                choices = [{use.unit: list(self._on_unit(names, use, length)) for use in pool} for pool in pools]
                yield names, _Option(pattern, batches, working_time(self._plant.instance, names), holds, choices)

    def _on_unit(self, calendars: frozenset[str], use: Use, length: float) -> Iterator[_Hold]:
        plant, unit, span = self._plant, use.unit, ((use.opens, BEFORE_BATCHES), (use.closes + length, LAST_BATCH))
        working, blocks = working_time(plant.instance, calendars), self._occupancy.blocks[unit]
        if (calendars, unit) not in self._lanes:
            spans = np.array([(block.start, block.end) for block in blocks]).reshape(-1, 2).T
            lane = Lane(working, spans, lambda place: wait_at(plant, self._moment, unit, blocks[place]))
            self._lanes[calendars, unit] = lane
        yield _Hold(self._lanes[calendars, unit], *span)
        if not self._certain and (use.enters or use.leaves):
            if (key := (calendars, unit, use.enters, use.leaves)) not in self._lanes:
                self._lanes[key] = ChangeoverLane(working, plant, self._occupancy, use)
            yield _Hold(self._lanes[key], *span)

    def _on_resources(self, calendars: frozenset[str], pattern: Pattern, batches: int) -> Iterator[_Hold]:
        more = (0.0, 0.0, (batches - 1) * pattern.cycle_time)  # by anchor
        needs = [
            (resource, amount, (opens + more[first], first), (closes + more[last], last))
            for resource, amount, (opens, first, _), (closes, last, _) in pattern.needs
            if not (self._certain and first == LAST_BATCH)
        ]
        for resource, amount, begin, end in needs + ([] if self._certain else _overlaps(needs)):
            if (key := (calendars, resource, amount)) not in self._lanes:
                self._lanes[key] = self._resource_lane(calendars, resource, amount)
            yield _Hold(self._lanes[key], begin, end)

    def _resource_lane(self, calendars: frozenset[str], resource: int, amount: float) -> Lane:
        spans, working = self._occupancy.scarce(resource, amount), working_time(self._plant.instance, calendars)
        starts, ends = spans.tolist()
        return Lane(working, spans, lambda place: Wait(CauseKind.RESOURCE, resource, starts[place], ends[place]))


_Need = tuple[int, float, Point, Point]


def _overlaps(needs: list[_Need]) -> list[_Need]:
    """The sums of the needs that a campaign has of one resource at one time."""
    found: list[_Need] = []
    for resource in dict.fromkeys(need[0] for need in needs):
        own = [need for need in needs if need[0] == resource]
        for begin, end in pairwise(sorted({point for need in own for point in need[2:]})):
            amounts = [amount for _, amount, first, last in own if first <= begin and end <= last]
            if len(amounts) > 1 and end[0] - begin[0] > TOLERANCE:
                found.append((resource, sum(amounts), begin, end))
    return found


def _joined(passed: list[tuple[float, float, Wait]]) -> tuple[Wait, ...]:
    """Each wait gets the time that it took. Those that are alike and touch become one."""
    spans = []
    last: dict[object, list[float]] = {}
    for start, end, (kind, subject, _, _, campaign) in passed:
        span = last.get(key := (kind, subject, campaign))
        if span is not None and span[1] >= start:
            span[1] = end
        else:
            last[key] = [min(start, end), end]
            spans.append((key, last[key]))
    return tuple(Wait(kind, subject, start, end, campaign) for (kind, subject, campaign), (start, end) in spans)
