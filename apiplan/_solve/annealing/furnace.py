"""The annealer with its controls: the scale of temperatures, and the price of faults."""

import sys
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from apiplan._plant.plant import Plant
from apiplan._solve.annealing.annealer import Annealer
from apiplan._solve.annealing.genes import Genes
from apiplan._solve.annealing.outlook import Outlook
from apiplan._solve.annealing.parts import Part
from apiplan._solve.budget import Budget
from apiplan._solve.jobs import Jobs

#: Tests turn this on: each move that is kept is then compared with a full evaluation.
CHECKING = False
#: Moves between two changes of temperature.
STEP = 200
#: The price of a fault of 1, as a multiple of the temperature: at first, and its limits.
FIRST_WEIGHT, LEAST_WEIGHT, MOST_WEIGHT = 30.0, 5.0, 1e5
#: With storage limits or shelf lives it is this much higher, since a plan that fails there seldom finds its way back.
FIRMNESS = 300
#: It rises by the first factor after a step that was mostly infeasible, and else falls by the second.
RISE, FALL = 1.1, 0.97
#: While no plan is feasible: the temperature, the moves between two shifts of blame, and what strain weighs.
STRIVING_HEAT, STRIVING_STEP, STRAIN = 5.0, 500, 1.3
#: Blame on a product that does not fail falls this much slower than it rose.
PARDON = 1 / 3
#: Temperatures are multiples of the scale. An annealing cools to the first, and spends its last moves at the second.
COOL, COLD, LAST_MOVES = 0.035, 0.02, 0.03
#: At first, moves at a lot are hotter by this factor times the root of what it costs to be early by its own length.
BOOST = 0.6
#: The temperature of a kick, the least change of cost that counts as one, and the temperature after it.
KICK_HEAT, KICK_SIZE, AFTER_KICK = 5.0, 0.2, 0.1
#: A gain below this is no sign of progress.
NOTABLE = 0.05


class Draft(NamedTuple):
    """A plan of the annealer. Its fault is 0 if it is feasible."""

    fault: float
    cost: float
    genes: Genes

    @property
    def score(self) -> tuple[float, float]:
        return self.fault, self.cost

    @property
    def jobs(self) -> Jobs:
        return tuple(np.sort(self.genes[["recipe", "start", "batches"]], order="start").tolist())

    def is_better_than(self, other: "Draft", by: float = 0) -> bool:
        if abs(self.fault - other.fault) > 1e-9 * max(self.fault, other.fault):
            return self.fault < other.fault
        return self.cost < other.cost - by - 1e-11 * abs(other.cost)


class Furnace:
    def __init__(self, plant: Plant, outlook: Outlook, budget: Budget, seed: int) -> None:
        self._outlook = outlook
        self.annealer = Annealer(plant, outlook, budget, seed, CHECKING)
        #: The money that a temperature of 1 stands for.
        self.scale = 1.0
        self._firmness = FIRMNESS if plant.has_limits else 1
        self._weight = FIRST_WEIGHT

    def calibrate(self, draft: Draft) -> None:
        self.scale = self._outlook.scale(draft.jobs, draft.cost)

    def load(
        self, genes: Genes, derive: bool = False, absent: Iterable[int] = (), changeover_weight: float = 1
    ) -> Draft:
        if self._outlook.homes and (derive or not genes["home"].any()):
            genes = self._outlook.homes.settle(genes)
        self.annealer.forget_best()
        self.annealer.load(genes, derive, absent, changeover_weight)
        self._weight = FIRST_WEIGHT
        return self.best()

    def best(self) -> Draft:
        return Draft(*self.annealer.best_score, self.annealer.best_genes())

    def anneal_step(self, hot: float, progress: float) -> None:
        """A step of an annealing that began at the temperature `hot`, and of which this share is done."""
        cooling = progress / (1 - LAST_MOVES)
        if cooling < 1 and hot > COOL:
            self._run(hot * (COOL / hot) ** cooling, STEP, BOOST * hot * (1 - cooling) / self.scale**0.5)
        else:
            self._run(COLD, STEP)

    def strive(self, tolerance: float, rise: float) -> Draft | None:
        """A step towards any feasible plan, which is returned once found. A rise of the fault by `tolerance` is usual.

        Cost hardly counts. Products that keep failing weigh more and more, so that giving one up is no way out.
        """
        temperature = STRIVING_HEAT * self.scale
        weight = temperature / tolerance
        self.annealer.run(STRIVING_STEP, temperature, weight, STRAIN * weight)
        if self.annealer.best_score[0] == 0:
            return self.best()
        self.annealer.shift_blame(rise, rise**-PARDON)
        return None

    def reheat(
        self, genes: Genes, part: Part, hot: float, moves_per_lot: int, spreads: bool = False, most: int = sys.maxsize
    ) -> Draft:
        """Anneals one part of a plan. The rest only gives way or, with `spreads`, joins the part when it has to."""
        self.load(genes)
        self.annealer.focus(part.products, part.begin, part.end, spreads)
        return self._cool(hot, min(most, moves_per_lot * max(3, self.annealer.focused)))

    def anneal_alone(self, genes: Genes, part: Part, hot: float, moves_per_lot: int) -> Draft | None:
        """Anneals a part as if the plant made no other families. None if that gains less than the scale."""
        absent = {product for family in self._outlook.families for product in family} - set(part.products)
        before = self.load(genes[part.recipes[genes["recipe"]]], absent=absent)
        self.annealer.focus(part.products, part.begin, part.end, False)
        after = self._cool(hot, moves_per_lot * max(3, self.annealer.focused))
        return after if after.is_better_than(before, by=self.scale) else None

    def kick(self, genes: Genes, moves: int) -> Draft:
        """Makes one bold move, and lets the lots around it settle."""
        self.load(genes)
        self.annealer.kick(KICK_HEAT * self.scale, self._firmness * FIRST_WEIGHT * self.scale, KICK_SIZE * self.scale)
        return self._cool(AFTER_KICK, moves)

    def _cool(self, hot: float, moves: int) -> Draft:
        steps = max(8, moves // STEP)
        self._weight = 10 * FIRST_WEIGHT
        for step in range(steps):
            self._run(hot * (COLD / hot) ** (step / (steps - 1)), moves // steps)
        return self.best()

    def _run(self, temperature: float, moves: int, boost: float = 0) -> None:
        temperature *= self.scale
        feasible = self.annealer.run(moves, temperature, self._firmness * self._weight * temperature, boost=boost)
        self._weight = min(max(self._weight * (RISE if 2 * feasible < moves else FALL), LEAST_WEIGHT), MOST_WEIGHT)
