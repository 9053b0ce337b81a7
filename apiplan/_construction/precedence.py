"""An order of products for plants with shelf lives or storage limits.

The Scheduler takes needs in order of time, and pushes jobs earlier to make room. Limits often forbid that, and long
chains then find no place. So the products that fail are planned before all others in the next attempt.
"""

import numpy as np

from apiplan._core.plant import Plant
from apiplan._core.tables import Floats

#: From the second failure in a row, each lowers the share of the safety stock that is kept by this much.
STEP = 0.25


class Precedence:
    def __init__(self, plant: Plant) -> None:
        self._plant, self._failures, self._level = plant, 0, 1.0
        self.haste: Floats = np.zeros(plant.product_count)

    @property
    def levels(self) -> Floats:
        return np.full(self._plant.product_count, self._level)

    @property
    def holds_back(self) -> bool:
        """Whether some safety stock is left out."""
        return self._level < 1

    @property
    def has_failed(self) -> bool:
        return bool(self.haste.any())

    def learn(self, failing: list[int]) -> None:
        if not self._plant.has_limits:
            return
        self.haste[failing] += self._plant.tables.end
        self._failures = self._failures + 1 if failing else 0
        if self._failures != 1:
            self._level = min(max(self._level + (-STEP if failing else STEP), 0.0), 1.0)
