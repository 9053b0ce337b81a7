"""The search for any feasible plan, whatever it costs, where a plant has little or no slack.

Attempts take turns between two ways. One works on the whole plan. The other admits the demand a few periods at a time:
while later demand is absent, an early lot that is in the wrong place is easy to move.
"""

import itertools
import math
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace

import numpy as np

from apiplan._annealing.furnace import Draft, Furnace
from apiplan._annealing.genes import Genes, genes_of
from apiplan._annealing.outlook import Outlook
from apiplan._construction.scheduler import Scheduler
from apiplan._core.jobs import Jobs
from apiplan._core.plant import Plant
from apiplan._core.schedule import Schedule
from apiplan._core.workload import Workload
from apiplan._model import Instance
from apiplan._search.worker import Worker

#: One attempt in so many works on the whole plan.
WHOLE_EVERY = 4
#: Steps of `Furnace.strive` for each lot: in an attempt on the whole plan, and in one stage.
WHOLE_STEPS, STAGE_STEPS = 6, 2.5
#: The ranges from which each attempt or stage draws the arguments of `Furnace.strive`.
TOLERANCE, BLAME_RISE = (0.05, 0.3), (1.015, 1.05)
#: The parts in which demand is admitted, and the stages that may fail before an attempt is given up.
STAGES, MOST_FAILURES = 8, 8
#: Each stage compiles the instance anew and cannot be stopped meanwhile, so larger instances go without stages.
MOST_DEMANDS = 10_000


class Rescue:
    def __init__(self, worker: Worker, furnace: Furnace, construct: Callable[[], Draft]) -> None:
        self._worker, self._furnace, self._construct = worker, furnace, construct
        self._stages: dict[int, _Stage] = {}
        periods = sorted(row.period for product in worker.plant.instance.products for row in product.demand)
        last = min(periods[-1], worker.plant.tables.periods) if 0 < len(periods) <= MOST_DEMANDS else 0
        self._cuts = sorted({math.ceil(last * part / STAGES) for part in range(1, STAGES + 1)})

    def steps(self, start: Draft) -> Iterator[Draft | None]:
        """Yields after each short step, without end: a plan where an attempt has ended, feasible or not."""
        for turn in itertools.count(self._worker.index):
            if turn % WHOLE_EVERY and len(self._cuts) > 1:
                yield (yield from self._in_stages())
            else:
                genes = (self._construct() if turn else start).genes
                yield (yield from self._strive(self._furnace, genes, WHOLE_STEPS))

    def _strive(self, furnace: Furnace, genes: Genes, steps_per_lot: float) -> Generator[None, None, Draft]:
        random = self._worker.random
        tolerance, rise = random.uniform(*TOLERANCE), random.uniform(*BLAME_RISE)
        genes = genes.copy()
        genes["delay"] = 0
        draft = furnace.load(genes)
        for _ in range(round(steps_per_lot * max(len(genes), 5))):
            if not draft.fault:
                return draft
            draft = furnace.strive(tolerance, rise) or draft
            yield None
        return furnace.load(furnace.best().genes)

    def _in_stages(self) -> Generator[None, None, Draft]:
        """A stage that fails is tried again, or takes back one or two stages before it."""
        worker, failures = self._worker, 0
        reached: list[Jobs] = [()]
        while len(reached) <= len(self._cuts) and failures < MOST_FAILURES:
            cut = self._cuts[len(reached) - 1]
            if cut not in self._stages:
                self._stages[cut] = _Stage(worker, cut)
            stage = self._stages[cut]
            draft = yield from self._strive(stage.furnace, stage.extend(reached[-1]), STAGE_STEPS)
            if draft.fault:
                failures += 1
                del reached[max(1, len(reached) - int(worker.random.integers(3))) :]
            else:
                reached.append(draft.jobs)
            yield None
        return self._furnace.load(draft.genes)


class _Stage:
    """The plant with its demand up to one period. Its recipes are the whole plant's, so jobs carry over."""

    def __init__(self, worker: Worker, last_period: int) -> None:
        instance = _with_demand_until(worker.plant.instance, last_period)
        self._plant = plant = Plant(instance, worker.plant.tables.histories)
        self._random, workload = worker.random, Workload(plant)
        self._schedule = Schedule(plant, worker.budget, int(worker.random.integers(2**63)))
        self._scheduler = Scheduler(self._schedule, workload)
        self.furnace = Furnace(plant, Outlook(plant, workload), worker.budget, int(worker.random.integers(2**63)))

    def extend(self, jobs: Jobs) -> Genes:
        """Plans for the demand that these jobs leave unmet."""
        products = self._plant.product_count
        self._schedule.load(jobs)
        self._scheduler.complete(np.full(products, -1.0), np.zeros(products), self._random.lognormal(-0.3, 0.5))
        draft = self.furnace.load(genes_of(self._plant, self._schedule.snapshot()), derive=True)
        self.furnace.calibrate(draft)
        return draft.genes


def _with_demand_until(instance: Instance, last_period: int) -> Instance:
    products = [
        replace(product, demand=[row for row in product.demand if row.period <= last_period])
        for product in instance.products
    ]
    return replace(instance, products=products)
