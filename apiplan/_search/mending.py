"""Mends a plan in which a few products fail, and leaves the rest of it as it is."""

import itertools
from collections.abc import Callable

import numpy as np

from apiplan._annealing.furnace import Draft, Furnace
from apiplan._annealing.genes import genes_of
from apiplan._annealing.parts import Parts
from apiplan._construction.repair import load_repaired
from apiplan._search.worker import Worker

#: The first temperature and the moves for each lot: of a family that fails, and of one that still does once completed.
REHEAT, HEALING = (4.0, 100), (1.0, 40)
#: A try has failed if it leaves more than this share of the fault.
PROGRESS = 0.9


class Mender:
    """Tries take turns between the Scheduler, which can add a whole chain of lots at once, and annealing."""

    def __init__(self, worker: Worker, furnace: Furnace, parts: Parts) -> None:
        self._worker, self._furnace, self._parts = worker, furnace, parts

    def mended(self, draft: Draft, patience: int, is_late: Callable[[], bool]) -> Draft:
        """Ends with a feasible plan, after so many tries in a row have failed, or after a try that `is_late`."""
        tries, failures = itertools.cycle((self._complete, self._reheat)), 0
        while draft.fault and failures < patience and not self._worker.budget.exhausted:
            child = next(tries)(draft)
            failures = 0 if child.fault < PROGRESS * draft.fault else failures + 1
            draft = child if child.is_better_than(draft) else draft
            if is_late():
                break
        return draft

    def _complete(self, draft: Draft) -> Draft:
        worker, products = self._worker, self._worker.plant.product_count
        load_repaired(worker.scheduler, draft.jobs)
        worker.scheduler.complete(np.full(products, -1.0), np.zeros(products), worker.random.lognormal(-0.3, 0.5))
        child = self._furnace.load(genes_of(worker.plant, worker.schedule.snapshot()), derive=True)
        return self._reheat(child, HEALING) if child.fault else child

    def _reheat(self, draft: Draft, heat: tuple[float, int] = REHEAT) -> Draft:
        """Anneals the family of one product that fails, and what has to give way to it."""
        self._furnace.load(draft.genes)
        part = self._parts.family_of_one(self._furnace.annealer.failing_products)
        return self._furnace.reheat(draft.genes, part, *heat, spreads=True)
