"""Asks the solver for a bound that is to serve as a proof."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from apiplan._solve.milp.program import Program
from apiplan._solve.milp.solver import Solution, Solver, Status

#: The relaxations leave slack of about 1e-6. With its own tolerance that large, HiGHS cuts off feasible solutions.
_STRICT = {"mip_feasibility_tolerance": 1e-9}
_SIMPLEX = {"simplex_dual_edge_weight_strategy": 1, "simplex_scale_strategy": 4}
_NO_HEURISTICS = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
#: The share of a bound that is given up for the solver's own tolerances.
_ROUNDING = 1e-7
#: Linear programs with more constraints are solved about twice as fast from the interior.
_MANY_ROWS = 4_000


def prove(
    solver: Solver, program: Program, nodes: int | None, listener: Callable[[float], None] | None = None
) -> Solution:
    """Without `nodes`, integers are relaxed. `listener` hears of finite bounds while the solver runs."""
    if not _is_well_scaled(program):
        return Solution()

    def lowered(bound: float) -> float:
        return bound - _ROUNDING * (abs(bound - program.constant) + 1) if math.isfinite(bound) else bound

    def heard(solution: Solution) -> None:
        if listener is not None and math.isfinite(solution.bound):
            listener(lowered(solution.bound))

    options: dict[str, bool | int | float | str] = {**_STRICT, **_SIMPLEX, **_NO_HEURISTICS}
    solve = partial(solver.solve, program, nodes=nodes, relaxed=nodes is None, relative_gap=1e-6, listener=heard)
    solution = solve(options=options, interior_point=nodes is None and len(program.senses) > _MANY_ROWS)
    if solution.status is Status.INFEASIBLE:  # a verdict of such weight must not rest on presolve's rounding
        solution = solve(options=options | {"presolve": "off"})
    return replace(solution, bound=lowered(solution.bound))


def _is_well_scaled(program: Program) -> bool:
    """The solver would drop tiny factors and take huge numbers for infinite, and so solve another program."""
    factors, numbers = np.abs(program.factors), np.abs(np.concatenate((program.cost, program.limits)))
    return bool(np.all((factors > 2e-9) & (factors < 1e10)) and np.all(numbers < 1e15))
