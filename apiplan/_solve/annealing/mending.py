"""Mends a plan in which a few products fail or run short, and leaves the rest of it as it is."""

import itertools
from collections.abc import Callable

import numpy as np

from apiplan._solve.annealing.furnace import Draft, Furnace
from apiplan._solve.annealing.genes import genes_of
from apiplan._solve.annealing.parts import Part, Parts, Shape
from apiplan._solve.dissertation.construction.guide import Guide
from apiplan._solve.dissertation.construction.repair import load_repaired
from apiplan._solve.dissertation.worker import Worker
from apiplan._solve.jobs import Jobs

#: The first temperature and the moves for each lot: of a family that fails, and of one that still does once completed.
REHEAT, HEALING = (4.0, 100), (1.0, 40)
#: The most moves of one such annealing.
MOST_MOVES = 6_000
#: A try has failed if it leaves more than this share of the fault.
PROGRESS = 0.9
#: Families that are planned anew in one try.
RENEWALS = 8
#: A renewed family that costs less than this many times the scale more is annealed: how hot, and moves for each lot.
PROMISING, SETTLING = 30, (0.3, 10)


class Mender:
    """Tries take turns between the Scheduler, which can add a whole chain of lots at once, and annealing."""

    def __init__(self, worker: Worker, furnace: Furnace, parts: Parts, guide: Guide) -> None:
        self._worker, self._furnace, self._parts, self._guide = worker, furnace, parts, guide

    def mended(self, draft: Draft, patience: int, is_late: Callable[[], bool]) -> Draft:
        """Ends with a feasible plan, after so many tries in a row have failed, or after a try that `is_late`."""
        tries, failures = itertools.cycle((self._renew_some, self._complete, self._reheat)), 0
        while draft.fault and failures < patience and not self._worker.budget.exhausted:
            child = next(tries)(draft)
            failures = 0 if child.fault < PROGRESS * draft.fault else failures + 1
            draft = child if child.is_better_than(draft) else draft
            if is_late():
                break
        return draft

    def renewed(self, draft: Draft, part: Part | None = None) -> Draft:
        """The Scheduler plans one family anew, with all its safety stock, around the others. It may be worse."""
        part = part or self._parts.choose(draft.genes, Shape.FAMILY)
        others = tuple(job for job in draft.jobs if not part.recipes[job[0]])
        child = self._completed(others, part.products)
        if child.cost > draft.cost + PROMISING * self._furnace.scale:
            return child
        return self._furnace.reheat(child.genes, part, *SETTLING, spreads=True)

    def _renew_some(self, draft: Draft) -> Draft:
        """Every other family is one that fails. The others may be in its way."""
        for turn in range(RENEWALS):
            if not draft.fault or self._worker.budget.exhausted:
                break
            child = self.renewed(draft, None if turn % 2 else self._failing_family(draft))
            draft = child if child.is_better_than(draft) else draft
        return draft

    def _complete(self, draft: Draft) -> Draft:
        child = self._completed(draft.jobs, [])
        return self._reheat(child, HEALING) if child.fault else child

    def _completed(self, jobs: Jobs, stocked: list[int]) -> Draft:
        """Adds what demand lacks, and the safety stock of these products."""
        worker, products = self._worker, self._worker.plant.product_count
        load_repaired(worker.scheduler, jobs)
        worker.budget.charge(len(jobs))
        levels = np.where(np.isin(np.arange(products), stocked), 1.0, -1.0)
        worker.scheduler.complete(levels, self._guide.lead_haste, self._guide.draw_thrift())
        return self._furnace.load(genes_of(worker.plant, worker.schedule.snapshot()), derive=True)

    def _failing_family(self, draft: Draft) -> Part:
        self._furnace.load(draft.genes)
        return self._parts.family_of_one(self._furnace.annealer.failing_products)

    def _reheat(self, draft: Draft, heat: tuple[float, int] = REHEAT) -> Draft:
        """Anneals the family of one product that fails, and what has to give way to it."""
        return self._furnace.reheat(draft.genes, self._failing_family(draft), *heat, spreads=True, most=MOST_MOVES)
