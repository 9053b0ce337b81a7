"""The best of some first plans, then a large neighbourhood search in which each thread solves its own models."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from random import Random
from threading import Event, Lock

from benchmarks.cpsat import buckets
from benchmarks.cpsat.greedy import Greedy
from benchmarks.cpsat.model import Model
from benchmarks.cpsat.neighbourhoods import KINDS, Neighbourhood
from benchmarks.cpsat.plan import Change, Plan
from benchmarks.cpsat.plant import Plant
from benchmarks.cpsat.solver import Solver

#: The shares of the time that go to greedy plans or, where they apply, to bucket models.
GREEDY_SHARE, BUCKET_SHARE = 0.07, 0.3
BUCKET_SECONDS, MODEL_SECONDS = 0.7, 0.09
#: A model counts as solved within this share of the plan's cost.
GAP = 1e-6
#: After this many models without a gain, the search goes on from the next bucket plan, if there is one.
PATIENCE = 25


class Search:
    def __init__(self, plant: Plant, deadline: float, listener: Callable[[Plan], None]) -> None:
        """The deadline is on the monotonic clock. The listener hears of each better feasible plan."""
        self.plant, self.deadline, self.listener = plant, deadline, listener
        self.current = Plan(plant, [])
        self.best: Plan | None = None
        self._sizes = [5.0] * len(KINDS)
        self._reserves: dict[int, Plan] = {}
        self._failures = 0
        self._lock, self._stop = Lock(), Event()

    def run(self, threads: int, seed: int) -> Plan | None:
        random, began = Random(seed), time.monotonic()
        solvers = [Solver(Random(random.random()), self.deadline) for _ in range(threads)]
        seconds, bucketed = self.deadline - began, buckets.applies(self.plant)
        self._offer(self.current)
        with ThreadPoolExecutor(threads) as pool:
            try:
                self._start_greedily(random, began + GREEDY_SHARE * seconds / (4 if bucketed else 1))
                if bucketed:
                    list(pool.map(self._start_from_buckets, solvers, [began + BUCKET_SHARE * seconds] * threads))
                self._reserves.pop(round(self.current.score), None)
                self.current = self.current.in_time_order()
                list(pool.map(self._improve, solvers))
            finally:
                self._stop.set()
        return self.best

    def _before(self, deadline: float) -> bool:
        return time.monotonic() < deadline and not self._stop.is_set()

    def _offer(self, plan: Plan | None) -> None:
        if plan is None or not plan.workable:
            return
        if plan.score <= self.current.score:
            self.current = plan
        if not plan.breach_cost and (self.best is None or plan.cost < self.best.cost - 1e-6):
            self.best = plan
            self.listener(plan)

    def _start_greedily(self, random: Random, until: float) -> None:
        while self._before(until):
            self._offer(Greedy(self.plant, random).plan())

    def _start_from_buckets(self, solver: Solver, until: float) -> None:
        """Each solution has its start times set by the interval model, in the same sequence, before it competes."""
        while self._before(until):
            lots = buckets.Buckets(self.plant, solver.random)
            solution = solver.solve(lots.model, BUCKET_SECONDS, 0)
            if solution is None or not (packed := lots.plan(solution)).workable:
                continue
            neighbourhood = Neighbourhood(packed, solver.random)
            neighbourhood.slide()
            plan = packed.changed(self._solve(neighbourhood, solver)) or packed
            with self._lock:
                self._offer(plan)
                self._reserves[round(plan.score)] = plan

    def _improve(self, solver: Solver) -> None:
        """Each kind of neighbourhood grows while its models are solved in time, and shrinks while they are not."""
        while self._before(self.deadline):
            kind = solver.random.randrange(len(KINDS))
            neighbourhood = Neighbourhood(self.current, solver.random)
            KINDS[kind](neighbourhood, round(self._sizes[kind]))
            changes = self._solve(neighbourhood, solver)
            with self._lock:
                size = self._sizes[kind] * (1.06 if solver.finished else 0.9)
                self._sizes[kind] = max(2.0, min(size, len(self.current.campaigns)))
                self._accept(changes)

    def _accept(self, changes: list[Change]) -> None:
        before = self.current.score
        if changes:
            self._offer(self.current.changed(changes))
        self._failures = 0 if self.current.score < before - GAP * abs(before) else self._failures + 1
        if self._failures >= PATIENCE and self._reserves:
            self.current, self._failures = self._reserves.pop(min(self._reserves)), 0

    def _solve(self, neighbourhood: Neighbourhood, solver: Solver) -> list[Change]:
        model = Model(neighbourhood.plan, neighbourhood.freedoms)
        solution = solver.solve(model.model, MODEL_SECONDS, GAP * abs(neighbourhood.plan.cost))
        return [] if solution is None else model.changes(solution)
