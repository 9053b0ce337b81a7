"""Makes each lot step by step, and puts each step into the first gap that fits it."""

import math
from collections import defaultdict
from itertools import accumulate, pairwise, product
from random import Random

from apiplan import Instance
from benchmarks.plants.contract.bookings import Bookings
from benchmarks.plants.contract.hours import Run
from benchmarks.plants.contract.recipes import Step
from benchmarks.plants.contract.workload import Request

#: Choices of units that are tried for a step.
TRIES = 6


class Dispatcher:
    def __init__(self, rng: Random, plant: Instance, perishable: set[str]) -> None:
        self._rng, self._bookings, self._end = rng, Bookings(plant), plant.horizon.end
        self._qc = {product.id: round(product.qc_time) for product in plant.products}
        #: What earlier lots have left over of each product that keeps, and the time by which it is released.
        self._spare: dict[str, tuple[float, int]] = defaultdict(lambda: (0, 0))
        self.runs: list[Run] = []
        #: The greatest age at which each perishable product is used.
        self.ages = dict.fromkeys(perishable, 0)

    def make(self, request: Request) -> int | None:
        """The time at which the lot is released. If that would be too late, nothing is made."""
        spare, lot, ready = {}, list[list[Run]](), request.release
        for step, batches, left in self._batches(request):
            made = step[-1].outputs[0].product
            if batches:
                if not (runs := self._earliest(step, batches, ready, request.latest - self._qc[made])):
                    for run in (run for runs in lot for run in runs):
                        self._bookings.cancel(run)
                    return None
                for run in runs:
                    self._bookings.book(run)
                lot.append(runs)
                ready = runs[-1].batches[-1][1] + self._qc[made]
            if made not in self.ages and made != request.family.name:
                ready = max(ready, self._spare[made][1])
                spare[made] = left, ready
        self._spare.update(spare)
        self.runs += [run for runs in lot for run in runs]
        for makers, users in pairwise(lot):
            if (made := makers[-1].process.outputs[0].product) in self.ages:
                self.ages[made] = max(self.ages[made], users[0].batches[-1][0] - makers[-1].batches[0][1])
        return ready

    def _batches(self, request: Request) -> list[tuple[Step, int, float]]:
        """For each step, its batches and what is then left over of its product."""
        needed, counts = request.batches * request.family.batch_size, []
        for step in reversed(request.family.steps):
            (made,) = step[-1].outputs
            lacking = needed - self._spare[made.product][0]
            batches = max(step[0].min_batches, math.ceil(lacking / made.quantity)) if lacking > 0 else 0
            counts.append((step, batches, batches * made.quantity - lacking))
            needed = batches * step[0].inputs[0].quantity
        return counts[::-1]

    def _earliest(self, step: Step, batches: int, ready: int, deadline: int) -> list[Run]:
        if batches > (step[0].max_batches or batches):
            return []
        choices = list(product(*(product(*(pool.units for pool in process.unit_pools)) for process in step)))
        best: list[Run] = []
        for choice in self._rng.sample(choices, min(TRIES, len(choices))):
            if runs := self._first_gap(step, choice, batches, ready, deadline):
                best, deadline = runs, runs[-1].batches[-1][1] - 1
        return best

    def _first_gap(
        self, step: Step, choice: tuple[tuple[str, ...], ...], batches: int, ready: int, deadline: int
    ) -> list[Run]:
        hours = self._bookings.hours([*step[0].units, *choice[0]])
        firsts = accumulate((process.batch_time for process in step[:-1]), initial=0.0)
        offsets = [round(first - process.setup_time) for first, process in zip(firsts, step, strict=True)]
        first = max(hours.worked[ready], -min(offsets))
        while True:
            runs = [
                hours.run(p, units, first + at, batches) for p, units, at in zip(step, choice, offsets, strict=True)
            ]
            if runs[-1].batches[-1][1] > deadline or any(run.phases["campaign"][1] > self._end for run in runs):
                return []
            waits = [wait for index, run in enumerate(runs) for wait in self._bookings.obstacles(run, runs[:index])]
            if not waits:
                return runs
            first += max(hours.worked[until] - hours.worked[since] for since, until in waits)
