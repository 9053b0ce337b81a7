"""Runs the shifting MILP over a plan, a slice of its jobs at a time."""

from collections.abc import Iterator

from apiplan._plant.plant import Plant
from apiplan._solve.budget import Budget
from apiplan._solve.jobs import Jobs, Orders
from apiplan._solve.milp.program import StoppedError
from apiplan._solve.milp.shifting.layout import Layout
from apiplan._solve.milp.shifting.model import ShiftingModel
from apiplan._solve.milp.solver import Solver, Status

#: Jobs that move at once, and how many of them the next slice shares. Larger programs gain less in a second.
SLICE, OVERLAP = 24, 6
#: How far a job may move in a sliced plan, in mean durations of a job. A plan that is one slice has no such limit.
REACH = 0.5
#: The work that a program is charged for each constraint. It gets a node for as much of the work that is left.
WORK_PER_ROW = 10

_OPTIONS = {
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_feasibility_tolerance": 1e-9,  # with the usual one, a draw can count as both before and after a moment
}


class Shifter:
    """Holds a feasible plan, and proposes cheaper ones. The caller judges each, and says so if it keeps one."""

    def __init__(self, plant: Plant, solver: Solver, budget: Budget, jobs: Jobs, orders: Orders) -> None:
        self._plant, self._solver, self._budget = plant, solver, budget
        self.jobs, self.orders = jobs, orders
        self.solved = self.crashed = False

    def proposals(self) -> Iterator[tuple[Jobs, Orders]]:
        count = len(self.jobs)
        slices = [
            range(first, min(first + SLICE, count)) for first in range(0, max(1, count - OVERLAP), SLICE - OVERLAP)
        ]
        for free in slices if count else ():
            if self._budget.exhausted or self._solver.stopped() or self.crashed:
                return
            try:
                proposal = self._solve(free)
            except StoppedError:
                return
            if proposal is not None:
                yield proposal

    def keep(self, proposal: tuple[Jobs, Orders]) -> None:
        self.jobs, self.orders = proposal

    def _solve(self, free: range) -> tuple[Jobs, Orders] | None:
        layout = Layout(self._plant, self.jobs)
        reach = self._plant.tables.end
        if len(free) < len(self.jobs):
            reach = REACH * sum(layout.lengths[job] + layout.patterns[job].tail for job in free) / len(free)
        model = ShiftingModel(layout, self.orders, free, reach, self._solver.stopped)
        program = model.program
        self._budget.charge(WORK_PER_ROW * (len(program.senses) + 100))
        nodes = min(max(1, (self._budget.limit - self._budget.work) // WORK_PER_ROW), 2**30)
        found = self._solver.solve(program, nodes=nodes, start=model.now, options=_OPTIONS, absolute_gap=1e-4)
        self.crashed = found.status is Status.CRASHED
        self.solved |= found.status in (Status.OPTIMAL, Status.INFEASIBLE) or found.values is not None
        if found.values is None or found.objective >= model.cost_now - 1e-6:
            return None
        if any(program.integer):  # integers that are nearly whole would leave the times a little off
            found = self._solver.solve_rounded(program, found)
        return None if found.values is None else model.read(found)
