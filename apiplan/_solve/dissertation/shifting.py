"""The shifting MILP as a stage of a search."""

import time

from apiplan._solve.dissertation.candidate import Candidate
from apiplan._solve.dissertation.worker import Worker
from apiplan._solve.jobs import plan_of
from apiplan._solve.log import log
from apiplan._solve.milp.rules import unmodelled_rules
from apiplan._solve.milp.shifting.passes import Shifter

#: After this many crashes of the solver, a thread goes on without it.
MAX_CRASHES = 2
#: Plans with more batches are left alone, since each draw can need variables of its own.
MAX_BATCHES = 100_000

TOO_SHORT = "the search ended before its turn"


class ShiftingStage:
    """Each proposal is judged by the evaluator, and kept only if it is feasible and cheaper."""

    def __init__(self, worker: Worker) -> None:
        self._worker = worker
        self._rules = unmodelled_rules(worker.plant)
        self._crashes = 0
        self._has_run = self._too_large = False

    def why_left_out(self) -> str:
        """Empty if it has run."""
        reasons = {
            "": self._has_run,
            f"it cannot plan with {self._rules}": self._rules,
            "the solver failed": self._crashes,
            f"the plan has more than {MAX_BATCHES:,} batches": self._too_large,
            "it needs a feasible plan": self._worker.best[0] > 0,
        }
        return next((reason for reason, holds in reasons.items() if holds), TOO_SHORT)

    def __call__(self, candidate: Candidate) -> Candidate:
        worker = self._worker
        if self._rules or candidate.lateness or worker.budget.exhausted or self._crashes == MAX_CRASHES:
            return candidate
        if sum(batches for _, _, batches, _ in candidate.jobs) > MAX_BATCHES:
            self._too_large = True
            return candidate
        began, cost = time.monotonic(), candidate.cost
        worker.schedule.load(candidate.jobs)
        shifter = Shifter(worker.plant, worker.solver, worker.budget, candidate.jobs, worker.schedule.orders())
        for proposal in shifter.proposals():
            evaluation = worker.incumbent.offer(plan_of(worker.plant, *proposal), worker.index).evaluation
            if evaluation.feasible and evaluation.total_cost < cost:
                cost = evaluation.total_cost
                shifter.keep(proposal)
        self._crashes += shifter.crashed
        self._has_run |= shifter.solved or not candidate.jobs
        log.info("shifted", gain=candidate.cost - cost, seconds=time.monotonic() - began, crashed=shifter.crashed)
        worker.schedule.load(shifter.jobs)
        return min(candidate, Candidate.of(worker.schedule))
