"""The annealer with its controls: the scale of temperatures, and the price of faults."""

from typing import NamedTuple

import numpy as np

from apiplan._annealing.annealer import Annealer
from apiplan._annealing.genes import Genes
from apiplan._annealing.outlook import Outlook
from apiplan._annealing.parts import Part
from apiplan._core.budget import Budget
from apiplan._core.jobs import Jobs
from apiplan._core.plant import Plant

#: Tests turn this on: each move that is kept is then compared with a full evaluation.
CHECKING = False
#: Moves between two changes of temperature.
STEP = 200
#: The price of a fault of 1, as a multiple of the temperature: at first, and its limits.
FIRST_WEIGHT, LEAST_WEIGHT, MOST_WEIGHT = 30.0, 5.0, 1e5
#: It rises by the first factor after a step that was mostly infeasible, and else falls by the second.
RISE, FALL = 1.1, 0.97
#: While no plan is feasible: the temperature, the moves between two shifts of blame, and what strain weighs.
STRIVING_HEAT, STRIVING_STEP, STRAIN = 5.0, 500, 1.3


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

    def is_better_than(self, other: "Draft") -> bool:
        if abs(self.fault - other.fault) > 1e-9 * max(self.fault, other.fault):
            return self.fault < other.fault
        return self.cost < other.cost - 1e-11 * abs(other.cost)


class Furnace:
    def __init__(self, plant: Plant, outlook: Outlook, budget: Budget, seed: int) -> None:
        self._plant, self._outlook, self._budget = plant, outlook, budget
        self.annealer = Annealer(plant, outlook, budget, seed, CHECKING)
        #: The money that a temperature of 1 stands for.
        self.scale = 1.0
        self._weight = FIRST_WEIGHT

    def calibrate(self, draft: Draft) -> None:
        """The scale is what one more campaign costs or, if that is little, what it costs to be one campaign early."""
        plant, tables = self._plant, self._plant.tables
        lots = draft.genes[["recipe", "batches"]].tolist() or [(index, 1) for index in range(plant.recipe_count)]
        setups, waits, batches = [], [], []
        for recipe, count in lots:
            pattern = plant.recipe_list[recipe].pattern
            carry = sum(count * flow.quantity * tables.carry[flow.product] for flow in pattern.outputs)
            setups.append(self._outlook.workload.setup_cost[recipe])
            waits.append(carry * (count * pattern.batch_time + pattern.uses[0].closes))
            batches.append(self._outlook.batch_cost[recipe])
        spread = abs(draft.cost - tables.value_of_demand) / len(lots)
        scale = max(np.mean(setups), 0.25 * np.median(waits), 0.1 * np.mean(batches))
        self.scale = float(scale or 0.1 * np.mean(waits) or 0.01 * spread or 1.0)

    def load(self, genes: Genes, derive: bool = False) -> Draft:
        self.annealer.forget_best()
        self.annealer.focus()
        self.annealer.load(genes, derive)
        self._weight = FIRST_WEIGHT
        return self.best()

    def forget_best(self) -> None:
        self.annealer.forget_best()

    def best(self) -> Draft:
        return Draft(*self.annealer.best_score, self.annealer.best_genes())

    def run(self, temperature: float, moves: int = STEP) -> None:
        temperature *= self.scale
        feasible = self.annealer.run(moves, temperature, self._weight * temperature)
        self._weight = min(max(self._weight * (RISE if 2 * feasible < moves else FALL), LEAST_WEIGHT), MOST_WEIGHT)

    def strive(self, tolerance: float, rise: float) -> Draft | None:
        """A step towards any feasible plan, which is returned once found. A rise of the fault by `tolerance` is usual.

        Cost hardly counts. Products that keep failing weigh more and more, so that giving one up is no way out.
        """
        temperature = STRIVING_HEAT * self.scale
        weight = temperature / tolerance
        self.annealer.run(STRIVING_STEP, temperature, weight, STRAIN * weight)
        if self.annealer.best_score[0] == 0:
            return self.best()
        self.annealer.shift_blame(rise, rise ** (-1 / 3))
        return None

    def reheat(self, genes: Genes, part: Part, hot: float, cold: float, moves_per_lot: int) -> Draft:
        """Anneals one part of a plan. The rest only gives way."""
        self.annealer.forget_best()
        self.annealer.load(genes)
        moves = moves_per_lot * max(3, self.annealer.focus(part.products, part.begin, part.end))
        steps = max(8, moves // STEP)
        self._weight = max(self._weight, 10 * FIRST_WEIGHT)
        for step in range(steps):
            self.run(hot * (cold / hot) ** (step / (steps - 1)), moves // steps)
        return self.best()
