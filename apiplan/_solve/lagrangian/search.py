"""Raises the prices where limits are exceeded, by the volume algorithm of Barahona and Anbil, and then branches."""

import heapq
import math
from collections.abc import Callable, Iterator
from copy import copy

import numpy as np

from apiplan._model.process import duration
from apiplan._model.rules import real_plant_rules
from apiplan._plant.plant import Plant
from apiplan._solve.lagrangian.relaxation import MOST_BATCHES, STEPS, Relaxation, Split, Windows, largest_size

#: Of all processes together.
MOST_SIZES = 600
#: A round has so many changes of the prices. The stride shrinks after so many in a row have gained nothing.
ROUND, PATIENCE = 100, 20
#: Branching ends once so many splits have raised the bound by less than this share.
SPLITS, LEAST_GAIN = 10, 2e-4
#: The share of a bound that is given up for rounding.
ROUNDING = 1e-7


def suits(plant: Plant) -> bool:
    """It knows no rule that changes a campaign's times, or that can make a plan cheaper."""
    rows, shortest = plant.instance.processes, 2 * plant.tables.end / STEPS
    if real_plant_rules(plant.instance) or any(product.shelf_life for product in plant.instance.products):
        return False
    sizes = [largest_size(plant, process) for process in range(len(rows))]
    fits = all(size <= MOST_BATCHES and duration(row, 1) >= shortest for size, row in zip(sizes, rows, strict=True))
    return fits and 0 < sum(sizes) <= MOST_SIZES


def rising_bounds(plant: Plant, rival: float, stopped: Callable[[], bool], branches: bool = True) -> Iterator[float]:
    """On the cost beyond the fixed cost. They end once they are not likely to pass the `rival`, or hardly rise."""
    for bound in _bounds(_Node(Relaxation(plant), rival, stopped), rival, stopped, branches):
        yield bound - ROUNDING * (abs(bound) + abs(plant.fixed_cost))


def _bounds(root: "_Node", rival: float, stopped: Callable[[], bool], branches: bool) -> Iterator[float]:
    gain = math.inf
    while root.bound < math.inf and root.bound + 10 * gain > rival and gain > 1e-4 * abs(root.bound) and not stopped():
        before = root.bound
        root.raise_prices()
        gain = max(root.bound - before, gain / 2 if gain < math.inf else 0.01 * abs(root.bound))
        yield root.bound
    leaves, bounds = [root] if branches and root.bound > rival else [], [root.bound]
    while leaves and leaves[0].split is not None and not stopped():
        for child in heapq.heappop(leaves).children():
            if child.bound < math.inf:
                heapq.heappush(leaves, child)
        if leaves:
            bounds.append(leaves[0].bound)
            yield bounds[-1]
        if len(bounds) > SPLITS and bounds[-1] - bounds[-1 - SPLITS] <= LEAST_GAIN * abs(bounds[-1]):
            return


class _Node:
    """The plans whose campaigns start within some windows, with the best prices for them so far."""

    def __init__(self, relaxation: Relaxation, rival: float, stopped: Callable[[], bool]) -> None:
        self._relaxation, self._stopped, self._windows = relaxation, stopped, relaxation.windows
        self._prices = np.zeros_like(relaxation.limits)
        self._best, self._direction, _ = relaxation.solve(self._prices, self._windows)
        self._first_stride = self._stride = 0.01 * max(abs(self._best), abs(rival))
        self._failures = self._changes = 0
        self.bound = self._best
        #: Where its latest solutions differ most.
        self.split: Split | None = None

    def __lt__(self, other: "_Node") -> bool:
        return self.bound < other.bound

    def children(self) -> list["_Node"]:
        assert self.split is not None
        return [self._narrowed(windows) for windows in self.split.halves(self._windows)]

    def raise_prices(self) -> None:
        """One round."""
        solutions = []
        for _ in range(ROUND):
            step = np.where(self._prices > 0, self._direction, np.maximum(self._direction, 0))
            if self._stopped() or not (length := float((step**2).sum())):
                break
            trial = np.maximum(self._prices + self._stride / length * step, 0)
            bound, excess, starts = self._relaxation.solve(trial, self._windows)
            solutions.append(starts)
            self._changes, self._failures = self._changes + 1, self._failures + 1
            self._direction = self._direction + max(0.01, 30 / (300 + self._changes)) * (excess - self._direction)
            if bound > self._best:
                self._prices, self._best, self._failures = trial, bound, 0
                self._stride *= 1.1 if (excess * self._direction).sum() > 0 else 1
            elif self._failures == PATIENCE:
                self._stride, self._failures = 0.66 * self._stride, 0
        self.bound, self.split = max(self.bound, self._best), self._relaxation.split_for(solutions)

    def _narrowed(self, windows: list[Windows]) -> "_Node":
        child = copy(self)
        child._windows, child._changes, child._failures = windows, 3 * ROUND, 0
        child._stride = max(self._stride, 0.05 * self._first_stride)
        child._best = self._relaxation.solve(self._prices, windows).bound
        if child._best < math.inf:
            child.raise_prices()
        child.bound = max(child.bound, child._best)
        return child
