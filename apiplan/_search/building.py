"""The plans from which annealings start, as the Scheduler builds them."""

from collections.abc import Callable

import numpy as np

from apiplan._annealing.furnace import Draft, Furnace
from apiplan._annealing.genes import genes_of
from apiplan._construction import strategies
from apiplan._construction.precedence import Precedence
from apiplan._core.jobs import Jobs
from apiplan._search.worker import Worker

#: Further plans that are built while none is feasible, and the share of the budget that they may take.
FIRST_PLANS, FIRST_SHARE = 10, 0.1
#: The same for those with another order of products, where there are limits. They differ so much that half of
#: that share is spent even once one is feasible.
ORDERED_PLANS, ORDERED_SHARE = 25, 0.4


class Builder:
    def __init__(self, worker: Worker, furnace: Furnace) -> None:
        self._worker, self._furnace = worker, furnace
        self._precedence = Precedence(worker.plant)

    @property
    def is_rugged(self) -> bool:
        """Whether storage limits or shelf lives have made a plan fail."""
        return self._precedence.has_failed

    def derive(self, jobs: Jobs) -> Draft:
        return self._furnace.load(genes_of(self._worker.plant, jobs), derive=True)

    def construct(self) -> Draft:
        worker, precedence = self._worker, self._precedence
        worker.schedule.load(())
        worker.scheduler.complete(precedence.levels, precedence.haste, worker.random.lognormal(-0.3, 0.5))
        if precedence.holds_back and not worker.schedule.score()[0]:  # annealing is slow to win safety stock back
            worker.scheduler.complete(np.ones_like(precedence.haste), precedence.haste, 1.0)
        worker.publish()
        draft = self.derive(worker.schedule.snapshot())
        precedence.learn(self._furnace.annealer.failing_products)
        return draft

    def first_plan(self, is_within: Callable[[float], bool]) -> Draft:
        """The best of a few. `is_within` says whether less than a share of the budget is spent.

        If none is feasible, the strategies look for one that the caller can have meanwhile. They give up safety stock
        and punctuality, which annealing is slow to win back, so it does not begin there.
        """
        worker, best = self._worker, self.construct()
        for _ in range(ORDERED_PLANS if worker.plant.has_limits else 0):
            share = ORDERED_SHARE if best.fault else ORDERED_SHARE / 2
            if (best.fault or self.is_rugged) and is_within(share) and not worker.budget.exhausted:
                best = min(best, self.construct(), key=lambda draft: draft.score)
        attempts = strategies.Strategies(worker.scheduler, worker.workload, worker.random).attempts()
        for turn in range(FIRST_PLANS):
            if not (best.fault and worker.best[0] and is_within(FIRST_SHARE)) or worker.budget.exhausted:
                break
            candidate = next(attempts)
            worker.publish()
            if turn < strategies.PATIENCE:  # these still keep all safety stock
                draft = self.derive(candidate.jobs)
                best = draft if draft.is_better_than(best) else best
        return best
