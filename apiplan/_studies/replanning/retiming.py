"""Fits a chain of campaigns to the times that were reported for its batches.

The batches of a campaign follow each other evenly, and real ones do not. A chain is moved as a whole where that comes
close enough, is given its own batch and cycle times where it has ended, and is split only at a longer break. The last
time that was reported is kept exactly, and the batches after it go on at the pace of their process.
"""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from apiplan._model import Campaign
from apiplan._model.limits import TOLERANCE
from apiplan._model.process import cycle_of
from apiplan._plant.tables import Floats
from apiplan._studies.replanning.chains import Chain
from apiplan._studies.replanning.delays import SHORTEST, leeway, part_of, shifted
from apiplan._studies.replanning.revision import Revision

#: A campaign, the index of one of its batches, and 0 for that batch's start or 1 for its end.
Point = tuple[Campaign, int, int]


class _Part(NamedTuple):
    batches: int
    #: The times of its first batch.
    first: Floats
    #: None if it keeps the times of its processes.
    cycle: float | None


def retimed(revision: Revision, chain: Chain, reported: Mapping[Point, float], now: float) -> list[Chain]:
    grid = _Grid(revision, chain)
    delays = np.full(grid.times.shape, np.nan)
    for (campaign, index, side), time in reported.items():
        cell = index, grid.columns[chain.index(campaign)][side]
        work = grid.clock.work_at(max(0.0, time))
        if not side and grid.clock.begins(work) > now + TOLERANCE:  # it has begun in the pause that is under way
            work = max(0.0, work - SHORTEST)
        delays[cell] = np.fmax(delays[cell], work - grid.times[cell])
    is_known = ~np.isnan(delays)
    last = tuple(np.argwhere(is_known)[-1])
    wanted, delay, has_ended = grid.times + _filled(delays), float(delays[last]), bool(is_known[-1, -1])

    if grid.clock.work_at(min(c.start for c in chain)) + delay >= -TOLERANCE:
        moved = _Grid(revision, chain, delay).times
        errors = np.abs(moved - wanted)[: last[0] + 1]
        is_exact = errors[is_known[: last[0] + 1]].max() <= TOLERANCE
        if errors[last] <= TOLERANCE and errors.max() <= grid.leeway and (is_exact or not has_ended):
            return [chain if abs(delay) <= TOLERANCE else shifted(revision, chain, delay, now)]
    wanted = _until(wanted, last, wanted[last]) if len(chain) == 1 else wanted
    paced = len(wanted) if has_ended else grid.first_at_pace(wanted, int(last[0]), delay)
    rest = grid.times[paced:] + delay
    if paced <= last[0] and len(chain) == 1:
        wanted = np.minimum(wanted, rest[0, 0])
    return grid.parts(wanted[:paced], rest, now)


def squeezed(revision: Revision, chain: Chain, campaign: Campaign, until: float, now: float) -> list[Chain]:
    """With its last batches closer together, so that those of this campaign have ended by a time."""
    grid = _Grid(revision, chain)
    column = grid.columns[chain.index(campaign)][1]
    times, end, limit = grid.times, grid.times[-1, column], grid.clock.work_at(until)
    pivot = times[times[:, 0] <= 2 * limit - end, 0].max(initial=times[0, 0])
    closer = np.where(times > pivot, pivot + (times - pivot) * max(0.0, limit - pivot) / (end - pivot), times)
    return grid.parts(_until(closer, (len(times) - 1, column), limit), times[:0], now)


def _until(times: Floats, last: tuple[int, ...], limit: float) -> Floats:
    """The cells up to the last one lie before the limit, and far enough apart for each batch to take some time."""
    rows, columns = np.indices(times.shape)
    steps = (last[0] - rows) * times.shape[1] + last[1] - columns
    is_before = (rows <= last[0]) & (columns <= last[1])
    return np.where(is_before, np.minimum(times, limit - 2 * SHORTEST * steps), times)


def _filled(delays: Floats) -> Floats:
    """A time without a report is as late as another of its batch. Else it is no later than those before and after."""
    filled, before = delays.copy(), 0.0
    for row in filled:
        if known := np.flatnonzero(~np.isnan(row)).tolist():
            row[:] = row[[max([known[0], *(k for k in known if k <= column)]) for column in range(len(row))]]
            before = row[-1]
        else:
            row[:] = before
    after = np.inf
    for row, given in zip(filled[::-1], delays[::-1], strict=True):
        if np.isnan(given).all():
            np.minimum(row, after, out=row)
        else:
            after = row[0]
    return filled


class _Grid:
    """The working times of a chain: a row for each batch, and a column for each start or end of a stage."""

    def __init__(self, revision: Revision, chain: Chain, delay: float = 0.0) -> None:
        self._revision, self._chain = revision, chain
        self._processes = [revision.processes[campaign.process] for campaign in chain]
        self.clock, self.leeway = revision.times(chain[0]).clock, leeway(revision, chain)
        sides = [side for campaign in chain for side in revision.times(campaign, delay).batch_works()]
        firsts = np.array([side[0] for side in sides])
        order = firsts.argsort()
        columns = np.empty(len(sides), int)
        columns[order] = (np.diff(firsts[order], prepend=firsts.min()) > 2 * TOLERANCE).cumsum()
        #: By stage: the columns of its start and of its end.
        self.columns: list[list[int]] = columns.reshape(-1, 2).tolist()
        self.times: Floats = np.empty((chain[0].batches, columns.max() + 1))
        self.times[:, columns] = np.array(sides).T

    def first_at_pace(self, wanted: Floats, last: int, delay: float) -> int:
        """The batch from which on all may keep the pace of their processes. `last` is the last that has a report."""
        if self._processes[0].unbroken:
            return last + 1
        paced = self.times + delay
        is_far = (np.abs(paced - wanted).max(axis=1) > self.leeway) | (paced[:, 0] < 0)
        first = int(np.flatnonzero(is_far[: last + 1]).max(initial=-1)) + 1
        rows = range(first, min(last + 2, len(wanted)))
        clear = (row for row in rows if not row or (paced[row] >= self._free(wanted[row - 1]) - TOLERANCE).all())
        return next(clear, first)

    def parts(self, even: Floats, paced: Floats, now: float) -> list[Chain]:
        """The first rows are fitted as closely as need be. The others keep their pace."""
        chains: list[Chain] = []
        skipped = 0
        for part in self._parts(even, paced):
            stages = []
            for stage, (campaign, process) in enumerate(zip(self._chain, self._processes, strict=True)):
                begins, ends = part.first[self.columns[stage]].tolist()
                fields: dict[str, Any] = {}
                if part.cycle is not None:
                    fields = {"batch_time": ends - begins, "cycle_time": part.cycle, "unbroken": False}
                if chains:
                    start = self._revision.times(chains[-1][stage]).end
                    setup = max(0.0, begins - self.clock.work_at(start))
                else:
                    setup = min(process.setup_time, begins)
                    start = self.clock.begins(begins - setup)
                    start = start if start <= now else self.clock.ends(begins - setup)
                stages.append(
                    part_of(self._revision, campaign, skipped, part.batches, start, setup_time=setup, **fields)
                )
            chains.append(tuple(stages))
            skipped += part.batches
        return chains

    def _parts(self, even: Floats, paced: Floats) -> Iterator[_Part]:
        free = np.zeros(even.shape[1])
        while len(even):
            part = self._fitted(even, free)
            if part is None:
                count = next(count for count in range(2, len(even) + 1) if self._fitted(even[:count], free) is None)
                part = self._fitted(even[: count - 1], free)
            assert part is not None
            assert part.cycle is not None
            yield part
            even, free = even[part.batches :], self._free(part.first + (part.batches - 1) * part.cycle)
        if len(paced):
            yield _Part(len(paced), paced[0] + max(0.0, (free - paced[0]).max()), None)

    def _free(self, last: Floats) -> Floats:
        """The earliest times of the batch after this one, if that belongs to another campaign on the same units."""
        free = np.zeros(len(last))
        for start, end in self.columns:
            free[start] = max(free[start], last[end])
        return free

    def _fitted(self, rows: Floats, free: Floats) -> _Part | None:
        """A single batch always fits. The stages of a zero-wait chain must keep their cycle."""
        steps, cycle = np.arange(rows.shape[1]) * SHORTEST, cycle_of(self._processes[0])
        rows = np.maximum.accumulate(np.maximum(rows, free) - steps, axis=1) + steps
        gaps = len(rows) - 1
        first = rows[-1] - gaps * cycle
        if gaps and len(self._chain) == 1:
            length = float((rows[:, 1] - rows[:, 0]).mean())
            first, cycle = rows[0, 0] + np.array([0, length]), float(rows[-1, 1] - length - rows[0, 0]) / gaps
        errors = np.abs(first + np.arange(len(rows))[:, None] * cycle - rows)
        fits = cycle >= SHORTEST and errors.max() <= self.leeway and (first >= free - TOLERANCE / 2).all()
        return _Part(len(rows), np.maximum(first, 0), cycle) if fits or not gaps else None
