"""The campaigns that a process needs for its batches, counted in blocks of buckets."""

from bisect import bisect_left
from itertools import pairwise

import numpy as np

from apiplan._solve.milp.bound.grid import Grid
from apiplan._solve.milp.bound.network import TIME_SLACK, Network
from apiplan._solve.milp.bound.progress import Progress
from apiplan._solve.milp.program import Linear, Program, total

#: The campaign sizes at which their square is exact.
_TANGENTS = 20


class Campaigns:
    """`edges` are the points between blocks, from the first point to the last.

    A campaign starts in the block in which its first batch does. It runs at an edge that has batches on both sides.
    """

    def __init__(
        self, program: Program, network: Network, grid: Grid, progress: Progress, process: int, edges: list[int]
    ) -> None:
        self._program, self._network, self._progress = program, network, progress
        self._index, self._process, self._pattern = process, network.processes[process], network.patterns[process]
        self._times = [grid.times[edge] for edge in edges]
        self._parallel, self._is_steady = network.parallel[process], network.is_steady(process)
        room = progress.room[process]
        self._room = [sum(room[first:last]) for first, last in pairwise(edges)]
        self._done = [total(progress.done[process][first:last]) for first, last in pairwise(edges)]
        self._longest = min(self._pattern.max_batches, network.most_batches(process))
        #: By block.
        self.starts = [program.variable(0, self._most_starts(most), integer=True) for most in self._room]
        #: By edge.
        crossed = [
            0 < edge < grid.buckets and (room[edge - 1] * room[edge] > 0 or not self._is_steady) for edge in edges
        ]
        self.runs = [program.variable(0, self._parallel * is_crossed, integer=True) for is_crossed in crossed]
        self.count = program.variable(0, sum(map(self._most_starts, self._room)), integer=True)
        program.require(self.count.equals(total(self.starts)))
        #: Of their set-ups and cleanings, with interest.
        self.cost = program.variable()
        self._keep_sizes_in_limits()
        self._run_without_pause()
        self._charge()

    def active(self, block: int) -> Linear:
        """At least 1 where the block has batches."""
        return self.runs[block] + self.starts[block]

    def squared_sizes(self, batches: Linear) -> Linear:
        """At most the sum of the squares of the campaigns' shares of so many batches, which is least for equal ones."""
        squares, least = self._program.variable(), self._pattern.min_batches
        for size in set(np.geomspace(least, max(least, min(self._longest, 1000 * least)), _TANGENTS).round().tolist()):
            self._program.require(squares >= 2 * size * batches - size * size * self.count)
        return squares

    def overheads(self) -> tuple[list[tuple[Linear, Linear]], list[tuple[Linear, Linear, Linear]]]:
        """The time for set-up and for cleaning in each block, and the campaigns in each phase at each edge.

        Only a steady process is known to have its set-up and cleaning right next to its batches.
        """
        program, blocks = self._program, range(len(self.starts))
        ends = [self._ends(block) for block in blocks]
        setup, cleaning = (self._process.setup_time, self._process.cleaning_time) if self._is_steady else (0.0, 0.0)
        times = self._times
        prepared = [program.variable(0, int(setup > 0 and 0 < time < times[-1])) for time in times]
        uncleaned = [program.variable(0, int(cleaning > 0 and 0 < time < times[-1])) for time in times]
        for edge, time in enumerate(times):
            program.require(prepared[edge] <= total(self.starts[edge : bisect_left(times, time + setup + TIME_SLACK)]))
            since = max(0, bisect_left(times, time - cleaning - TIME_SLACK) - 1)
            program.require(uncleaned[edge] <= total(ends[since:edge]))
        spent = []
        for block in blocks:
            set_up = self.starts[block] + prepared[block + 1] - prepared[block]
            cleaned = ends[block] + uncleaned[block] - uncleaned[block + 1]
            for share, duration in ((set_up, setup), (cleaned, cleaning)):
                if duration > times[block + 1] - times[block]:
                    program.require(share >= 0)
            spent.append((setup * set_up, cleaning * cleaned))
        return spent, list(zip(prepared, self.runs, uncleaned, strict=True))

    def _most_starts(self, room: float) -> int:
        return int(room / self._pattern.min_batches) + self._parallel if room else 0

    def _ends(self, block: int) -> Linear:
        return self.active(block) - self.runs[block + 1]

    def _keep_sizes_in_limits(self) -> None:
        program, least, left = self._program, self._pattern.min_batches, Linear({})
        for block, (starts, done, room) in enumerate(zip(self.starts, self._done, self._room, strict=True)):
            begun = program.variable(0, self._longest * self._most_starts(room), integer=True)
            program.require(begun >= least * starts)
            program.require(begun <= self._longest * starts)
            if 0.01 < room / self._parallel < self._longest:
                program.require(done <= room / self._parallel * self.active(block))
            before = left
            left = program.variable(0, self._longest * self._parallel if self.runs[block + 1].terms else 0)
            program.require(left.equals(before + begun - done))
            program.require(left <= self._longest * self.runs[block + 1])

    def _run_without_pause(self) -> None:
        """A steady campaign that runs at a block's end started in the block, or fills all of it."""
        for block, (start, end) in enumerate(pairwise(self._times)):
            if self.runs[block + 1].terms:
                filled = self._done[block] * (self._pattern.cycle_time / (end - start))
                self._program.require(self._ends(block) >= 0)
                if self._is_steady:
                    self._program.require(self.runs[block + 1] <= self.starts[block] + filled)

    def _charge(self) -> None:
        least = [self._network.rates[self._index]["per_campaign"] * self.count]
        for block, time in enumerate(self._times[1:]):
            setup, cleaning = interest_on(self._network, self._index, time)
            least += [setup * self.starts[block], cleaning * self._ends(block)]
        self._program.require(self.cost >= total(least))
        self._program.charge(self.cost)


def interest_on(network: Network, process: int, time: float) -> tuple[float, float]:
    """The least on the set-up of a campaign whose batches start by a time, and on the cleaning if they end by then."""
    tables, row = network.tables, network.processes[process]
    delay, left = network.overhang(process) + network.paused[process], tables.end - time
    on_setup = tables.rate * row.setup_cost * (left + row.setup_time)
    return on_setup, tables.rate * row.cleaning_cost * max(0.0, left - delay)
