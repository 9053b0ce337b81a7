"""Each process plans its whole campaigns alone. It pays for the time of its units, and for taking stock too early."""

import math
from typing import NamedTuple

import numpy as np

from apiplan._check.arrays import Floats, Ints
from apiplan._model.limits import TOLERANCE
from apiplan._model.process import duration
from apiplan._plant.patterns import process_rates
from apiplan._plant.plant import Plant
from apiplan._solve.lagrangian.campaigns import cheapest_campaigns
from apiplan._solve.lagrangian.deadlines import Deadlines

#: The steps of time are at most so many, and the batches of a campaign and of all that is needed.
STEPS, MOST_BATCHES = 1_200, 200


class Windows(NamedTuple):
    """The first and the last step in which a campaign may start, by the batches made before it and by its size."""

    earliest: Ints
    latest: Ints


class Split(NamedTuple):
    """Parts the plans by whether the campaign with this batch of a process, counted from 0, starts by this step."""

    process: int
    batch: int
    step: int

    def halves(self, windows: list[Windows]) -> list[list[Windows]]:
        earliest, latest = windows[self.process]
        made, size = np.indices(latest.shape)
        early = Windows(earliest, np.where(made <= self.batch, np.minimum(latest, self.step), latest))
        late = Windows(np.where(made + size > self.batch, np.maximum(earliest, self.step + 1), earliest), latest)
        return [[*windows[: self.process], half, *windows[self.process + 1 :]] for half in (early, late)]


class Solution(NamedTuple):
    #: On the cost beyond the plant's fixed cost.
    bound: float
    #: By how much it exceeds each limit.
    excess: Floats
    #: By process and needed batch: the step in which its campaign starts.
    starts: list[list[int]]


class _Process(NamedTuple):
    #: As for `cheapest_campaigns`, without prices.
    costs: Floats
    durations: Ints
    latest: Ints
    least: Floats
    #: By row of the prices: 1 for each of its units, and what a batch takes and gives.
    holds: Floats
    takes: Floats
    gives: Floats


class Relaxation:
    """Prices and excesses have a column for each step, and a row for each unit and for each product that is priced.

    Those are the products whose makers all share a unit with all their users. A campaign of a user then needs all of
    its input when it starts, from campaigns that have ended. Starts and durations are rounded down to steps.
    """

    def __init__(self, plant: Plant) -> None:
        self._plant, self._tables, self._deadlines = plant, plant.tables, Deadlines(plant, MOST_BATCHES)
        makers, users, end = self._deadlines.makers, self._deadlines.users, plant.tables.end
        self._step = _best_step(plant)
        #: The evaluator's tolerance may add up along a unit and along a chain.
        self._slip = 4 * STEPS * TOLERANCE
        self._times = np.arange(int((end + self._slip) / self._step) + 1) * self._step
        priced = [
            product
            for product, row in enumerate(plant.instance.products)
            if makers[product] and users[product] and not row.zero_wait
            if all(self._deadlines.share_a_unit(maker, user) for maker in makers[product] for user in users[product])
        ]
        #: Half of all that is used counts as much as the time of a unit.
        self._scales = {
            p: sum(size * max(1, len(self._deadlines.starts[user])) for user, size in users[p].items()) / 2
            for p in priced
        }
        self.limits = np.ones((plant.unit_count + len(priced), len(self._times)))
        for unit, shutdowns in enumerate(self._tables.made_up.shutdowns):
            for start, stop in shutdowns:
                self.limits[
                    unit, (self._times >= start + self._slip) & (self._times + self._step <= stop - self._slip)
                ] = 0
        for row, (product, scale) in enumerate(self._scales.items(), plant.unit_count):
            self.limits[row] = self._deadlines.given(product) / scale
        self._processes = [self._process(process) for process in range(len(plant.patterns))]
        self.windows = [Windows(np.zeros_like(process.latest), process.latest) for process in self._processes]

    def solve(self, prices: Floats, windows: list[Windows]) -> Solution:
        bound, changes = -float((prices * self.limits).sum()), np.zeros_like(prices)
        after, last = prices[:, ::-1].cumsum(axis=1)[:, ::-1], len(self._times) - 1
        starts = []
        for process, own in zip(self._processes, windows, strict=True):
            sizes = np.arange(len(process.durations))[:, None]
            ends = np.minimum(np.arange(last + 1) + process.durations[:, None], last)
            held, taken, given = (weights @ after for weights in (process.holds, process.takes, process.gives))
            costs = process.costs + held - held[ends] + sizes * (taken - given[ends])
            cost, campaigns = cheapest_campaigns(costs, process.durations, *own, process.least)
            bound += cost
            for start, size in campaigns:
                changes[:, start] += process.holds + size * process.takes
                changes[:, ends[size, start]] -= process.holds + size * process.gives
            starts.append([start for start, size in campaigns[::-1] for _ in range(size)][: len(own.latest) - 1])
        return Solution(bound, changes.cumsum(axis=1) - self.limits, starts)

    def split_for(self, solutions: list[list[list[int]]]) -> Split | None:
        """At the batch whose start varies most among these solutions, where long and dear campaigns count more."""
        splits = []
        for index, process in enumerate(self._processes):
            if (starts := np.array([solution[index] for solution in solutions])).size:
                weight = math.sqrt(process.durations[-1] * np.ptp(process.costs[1]))
                batch = int((spreads := starts.std(axis=0)).argmax())
                if spreads[batch]:
                    splits.append((weight * spreads[batch], Split(index, batch, int(starts[:, batch].mean()))))
        return max(splits)[1] if splits else None

    def _process(self, index: int) -> _Process:
        tables, row, pattern = self._tables, self._plant.instance.processes[index], self._plant.patterns[index]
        sizes, rates = np.arange(largest_size(self._plant, index) + 1), process_rates(tables, row)
        lengths = duration(row, 0) + row.batch_time * sizes
        durations = np.floor(lengths / self._step + 1e-9).astype(np.intp)
        # The cost is linear in the time that is left after the start, so it is least at one end of the step.
        each = rates["holding"] + tables.rate * row.batch_cost
        slope = (each * sizes + tables.rate * (row.setup_cost + row.cleaning_cost))[:, None]
        costs = rates["per_campaign"] + sizes * (rates["per_batch"] + rates["material"] + rates["value_lost"])
        costs -= each * sizes * (row.setup_time + row.batch_time * (sizes - 1) / 2)
        costs -= tables.rate * row.cleaning_cost * (lengths - row.cleaning_time)
        left = tables.end - self._times - np.where(slope > 0, self._step, -self._slip)

        deadlines = self._deadlines.starts[index]
        padded = np.concatenate([deadlines, np.full(len(sizes), math.inf)])
        by_batch = padded[np.arange(len(deadlines) + 1)[:, None] + sizes - 1] - row.batch_time * (sizes - 1)
        by_batch[:, 0] = math.inf
        starts = np.minimum(np.minimum.accumulate(by_batch, axis=1) - row.setup_time, tables.end - lengths)
        latest = np.minimum(np.floor((starts + self._slip) / self._step), len(self._times) - 1 - durations)
        latest[:, : row.min_batches] = -1

        holds, takes, gives = np.zeros((3, len(self.limits)))
        holds[[use.unit for use in pattern.uses]] = 1
        for weights, owners in ((takes, self._deadlines.users), (gives, self._deadlines.makers)):
            weights[self._plant.unit_count :] = [owners[p].get(index, 0) / scale for p, scale in self._scales.items()]
        least = np.empty((len(latest), len(self._times)))
        return _Process(costs[:, None] + slope * left, durations, latest.astype(np.intp), least, holds, takes, gives)


def largest_size(plant: Plant, process: int) -> int:
    row = plant.instance.processes[process]
    return min(plant.patterns[process].max_batches, int((plant.tables.end + TOLERANCE) / row.batch_time))


def _best_step(plant: Plant) -> float:
    """A part of some batch time, with which the durations of small campaigns lose the least."""
    rows, shortest = plant.instance.processes, plant.tables.end / STEPS
    lengths = np.array([duration(row, batches) for row in rows for batches in range(1, 5)])
    steps = [row.batch_time / max(1, int(row.batch_time / shortest)) for row in rows if row.batch_time >= shortest]
    return min([*steps, shortest], key=lambda step: ((lengths + 1e-9 * step) % step).mean() + step / 4)
