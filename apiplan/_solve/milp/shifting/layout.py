"""What shifting keeps of a plan: the order of jobs on units, and which batches supply which."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from apiplan._plant.plant import Plant
from apiplan._plant.tables import TOLERANCE
from apiplan._solve.jobs import Jobs

#: Stands for time 0 in an arc, so that a fixed moment can be written like a job.
CLOCK = -1


class Stream(NamedTuple):
    """The batches of one job that take, or release, one product. The first moves at the job's start + offset."""

    job: int
    offset: float
    step: float
    quantity: float
    batches: int

    def count_by(self, start: float, time: float) -> int:
        """The batches that have moved up to and at `time`, if the job starts at `start`."""
        return min(max(math.floor((time + TOLERANCE - start - self.offset) / self.step) + 1, 0), self.batches)


class _Event(NamedTuple):
    time: float
    job: int
    offset: float
    quantity: float


class Layout:
    def __init__(self, plant: Plant, jobs: Jobs) -> None:
        self.plant, self.jobs = plant, jobs
        self.patterns = [plant.recipe_list[recipe].pattern for recipe, *_ in jobs]
        self.starts = [start for _, start, *_ in jobs]
        self.lengths = [
            batches * pattern.cycle_time for (_, _, batches, _), pattern in zip(jobs, self.patterns, strict=True)
        ]
        self.made: dict[int, list[Stream]] = defaultdict(list)
        self.used: dict[int, list[Stream]] = defaultdict(list)
        for job, pattern in enumerate(self.patterns):
            for streams, flows in ((self.used, pattern.inputs), (self.made, pattern.outputs)):
                for flow in flows:
                    streams[flow.product].append(
                        Stream(job, flow.offset, pattern.cycle_time, flow.quantity, jobs[job][2])
                    )
        #: (first, second): the second starts at least this long after the first.
        self.arcs: dict[tuple[int, int], float] = {}
        self._keep_sequences()

    def products_of(self, jobs: range) -> list[int]:
        return sorted({flow.product for job in jobs for flow in self.patterns[job].inputs + self.patterns[job].outputs})

    def _add_arc(self, first: int, second: int, lag: float) -> None:
        if first != second:
            now = (0.0 if second == CLOCK else self.starts[second]) - (0.0 if first == CLOCK else self.starts[first])
            self.arcs[first, second] = max(self.arcs.get((first, second), -math.inf), min(lag, now))

    def _keep_sequences(self) -> None:
        spans = defaultdict(list)
        for job, pattern in enumerate(self.patterns):
            for use in pattern.uses:
                spans[use.unit].append((self.starts[job] + use.opens, job, use))
        for on_unit in spans.values():
            for (_, first, leaving), (_, second, coming) in pairwise(sorted(on_unit)):
                self._add_arc(first, second, leaving.closes + self.lengths[first] - coming.opens)

    def keep_supply(self, product: int) -> None:
        """Pegs each draw to the releases that serve it now, first in, first out, and keeps these before it.

        That replaces the dissertation's counting variables for each pair of batches with one arc for each pair of jobs.
        """
        tables = self.plant.tables
        demand = tables.due[product, 1:] - tables.due[product, :-1]
        fixed = [*tables.movements[product], (0.0, self.plant.instance.products[product].initial_stock)]
        fixed += [(float(time), -float(size)) for time, size in zip(tables.period_ends[1:], demand, strict=True)]
        inflows = [_Event(time, CLOCK, time, size) for time, size in fixed if size > 0]
        outflows = [_Event(time + 2 * TOLERANCE, CLOCK, time, -size) for time, size in fixed if size < 0]
        inflows += self._events(self.made[product])
        draws = list(self._events(self.used[product]))
        supply, left = iter(sorted(inflows)), 0.0
        source: _Event | None = None
        slack = TOLERANCE + 1e-9 * sum(event.quantity for event in inflows)
        for taker in sorted(outflows + draws):
            missing = taker.quantity
            while missing > slack / 2:
                if left <= 0:
                    source = next(supply, None)
                    left = math.inf if source is None else source.quantity
                if source is not None:
                    self._add_arc(source.job, taker.job, source.offset - taker.offset)
                if taker.job == CLOCK and (source is None or source.time > taker.time):
                    self._keep_out(product, taker.offset, math.inf if source is None else source.time)
                missing, left = missing - min(missing, left), left - min(missing, left)

    def _keep_out(self, product: int, begin: float, end: float) -> None:
        """While demand waits, no batch may draw the product: each stays on its side of that time."""
        for stream in self.used[product]:
            before = stream.count_by(self.starts[stream.job], begin)
            if before:
                self._add_arc(stream.job, CLOCK, stream.offset + (before - 1) * stream.step - begin)
            if before < stream.batches:
                self._add_arc(CLOCK, stream.job, end - stream.offset - before * stream.step)

    def _events(self, streams: list[Stream]) -> Iterator[_Event]:
        for stream in streams:
            for batch in range(stream.batches):
                offset = stream.offset + batch * stream.step
                yield _Event(self.starts[stream.job] + offset, stream.job, offset, stream.quantity)
