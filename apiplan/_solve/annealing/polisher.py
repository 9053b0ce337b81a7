"""Tries to improve a good plan in one place. Each treatment gets work by what it has gained of late."""

import math
from collections import deque
from collections.abc import Callable
from functools import partial

import numpy as np

from apiplan._solve.annealing.furnace import Draft, Furnace
from apiplan._solve.annealing.grafts import grafted
from apiplan._solve.annealing.parts import Parts, Shape
from apiplan._solve.budget import Budget

#: How many earlier annealings are kept as donors.
DONORS = 12
#: The range of first temperatures, and the moves for each lot: of a reheated part, of a family that is annealed
#: alone, and of the lots around a graft.
REHEAT, ALONE, HEALING = (0.1, 0.8, 150), (0.7, 6.0, 200), (0.05, 0.2, 50)
#: Moves after a kick.
KICK_MOVES = 400
#: Each treatment is taken to have gained once in this much work, and its record fades within the second amount.
PRIOR_WORK, MEMORY = 30_000, 600_000
#: Loading a plan takes about as long as this many moves for each lot.
LOADING = 0.1


class Polisher:
    def __init__(self, furnace: Furnace, parts: Parts, budget: Budget, random: np.random.Generator) -> None:
        self._furnace, self._parts, self._budget, self._random = furnace, parts, budget, random
        self.donors: deque[Draft] = deque(maxlen=DONORS)
        # Not bound to `self`: that would be a reference cycle, which keeps the search's memory until it is collected.
        self._treatments: list[Callable[[Polisher, Draft], Draft]] = [
            *(partial(Polisher._reheat, shape=s) for s in (Shape.WINDOW, Shape.STRETCH, Shape.FAMILY, Shape.PAIR)),
            *(partial(Polisher._graft, shape=s) for s in (Shape.FAMILY, Shape.SPAN)),
            Polisher._plan_alone,
            Polisher.kick,
        ]
        self._work, self._gains, self._turns = np.zeros((3, len(self._treatments)))

    def offer_return(self, origin: Draft) -> None:
        """Adds treatments that take a part back to how it is in this plan."""
        shapes = Shape.FAMILY, Shape.SPAN, Shape.PAIR, Shape.TAIL
        self._add(*(partial(Polisher._graft, shape=shape, donor=origin) for shape in shapes))

    def offer(self, treatment: Callable[[Draft], Draft]) -> None:
        self._add(lambda _, draft: treatment(draft))

    def _add(self, *treatments: Callable[["Polisher", Draft], Draft]) -> None:
        self._treatments += treatments
        self._work, self._gains, self._turns = np.zeros((3, len(self._treatments)))

    def attempt(self, draft: Draft) -> Draft:
        """A variant of the draft, which may be worse."""
        index, began = int(self._turns.argmin()), self._budget.work
        result = self._treatments[index](self, draft)
        if result.is_better_than(draft):  # drops delays that hold a lot back for no gain
            renewed = self._furnace.load(result.genes, derive=True)
            result = result if result.is_better_than(renewed) else renewed
        work = 1 + self._budget.work - began + LOADING * len(draft.genes)
        gain = max(0.0, draft.cost - result.cost) / self._furnace.scale if result.fault <= draft.fault else 0.0
        self._work[index] += work
        self._gains[index] += math.sqrt(min(gain, 25.0))  # one lucky hit says little about the next
        self._turns[index] += work * (self._work[index] + PRIOR_WORK) / (self._gains[index] + 1)
        self._work *= math.exp(-work / MEMORY)
        self._gains *= math.exp(-work / MEMORY)
        return result

    def kick(self, draft: Draft) -> Draft:
        return self._furnace.kick(draft.genes, KICK_MOVES)

    def _heat(self, low: float, high: float, moves_per_lot: int) -> tuple[float, int]:
        return low * (high / low) ** self._random.random(), moves_per_lot

    def _reheat(self, draft: Draft, shape: Shape) -> Draft:
        return self._furnace.reheat(draft.genes, self._parts.choose(draft.genes, shape), *self._heat(*REHEAT))

    def _graft(self, draft: Draft, shape: Shape, donor: Draft | None = None) -> Draft:
        """Takes a part from the donor, or else from the result of an earlier annealing."""
        part = self._parts.choose(draft.genes, shape)
        if donor is None:
            donor = self.donors[self._random.integers(len(self.donors))] if self.donors else draft
        return self._furnace.reheat(grafted(draft.genes, donor.genes, part), part, *self._heat(*HEALING), spreads=True)

    def _plan_alone(self, draft: Draft) -> Draft:
        """A family with the units to itself finds lot sizes that the others would bar the way to."""
        part = self._parts.choose(draft.genes, Shape.FAMILY)
        donor = self._furnace.anneal_alone(draft.genes, part, *self._heat(*ALONE))
        if donor is None:
            return draft
        return self._furnace.reheat(grafted(draft.genes, donor.genes, part), part, *self._heat(*HEALING), spreads=True)
