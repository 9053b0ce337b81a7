"""The search for any feasible plan, whatever it costs, where a plant has little or no slack.

Attempts take turns between two ways. The packer is quick, and good at fitting jobs into scarce time. The annealer's
moves reach along the recipe chains, and it alone knows shelf lives.
"""

import itertools
from collections.abc import Callable, Generator, Iterator

from apiplan._solve.annealing.building import Builder
from apiplan._solve.annealing.furnace import Draft, Furnace
from apiplan._solve.annealing.packing.packer import Packer
from apiplan._solve.annealing.packing.terms import Terms
from apiplan._solve.dissertation.worker import Worker

#: The steps of an attempt by the packer, and its moves in one step for each job and shutdown.
PACKING_STEPS, PACKING_MOVES = 1_500, 20
#: Its temperature, and the arguments of `Packer.reweigh`.
PACKING_HEAT, REWEIGHING = 0.02, (1.0, 0.1, 0.012)
#: Each of its moves passes over the whole plan, so larger plans go without it: jobs and shutdowns, and movements.
MOST_TASKS, MOST_MOVEMENTS = 300, 20_000
#: Steps of `Furnace.strive` for each lot in an attempt.
STRIVING_STEPS = 6
#: The ranges from which each attempt draws the arguments of `Furnace.strive`.
TOLERANCE, BLAME_RISE = (0.05, 0.3), (1.015, 1.05)

Attempt = Generator[None, None, Draft]


class Rescue:
    def __init__(self, worker: Worker, furnace: Furnace, builder: Builder, construct: Callable[[], Draft]) -> None:
        self._worker, self._furnace, self._builder, self._construct = worker, furnace, builder, construct

    def steps(self, start: Draft) -> Iterator[Draft | None]:
        """Yields after each short step, without end: a plan where an attempt has ended, feasible or not."""
        terms = Terms(self._worker.plant, start.jobs)
        can_pack = terms.tasks <= MOST_TASKS and terms.movements <= MOST_MOVEMENTS
        for turn in itertools.count(self._worker.index):
            draft = self._construct() if turn else start
            yield (yield from self._pack(terms, draft) if can_pack and turn % 2 == 0 else self._strive(draft))

    def _pack(self, terms: Terms, start: Draft) -> Attempt:
        """A packed plan is a result at once. In the annealer's terms it may have faults again, to be mended."""
        worker = self._worker
        packer = Packer(worker.plant, terms, worker.budget, int(worker.random.integers(2**63)))
        packer.load(start.jobs)
        for _ in range(PACKING_STEPS):
            packer.run(PACKING_MOVES * terms.tasks, PACKING_HEAT)
            if not packer.fault:
                worker.adopt(packer.jobs)
                return (yield from self._strive(self._builder.derive_schedule()))
            packer.reweigh(*REWEIGHING)
            yield None
        return start

    def _strive(self, start: Draft) -> Attempt:
        if not start.fault:
            return start
        furnace, random = self._furnace, self._worker.random
        tolerance, rise = random.uniform(*TOLERANCE), random.uniform(*BLAME_RISE)
        genes = start.genes.copy()
        genes["delay"] = 0
        draft = furnace.load(genes)
        for _ in range(STRIVING_STEPS * max(len(genes), 5)):
            if not draft.fault:
                return draft
            draft = furnace.strive(tolerance, rise) or draft
            yield None
        return furnace.load(furnace.best().genes)
