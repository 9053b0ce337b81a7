"""The plans from which annealings start, as the Scheduler builds them.

A plan has trouble if it is infeasible, or if backlog and missing stock cost more than its campaigns' set-ups. Annealing
is slow to undo that on a loaded plant, so several plans are then built, and each learns from those before it.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from apiplan._solve.annealing.furnace import Draft, Furnace
from apiplan._solve.annealing.genes import genes_of
from apiplan._solve.annealing.outlook import Outlook
from apiplan._solve.dissertation.construction import strategies
from apiplan._solve.dissertation.construction.guide import Guide
from apiplan._solve.dissertation.worker import Worker
from apiplan._solve.jobs import Jobs

#: Further first plans while the best has trouble, and the share of the budget that they may take.
GUIDED_PLANS, GUIDED_SHARE = 25, 0.35
#: The same for the strategies' plans while none is feasible. The share includes the one above.
FALLBACK_PLANS, FALLBACK_SHARE = 10, 0.45
#: Further plans for the start of a trial while the best has trouble: as a rule, and where limits have made one fail.
RESTARTS, RUGGED_RESTARTS = 2, 5
#: Plans are ranked as if a fault of 1 cost so many set-ups. With limits, any fault outweighs cost.
FAULT_PRICE = 300
#: The orders in which a schedule is tried (see `genes_of`), until one adds no fault and less than so many set-ups.
PIVOTS, SLIGHT_LOSS = (0.0, 0.5, 1.0), 30


class _Built(NamedTuple):
    rank: tuple[float, float]
    has_trouble: bool
    draft: Draft


class Builder:
    def __init__(self, worker: Worker, furnace: Furnace, outlook: Outlook) -> None:
        self._worker, self._furnace, self._outlook = worker, furnace, outlook
        self.guide = Guide(worker.plant, worker.workload.lead_times(), worker.random)
        self._best_rank, self._scale = (math.inf, math.inf), 0.0

    def derive(self, jobs: Jobs) -> Draft:
        return self._furnace.load(genes_of(self._worker.plant, jobs), derive=True)

    def derive_schedule(self) -> Draft:
        """Loads the worker's schedule into the furnace. Overlapping campaigns may fit in one order and not another."""
        worker, drafts = self._worker, []
        jobs, (lateness, cost) = worker.schedule.snapshot(), worker.schedule.score()
        for pivot in PIVOTS:
            draft = self._furnace.load(genes_of(worker.plant, jobs, pivot), derive=True)
            self._scale = self._scale or self._outlook.scale(draft.jobs, draft.cost)
            if (lateness or not draft.fault) and draft.cost <= cost + SLIGHT_LOSS * self._scale:
                return draft
            drafts.append(draft)
        return self._furnace.load(min(drafts, key=self._rank).genes)

    def construct(self) -> Draft:
        return self._build().draft

    def start_of_trial(self) -> Draft:
        if self.guide.is_rugged:
            return self._best_of(RUGGED_RESTARTS, lambda best: best.draft.fault > 0).draft
        return self._best_of(RESTARTS, lambda best: best.has_trouble).draft

    def first_plan(self, is_within: Callable[[float], bool]) -> Draft:
        """`is_within` says whether less than a share of the budget is spent.

        If no plan is feasible, the strategies look for one that the caller can have meanwhile. They give up safety
        stock and punctuality, which annealing is slow to win back, so it does not begin there.
        """
        worker = self._worker

        def wants_more(best: _Built) -> bool:
            if self.guide.is_rugged and not best.draft.fault:  # such plans differ much even without trouble
                return is_within(GUIDED_SHARE / 2)
            return best.has_trouble and is_within(GUIDED_SHARE)

        best = self._best_of(GUIDED_PLANS, wants_more)
        attempts = strategies.Strategies(worker.scheduler, worker.workload, worker.random).attempts()
        for _ in range(FALLBACK_PLANS):
            if not (worker.best[0] and is_within(FALLBACK_SHARE)) or worker.budget.exhausted:
                break
            next(attempts)
            worker.publish()
        return best.draft

    def _best_of(self, further: int, wants_more: Callable[[_Built], bool]) -> _Built:
        best = self._build()
        for _ in range(further):
            if self._worker.budget.exhausted or not wants_more(best):
                break
            best = min(best, self._build(), key=lambda built: built.rank)
        return best

    def _rank(self, draft: Draft) -> tuple[float, float]:
        if self._worker.plant.has_limits:
            return draft.score
        return 0.0, draft.cost + FAULT_PRICE * self._scale * draft.fault

    def _build(self) -> _Built:
        worker, guide, thrift = self._worker, self.guide, self.guide.draw_thrift()
        worker.schedule.load(())
        worker.scheduler.complete(guide.levels, guide.haste, thrift)
        if guide.holds_back and not worker.schedule.score()[0]:  # annealing is slow to win safety stock back
            worker.scheduler.complete(np.ones_like(guide.haste), guide.haste, 1.0)
        worker.publish()
        draft, annealer = self.derive_schedule(), self._furnace.annealer
        service_costs = annealer.service_costs
        has_trouble = bool(draft.fault or service_costs.sum() > self._scale * len(draft.genes))
        rank = self._rank(draft)
        if rank < self._best_rank:
            guide.note_best(thrift)
            self._best_rank = rank
        if has_trouble:
            guide.note_trouble(annealer.failing_products, service_costs)
        guide.note_outcome(has_failed=draft.fault > 0)
        return _Built(rank, has_trouble, draft)
