"""What shifting keeps of a plan: the sizes of its jobs, and their order on each unit."""

import math
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from apiplan._model.limits import TOLERANCE
from apiplan._plant.plant import Plant
from apiplan._solve.jobs import Jobs

#: A job that starts at time 0 and stays there, so that what is fixed in time can be written like a job.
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


class Layout:
    def __init__(self, plant: Plant, jobs: Jobs) -> None:
        self.plant, self.jobs = plant, jobs
        self.patterns = [plant.recipe_list[recipe].pattern for recipe, *_ in jobs]
        self.starts = [*(start for _, start, *_ in jobs), 0.0]  # the last is the clock's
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

    def _keep_sequences(self) -> None:
        spans = defaultdict(list)
        for job, pattern in enumerate(self.patterns):
            for use in pattern.uses:
                spans[use.unit].append((self.starts[job] + use.opens, job, use))
        for on_unit in spans.values():
            for (_, first, leaving), (_, second, coming) in pairwise(sorted(on_unit)):
                lag = min(leaving.closes + self.lengths[first] - coming.opens, self.starts[second] - self.starts[first])
                self.arcs[first, second] = max(self.arcs.get((first, second), lag), lag)
