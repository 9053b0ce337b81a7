"""Curtain, Dribble and Rise: they vary the service levels (λ) from one run of the Scheduler to the next."""

import math
from collections import deque
from collections.abc import Callable, Generator, Iterator
from itertools import count

import numpy as np

from apiplan._plant.tables import Floats
from apiplan._plant.workload import Workload
from apiplan._solve.dissertation.candidate import Candidate
from apiplan._solve.dissertation.construction.scheduler import Scheduler

#: Failures in a row after which levels fall, or Rise gives up.
PATIENCE = 2
#: The step of a level before a strategy has found a plan, and after.
COARSE_STEP, FINE_STEP = 0.5, 0.1
PLANS_PER_STRATEGY = 4
ATTEMPTS_PER_STRATEGY = 30
#: Dribble remembers the failures since this many decreases.
DRIBBLE_MEMORY = 4
#: Rise follows a Dribble whose best plan is at most this much further from the cost bound than the best of all.
RISE_MARGIN = 0.2
#: The product that failed most takes its turn earlier by this share of the horizon (χ in 6.7).
MOST_HASTE = 0.075

Attempts = Generator[Candidate, None, Floats | None]


class Strategies:
    """Each strategy yields the result of every attempt. The first two return the levels of their first success."""

    def __init__(self, scheduler: Scheduler, workload: Workload, random: np.random.Generator) -> None:
        self._scheduler, self._workload, self._random = scheduler, workload, random
        plant = scheduler.schedule.plant
        made = np.array([product.purchase is None for product in plant.instance.products], dtype=bool)
        self._lowest = -1.0 * (made & plant.tables.late_limit.any(axis=1))
        self._highest = 1.0 * (made & plant.tables.keep.any(axis=1))
        self._horizon_end = plant.tables.end
        self._best_cost = self._recent_cost = math.inf

    def attempts(self, cost_bound: Callable[[], float]) -> Iterator[Candidate]:
        """Curtain once, then Dribble without end, each followed by Rise where that promises something."""
        levels = yield from self.curtain()
        if levels is not None:
            yield from self.rise(levels)
        level = 1.0
        while True:
            self._recent_cost = math.inf
            levels = yield from self.dribble(level)
            level = max(0.0, level - COARSE_STEP) if levels is None else min(1.0, level + COARSE_STEP)
            bound = cost_bound()
            if levels is not None and self._recent_cost - bound <= (1 + RISE_MARGIN) * (self._best_cost - bound):
                yield from self.rise(levels)

    def curtain(self) -> Attempts:
        """Lowers the levels of all products together."""
        level, first, found, misses = 1.0, None, 0, 0
        failures = np.zeros_like(self._lowest)
        for _ in range(ATTEMPTS_PER_STRATEGY):
            levels = self._clipped(level)
            if (yield from self._attempt(levels, failures)):
                first, found, misses = levels if first is None else first, found + 1, 0
            elif (misses := misses + 1) == PATIENCE:
                if np.array_equal(levels, self._lowest):
                    break
                level, misses = level - (FINE_STEP if found else COARSE_STEP), 0
                failures[:] = 0
            if found == PLANS_PER_STRATEGY:
                break
        return first

    def dribble(self, level: float) -> Attempts:
        """Lowers the level of one product at a time, most likely one that caused failures and is still high."""
        levels, first, found, misses = self._clipped(level), None, 0, 0
        history = deque([np.zeros_like(levels)], maxlen=DRIBBLE_MEMORY)
        for _ in range(ATTEMPTS_PER_STRATEGY):
            if (yield from self._attempt(levels, history[-1], np.sum(history, axis=0))):
                first, found, misses = levels.copy() if first is None else first, found + 1, 0
            elif (misses := misses + 1) == PATIENCE:
                blame = self._blame(np.sum(history, axis=0))
                product = self._pick((levels > self._lowest) * (2 + levels) * (0.1 + blame) ** 2)
                if product is None:
                    break
                levels[product] = max(self._lowest[product], levels[product] - (FINE_STEP if found else COARSE_STEP))
                history.append(np.zeros_like(levels))
                misses = 0
            if found == PLANS_PER_STRATEGY:
                break
        return first

    def rise(self, levels: Floats) -> Iterator[Candidate]:
        """After each success raises the level of one product, most likely one that is low and caused no failure."""
        levels, failures, misses = levels.copy(), np.zeros_like(levels), 0
        for attempt in count(1):
            if (yield from self._attempt(levels, failures)):
                product = self._pick((levels < self._highest) * (2 - levels) * (1.1 - self._blame(failures)) ** 2)
                if product is None:
                    return
                levels[product] = min(self._highest[product], levels[product] + COARSE_STEP)
                failures[:], misses = 0, 0
            else:
                misses += 1
            if misses == 2 * PATIENCE or attempt == ATTEMPTS_PER_STRATEGY:
                return

    def _attempt(
        self, levels: Floats, failures: Floats, remembered: Floats | None = None
    ) -> Generator[Candidate, None, bool]:
        """Plans from nothing. A failure is added to `failures`; past ones make their products go first."""
        schedule = self._scheduler.schedule
        blame = self._blame(failures if remembered is None else remembered)
        haste = blame * MOST_HASTE * self._horizon_end
        schedule.load(())
        failed = self._scheduler.complete(levels, haste, self._random.lognormal(0.0, 0.6))
        candidate = Candidate.of(schedule)
        if failed is not None:
            failures[failed] += 1
        if not candidate.lateness:
            self._recent_cost = min(self._recent_cost, candidate.cost)
            self._best_cost = min(self._best_cost, candidate.cost)
        yield candidate
        return not candidate.lateness

    def _blame(self, failures: Floats) -> Floats:
        """From 0 to 1: the most failures of a product or of anything that goes into it."""
        if not failures.any():
            return failures.copy()
        blame: Floats = failures / failures.max()
        for product in self._workload.upstream_first:
            blame[product] = max([blame[product], *blame[self._workload.inputs[product]]])
        return blame

    def _clipped(self, level: float) -> Floats:
        levels: Floats = np.clip(level, self._lowest, self._highest)
        return levels

    def _pick(self, weights: Floats) -> int | None:
        return int(self._random.choice(len(weights), p=weights / weights.sum())) if weights.any() else None
