"""Solves the exact model, and trusts the solver only as far as the evaluator agrees."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from apiplan._check.evaluation import evaluate
from apiplan._model import Plan
from apiplan._plant.plant import Plant
from apiplan._solve.milp.exact.excess import excess_cost
from apiplan._solve.milp.exact.model import ExactModel
from apiplan._solve.milp.exact.outcome import ExactRun
from apiplan._solve.milp.exact.size import check_size, network_of
from apiplan._solve.milp.program import StoppedError
from apiplan._solve.milp.solver import Solution, Solver, Status

#: A binary that is off by this much, times the horizon, stays well inside `Network.margin`.
_OPTIONS = {"mip_feasibility_tolerance": 1e-7}
#: For finding the values that a given plan leaves open.
_START_NODES = 50


def solve_exactly(
    plant: Plant,
    solver: Solver,
    limits: Mapping[str, int],
    *,
    start: Plan | None,
    nodes: int | None,
    found: Callable[[Plan], None],
    bounded: Callable[[float], None],
) -> ExactRun:
    """Searches the plans within the limits until a proof, `nodes` nodes, a stop or a crash.

    `found` gets each feasible plan that is cheaper than `start` and than those before it. `bounded` gets rising
    bounds, and only such as hold for all plans. An infeasible `start` is ignored.
    """
    check_size(plant, limits)
    search = _Search(plant, solver, dict(limits), found, bounded)
    status = Status.UNKNOWN
    with search.second_solver, suppress(StoppedError):
        status = search.run(start, nodes)
    return search.outcome(status)


class _Search:
    _model: ExactModel

    def __init__(
        self,
        plant: Plant,
        solver: Solver,
        limits: dict[str, int],
        found: Callable[[Plan], None],
        bounded: Callable[[float], None],
    ) -> None:
        self._plant, self._solver, self._limits, self._found, self._bounded = plant, solver, limits, found, bounded
        self._network = network = network_of(plant)
        #: Mends a solution while the first solver is busy. It starts a process only if that is ever needed.
        self.second_solver = Solver(solver.stopped)
        self._plan: Plan | None = None
        self._objective = math.inf
        #: Of `_plan`; of the cheapest plan known within the limits; of the cheapest known at all.
        self._cost = self._best_within = self._best = math.inf
        self._bound = self._told = -math.inf
        self._last_seen: Sequence[float] | None = None
        #: By process: the least cost of a plan with more campaigns than its limit. Infinite where no more fit.
        self._excess_costs = [
            math.inf if limits[process.id] >= reach.campaigns else -math.inf
            for process, reach in zip(network.processes, network.reaches, strict=True)
        ]

    def run(self, start: Plan | None, nodes: int | None) -> Status:
        start = self._note_start(start)
        self._model = ExactModel(self._network, self._limits, self._solver.stopped)
        for index, process in enumerate(self._network.processes):
            if self._excess_costs[index] < math.inf:
                self._excess_costs[index] = excess_cost(self._network, self._solver, index, self._limits[process.id])
        values = None if start is None else self._complete(start)
        solution = self._solver.solve(
            self._model.program, nodes=nodes, start=values, options=_OPTIONS, listener=self._hear
        )
        self._hear(solution)
        if solution.values is not None and solution.status is not Status.CRASHED:
            self._offer(self._solver.solve_rounded(self._model.program, solution))
        return solution.status

    def outcome(self, status: Status) -> ExactRun:
        unproven = status is Status.OPTIMAL and not self._bound >= self._cost - _slack(self._cost)
        if unproven or (self._is_refuted() and status is not Status.CRASHED):
            status = Status.UNKNOWN
        if status is Status.INFEASIBLE and self._best < math.inf and not self._limiting():
            status = Status.OPTIMAL  # the start, though it is outside the limits
        self._tell_bound()
        return ExactRun(
            status=status,
            limits=self._limits,
            limiting=self._limiting(),
            plan=self._plan,
            objective=self._objective,
            bound=self._trusted_bound(),
            start_is_better=self._best < self._best_within,
        )

    def _note_start(self, start: Plan | None) -> Plan | None:
        """The plan, if the solver can begin with it."""
        if start is None or not (evaluation := evaluate(self._plant.instance, start)).feasible:
            return None
        self._best = evaluation.total_cost
        counts = Counter(campaign.process for campaign in start.campaigns)
        if any(count > self._limits[process] for process, count in counts.items()):
            return None
        self._best_within = self._best
        return start

    def _complete(self, start: Plan) -> Sequence[float] | None:
        """Values for all variables. The plan's times may be too close for the model's margin, and are then let go."""
        if (placement := self._model.placement(start)) is None:
            return None
        for fixed in (placement.sizes_and_order + placement.starts, placement.sizes_and_order):
            solution = self._solver.solve(self._model.program, nodes=_START_NODES, fixed=fixed, options=_OPTIONS)
            if solution.values is not None:
                self._offer(solution)
                return solution.values
        return None

    def _hear(self, solution: Solution) -> None:
        if solution.values is not None and solution.values is not self._last_seen:
            self._last_seen = solution.values
            if not self._offer(solution):
                self._offer(self.second_solver.solve_rounded(self._model.program, solution))
        self._bound = max(self._bound, solution.bound)
        self._tell_bound()

    def _offer(self, solution: Solution) -> bool:
        """Whether the evaluator accepts the solution's plan."""
        if solution.values is None:
            return False
        plan = self._model.plan(solution)
        evaluation = evaluate(self._plant.instance, plan)
        if not evaluation.feasible:
            return False
        cost, noise = evaluation.total_cost, _noise(evaluation.total_cost)
        if cost <= self._cost + noise:
            self._plan, self._cost, self._objective = plan, cost, solution.objective
        self._best_within = min(self._best_within, cost)
        if cost < self._best - noise:
            self._best = cost
            self._found(plan)
        return cost <= solution.objective + _slack(cost)

    def _limiting(self) -> tuple[str, ...]:
        pairs = zip(self._network.processes, self._excess_costs, strict=True)
        return tuple(process.id for process, cost in pairs if cost < self._best - _noise(self._best))

    def _is_refuted(self) -> bool:
        """Whether a known plan beats the solver's bound by more than rounding and the margin explain."""
        return self._bound > self._best_within + _slack(self._best_within)

    def _trusted_bound(self) -> float:
        return -math.inf if self._is_refuted() else min(self._bound, self._best)

    def _tell_bound(self) -> None:
        bound = self._trusted_bound()
        if self._told < bound < math.inf and not self._limiting():
            self._told = bound
            self._bounded(bound)


def _slack(cost: float) -> float:
    """Costs this close count as the same in a proof."""
    return 1e-3 + 1e-5 * abs(cost) if math.isfinite(cost) else 0.0


def _noise(cost: float) -> float:
    return 1e-6 + 1e-9 * abs(cost) if math.isfinite(cost) else 0.0
