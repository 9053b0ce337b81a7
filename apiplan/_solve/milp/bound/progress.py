"""How far each process gets in each bucket, what that costs, and the capacity that it takes."""

import numpy as np

from apiplan._model.limits import TOLERANCE
from apiplan._solve.milp.bound.grid import Grid
from apiplan._solve.milp.bound.network import TIME_SLACK, Network, stretched
from apiplan._solve.milp.bound.windows import Windows
from apiplan._solve.milp.program import Linear, Program, total
from apiplan._solve.milp.spans import time_until

#: The shares of a bucket's most batches at which the earliness inside the bucket is exact.
_TANGENTS = (0.25, 0.5, 0.75, 1.0)


class Progress:
    """A batch that straddles a point counts in both buckets, by the share of its pace in each."""

    def __init__(self, program: Program, network: Network, windows: Windows, grid: Grid, processes: list[int]) -> None:
        self._program, self._network, self._windows, self._grid = program, network, windows, grid
        #: By process and bucket: the most batches that fit, and the batches done.
        self.room = {process: self._room(process) for process in processes}
        self.done = {process: [program.variable(0, most) for most in room] for process, room in self.room.items()}
        #: By process: its batches, and the sum of the periods from their starts to the end of the horizon.
        self.batches = {process: self._count_batches(process) for process in processes}
        self.earliness = {process: program.variable(0, np.inf if n.terms else 0) for process, n in self.batches.items()}
        for process in processes:
            rates = network.rates[process]
            program.charge((rates["per_batch"] + rates["material"] + rates["value_lost"]) * self.batches[process])
            per_time = rates["holding"] + network.tables.rate * rates["batch_cost"]
            program.charge(per_time * network.tables.length * self.earliness[process])

    def flow(self, owners: dict[int, float], first: int, last: int) -> Linear:
        """What these makers or users move between two points."""
        return total(size * done for process, size in owners.items() for done in self.done[process][first:last])

    def place_batches_anywhere_in_buckets(self, process: int) -> None:
        lengths = self._grid.lengths
        self._bound_earliness(
            process, 0.0, total(n * done for n, done in zip(lengths, self.done[process], strict=True))
        )

    def place_batches_one_after_another(self, process: int, active: list[Linear]) -> None:
        """n batches in a bucket lie, in sum, at least n * n / 2 paces from either of its ends."""
        pace, margins = self._network.pace[process], []
        for done, room, runs in zip(self.done[process], self.room[process], active, strict=True):
            margins.append(self._program.variable(0, np.inf if room else 0))
            for count in [share * room for share in _TANGENTS if share * room > 0.01]:
                self._program.require(margins[-1] >= count * done - count * count / 2 * runs)
        least = pace * total(margins)
        spans = total(length * done for length, done in zip(self._grid.lengths, self.done[process], strict=True))
        self._bound_earliness(process, least, spans - least)

    def share_capacities(self, overheads: dict[int, list[tuple[Linear, Linear]]]) -> None:
        """`overheads` is the time for set-up and for cleaning, by process and bucket. It may be empty."""
        network, grid, capacities = self._network, self._grid, self._windows.capacities
        for number, shares in capacities.holders(self.done).items():
            capacity = capacities.all[number]
            if len(shares) == 1 and not overheads and capacity.kind == "unit" and network.is_steady(*shares):
                continue  # its room says as much
            for bucket, time in enumerate(capacity.between(grid.times)):
                busy = [share.batches * network.pace[p] * self.done[p][bucket] for p, share in shares.items()]
                for process, share in shares.items() if overheads else ():
                    setup, cleaning = overheads[process][bucket]
                    busy.append(share.setup * setup + share.cleaning * cleaning)
                fitting = capacities.fitting(capacity, time, shares, capacity.peak)
                self._program.require((total(busy) - fitting) / grid.lengths[bucket] <= 0)

    def _room(self, process: int) -> list[float]:
        pace, parallel = self._network.pace[process], self._network.parallel[process]
        times = np.diff(time_until(self._windows.batches[process], self._grid.array)).tolist()
        return [parallel * stretched(time, pace) / pace if time > TOLERANCE / 1000 else 0.0 for time in times]

    def _count_batches(self, process: int) -> Linear:
        batches = self._program.variable(0, int(sum(self.room[process]) + 1e-9), integer=True)
        self._program.require(total(self.done[process]).equals(batches))
        return batches

    def _bound_earliness(self, process: int, least: Linear | float, most: Linear) -> None:
        """`least` and `most` are for the time from the batches' middles to the ends of their buckets."""
        tables, half = self._network.tables, self._network.pace[process] / 2
        ends = zip(self._grid.times[1:], self.done[process], strict=True)
        beyond = total((tables.end - time + half) * done for time, done in ends)
        slip = TIME_SLACK * self._network.most_batches(process)
        self._program.require(self.earliness[process] >= (beyond + least - slip) / tables.length)
        most += self._network.paused[process] * self.batches[process]
        self._program.require(self.earliness[process] <= (beyond + most + slip) / tables.length)
