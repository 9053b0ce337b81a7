"""The best of some greedy plans, then a large neighbourhood search in which each thread solves its own models."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from random import Random
from threading import Event, Lock

from benchmarks.cpsat.cmo.bookings import Bookings
from benchmarks.cpsat.cmo.greedy import Policy, greedy
from benchmarks.cpsat.cmo.model import Model
from benchmarks.cpsat.cmo.neighbourhoods import KINDS, Freedoms
from benchmarks.cpsat.cmo.plan import Plan, Sales
from benchmarks.cpsat.cmo.plant import Plant
from benchmarks.cpsat.solver import Solver

MODEL_SECONDS = 0.25
#: The share of the time that goes to greedy plans.
GREEDY_SHARE = 0.12


class Search:
    def __init__(self, plant: Plant, deadline: float, listener: Callable[[Plan], None]) -> None:
        """The deadline is on the monotonic clock. The listener hears of each better feasible plan."""
        self._plant, self._deadline, self._listener = plant, deadline, listener
        self._greedy_until = deadline - (1 - GREEDY_SHARE) * (deadline - time.monotonic())
        nothing = {route: Sales(lost={k: q for k, q in enumerate(route.demand) if q}) for route in plant.routes}
        self._current = Plan(plant, [], nothing)
        self._best: Plan | None = None
        self._sizes = [1.0] * len(KINDS)
        self._lock, self._stop = Lock(), Event()

    def run(self, threads: int, seed: int) -> Plan | None:
        random = Random(seed)
        solvers = [Solver(Random(random.random()), self._deadline) for _ in range(threads)]
        with ThreadPoolExecutor(threads) as pool:
            try:
                list(pool.map(self._work, solvers))
            finally:
                self._stop.set()
        return self._best

    def _work(self, solver: Solver) -> None:
        """Each kind of neighbourhood grows while its models are solved in time, and shrinks while they are not."""
        plan = self._first_plan(solver)
        while self._before(self._deadline):
            plan, kind = self._offer(plan), solver.random.randrange(len(KINDS))
            found = self._improved(plan, KINDS[kind](plan, solver.random, self._sizes[kind]), solver)
            plan = _merged(plan, found, self._current)
            self._sizes[kind] = max(0.3, min(3, self._sizes[kind] * (1.1 if solver.finished else 0.9)))
        self._offer(plan)

    def _first_plan(self, solver: Solver) -> Plan:
        """The policy of one route at a time is drawn anew, and kept unless the plan gets dearer."""
        random, routes = solver.random, self._plant.routes
        policies = {route: Policy.drawn(random) for route in routes}
        plan = self._current
        while self._before(self._greedy_until):
            trial = policies | {random.choice(routes): Policy.drawn(random)}
            found = greedy(self._plant, trial)
            if found.workable and found.cost <= plan.cost:
                self._offer(plan := found)
            if plan is found or not plan.campaigns:
                policies = trial
        return plan

    def _before(self, deadline: float) -> bool:
        return time.monotonic() < deadline and not self._stop.is_set()

    def _improved(self, plan: Plan, freedoms: Freedoms, solver: Solver) -> Plan:
        model = Model(plan, freedoms)
        if start := solver.solve(model.model, MODEL_SECONDS, 0, fix_variables_to_their_hinted_value=True):
            model.hint(start)
        solution = solver.solve(model.model, MODEL_SECONDS, 0)
        found = plan if solution is None else model.plan(solution)
        return found if found.workable and found.cost <= plan.cost else plan

    def _offer(self, plan: Plan) -> Plan:
        """Returns the cheapest plan of any thread."""
        with self._lock:
            if plan.cost <= self._current.cost:
                self._current = plan
            if plan.complete and (self._best is None or plan.cost < self._best.cost - 1e-6):
                self._best = plan
                self._listener(plan)
            return self._current


def _merged(base: Plan, own: Plan, other: Plan) -> Plan:
    """The other thread's plan with the routes that this one has changed, if that fits and is cheaper than its own."""
    if other is base or own is base:
        return own
    changed = {campaign.stage for campaign in set(base.campaigns) ^ set(own.campaigns)}
    routes = [route for route in base.plant.routes if changed.intersection(route.stages)]
    stages = {stage for route in routes for stage in route.stages}
    campaigns = [c for c in own.campaigns if c.stage in stages] + [c for c in other.campaigns if c.stage not in stages]
    both = Plan(base.plant, campaigns, other.sales | {route: own.sales[route] for route in routes})
    return both if both.cost < own.cost and Bookings(base.plant).admit(both.campaigns) else own
