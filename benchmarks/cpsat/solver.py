"""CP-SAT as set up for many small models: one worker, little presolve, and the whole relaxation from the start.

On a sample of 30 neighbourhood models, this takes about a third less processor time than the default relaxation and
cuts, and gains as much or more. Going without presolve, or with another branching rule, brings no clear gain.
"""

import time
from random import Random

from ortools.sat.python import cp_model


class Solver:
    """For one thread. The deadline is on the monotonic clock."""

    def __init__(self, random: Random, deadline: float) -> None:
        self.random, self.deadline = random, deadline
        #: Whether the last solve ended before its time was up.
        self.finished = False

    def solve(
        self, model: cp_model.CpModel, seconds: float, gap: float, **settings: object
    ) -> cp_model.CpSolver | None:
        """Stops within `gap` of the optimum, in money. None where it finds no solution. `settings` are CP-SAT's own."""
        solver = cp_model.CpSolver()
        parameters = solver.parameters
        parameters.num_workers = 1
        parameters.random_seed = self.random.randrange(2**31)
        parameters.max_time_in_seconds = max(0.0, min(seconds, self.deadline - time.monotonic()))
        parameters.absolute_gap_limit = gap
        parameters.catch_sigint_signal = False
        parameters.max_presolve_iterations = 1
        parameters.cp_model_probing_level = 0
        parameters.symmetry_level = 0
        parameters.linearization_level = 2
        parameters.add_lp_constraints_lazily = False
        parameters.cut_level = 0
        for name, value in settings.items():
            setattr(parameters, name, value)
        status = solver.solve(model)
        self.finished = status == cp_model.OPTIMAL
        return solver if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
