"""What one thread of a search works with."""

import math

import numpy as np

from apiplan._plant.plant import Plant
from apiplan._plant.workload import Workload
from apiplan._solve.budget import Budget
from apiplan._solve.dissertation.candidate import Candidate
from apiplan._solve.dissertation.construction.repair import load_repaired
from apiplan._solve.dissertation.construction.scheduler import Scheduler
from apiplan._solve.dissertation.schedule import Schedule
from apiplan._solve.incumbent import Incumbent
from apiplan._solve.jobs import Jobs
from apiplan._solve.milp.solver import Solver


class Worker:
    def __init__(
        self, index: int, plant: Plant, workload: Workload, budget: Budget, seed: int, incumbent: Incumbent
    ) -> None:
        self.index, self.plant, self.workload, self.budget, self.incumbent = index, plant, workload, budget, incumbent
        self.random = np.random.default_rng([seed, index])
        self.schedule = Schedule(plant, budget, int(self.random.integers(2**63)))
        self.scheduler = Scheduler(self.schedule, workload)
        self.solver = Solver(budget.is_stopped)
        #: Whether a store overflows without any job. A schedule that overflows may then be the best there is.
        self._overflows_anyway = plant.has_limits and self.schedule.score()[0] == math.inf
        #: The lateness and cost of the best schedule that this thread has had.
        self.best = (math.inf, math.inf)

    def publish(self) -> None:
        """Offers the schedule to the search, if it is the best that this thread has had."""
        score = self.schedule.score()
        if score[0] == math.inf and self._overflows_anyway:
            self.incumbent.take(self.schedule.snapshot(), self.index)
        elif score < self.best and score[0] < math.inf:
            self.best = score
            if self.incumbent.may_accept(*score):
                self.incumbent.take(self.schedule.snapshot(), self.index)

    def adopt(self, jobs: Jobs) -> Candidate:
        """Loads the jobs of a given plan, mends what cannot be run, and plans for the demand that is then unmet."""
        load_repaired(self.scheduler, jobs)
        if self.schedule.score()[0]:
            products = self.plant.product_count
            self.scheduler.complete(np.full(products, -1.0), np.zeros(products), 1.0)
        candidate = Candidate.of(self.schedule)
        if not (candidate.lateness and self.budget.exhausted):  # half a repair is worse than none
            self.publish()
        return candidate
