"""An instance's changeovers as one small matrix for each unit."""

import numpy as np
from numpy.typing import NDArray

from apiplan._model import Instance
from apiplan._model.changeovers import Changeovers, families_by_unit
from apiplan._model.process import family_of


class Matrices:
    """Each unit numbers its families from 1. The number 0 is for those that no changeover names."""

    def __init__(self, instance: Instance) -> None:
        rows, families = Changeovers(instance.changeovers), families_by_unit(instance)
        self._processes = instance.processes
        self._numbers = [
            {family: number for number, family in enumerate(families.get(unit.id, ()), start=1)}
            for unit in instance.units
        ]
        #: By unit: the record Changeover of records.pxd, by the family before and after. Only units with any.
        self.of_unit: dict[int, NDArray[np.float64]] = {}
        for index, (unit, numbers) in enumerate(zip(instance.units, self._numbers, strict=True)):
            matrix = np.zeros((len(numbers) + 1, len(numbers) + 1, 2))
            for before, row in numbers.items():
                for after, column in numbers.items():
                    if changeover := rows.between(before, after, unit.id):
                        matrix[row, column] = changeover.time, changeover.cost
                        self.of_unit[index] = matrix

    def family(self, unit: int, process: int) -> int:
        return self.number_of(unit, family_of(self._processes[process]))

    def number_of(self, unit: int, family: str) -> int:
        return self._numbers[unit].get(family, 0) if unit in self.of_unit else 0

    def between(self, unit: int, before: int, after: int) -> tuple[float, float]:
        """The time and the cost between two families."""
        time, cost = self.of_unit[unit][before, after].tolist() if before and after else (0.0, 0.0)
        return time, cost

    def usual(self, unit: int, family: int) -> tuple[float, float]:
        """The mean time and cost of changing to a family."""
        time, cost = self.of_unit[unit][1:, family].mean(axis=0).tolist() if family else (0.0, 0.0)
        return time, cost
