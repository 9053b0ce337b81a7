"""What is proven beside a search: a lower bound if it is asked for, and shortfalls while no plan is feasible."""

import math
import time
from collections.abc import Callable

from apiplan._model import Evaluation
from apiplan._model.exact_report import ExactReport
from apiplan._model.inspection import Shortfall
from apiplan._model.result import Outcome, StopReason
from apiplan._plant.plant import Plant
from apiplan._solve.incumbent import Incumbent
from apiplan._solve.log import log
from apiplan._solve.milp.bound.search import find_bound
from apiplan._solve.milp.inspection.shortfalls import proven_shortfalls
from apiplan._solve.milp.rules import PROOFS, unmodelled_rules
from apiplan._solve.milp.solver import Solver
from apiplan._solve.options import Options
from apiplan._solve.team import Team

#: Without a feasible plan after this many seconds, or this share of the time limit, the search for a proof begins.
PATIENCE_SECONDS, PATIENCE_SHARE = 1.0, 0.15
#: For each stage of the bound, under a work limit.
BOUND_NODES = 50


class Proofs:
    def __init__(self, plant: Callable[[], Plant], options: Options, team: Team, incumbent: Incumbent) -> None:
        """`plant` is called only when there is something to prove."""
        self._plant, self._options, self._team, self._incumbent = plant, options, team, incumbent
        self._bounds: list[float] = []
        self.shortfalls: tuple[Shortfall, ...] = ()
        self.exact: ExactReport | None = None

    def run(self) -> None:
        """The body of a thread. It waits for the first feasible plan, so as not to delay it."""
        patience = min(PATIENCE_SECONDS, PATIENCE_SHARE * self._options.time_limit)
        while not self._has_plan() and self._team.is_working() and self._team.seconds < patience:
            time.sleep(0.01)
        if (self._has_plan() and not self._options.bound) or unmodelled_rules(plant := self._plant(), PROOFS):
            return
        if not self._has_plan():
            with Solver(lambda: self._team.is_stopped() or self._has_plan()) as solver:
                self.shortfalls = proven_shortfalls(plant, solver)
        if self._options.bound and self.shortfalls:
            self.raise_bound(math.inf)
        elif self._options.bound:
            nodes = None if self._options.work_limit is None else BOUND_NODES
            with Solver(self._is_done) as solver:
                find_bound(plant, solver, nodes=nodes, report=self.raise_bound)
                solver.warn_of_failure("the bound may be weak")
            if self._options.work_limit is None and self.outcome(self._incumbent.best.evaluation) is Outcome.OPTIMAL:
                self._team.signal(StopReason.FINISHED)

    def raise_bound(self, bound: float) -> None:
        self._bounds.append(bound)
        log.info("better_bound", lower_bound=bound)

    def bound(self, evaluation: Evaluation) -> float | None:
        """The best bound. One that a feasible plan is clearly below can only come from the solver's rounding."""
        if not evaluation.feasible:
            return max(self._bounds, default=None)
        cost = evaluation.total_cost
        return max((min(bound, cost) for bound in self._bounds if bound <= cost + _tolerance(cost)), default=None)

    def outcome(self, evaluation: Evaluation) -> Outcome:
        exact = self.exact is not None and self.exact.solved and not self.exact.limiting
        bound, cost = self.bound(evaluation), evaluation.total_cost
        if not evaluation.feasible:
            return Outcome.INFEASIBLE if self.shortfalls or bound == math.inf or exact else Outcome.UNKNOWN
        closed = bound is not None and cost - bound <= _tolerance(cost)
        return Outcome.OPTIMAL if exact or closed else Outcome.FEASIBLE

    def _has_plan(self) -> bool:
        return self._incumbent.best.evaluation.feasible

    def _is_done(self) -> bool:
        if self._options.work_limit is None and self._options.method == "exact" and not self._team.is_working():
            return True
        return self._team.is_stopped()


def _tolerance(cost: float) -> float:
    return 1e-6 + 1e-7 * abs(cost)
