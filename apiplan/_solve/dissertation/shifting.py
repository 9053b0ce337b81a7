"""The shifting MILP as a stage of a search."""

import time

from apiplan._solve.dissertation.candidate import Candidate
from apiplan._solve.dissertation.worker import Worker
from apiplan._solve.jobs import plan_of
from apiplan._solve.log import log
from apiplan._solve.milp.shifting.passes import Shifter

#: After this many crashes of the solver, a thread goes on without it.
MAX_CRASHES = 2


class ShiftingStage:
    """Each proposal is judged by the evaluator, and kept only if it is feasible and cheaper."""

    def __init__(self, worker: Worker) -> None:
        self._worker = worker
        self._crashes = 0

    def __call__(self, candidate: Candidate) -> Candidate:
        worker = self._worker
        if candidate.lateness or worker.budget.exhausted or self._crashes == MAX_CRASHES:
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
        log.info("shifted", gain=candidate.cost - cost, seconds=time.monotonic() - began, crashed=shifter.crashed)
        worker.schedule.load(shifter.jobs)
        return min(candidate, Candidate.of(worker.schedule))
