"""The Scheduler's arguments for the next plan, learnt from the plans before it.

The Scheduler takes needs in order of time, and pushes jobs earlier to make room. Where units are full, or limits forbid
that, long chains find no place. So they, and the products that fail or run short, take their turn earlier in the next
plan.
"""

import numpy as np

from apiplan._plant.plant import Plant
from apiplan._plant.tables import Floats

#: The product that fared worst moves forward by this share of the horizon. With limits, one that fails goes first.
HASTE = 0.06
#: After the first plan with trouble, and in mending, every product moves forward by so many times its lead time.
LEAD_HASTE = 1.3
#: From the second failure in a row, each lowers the share of the safety stock that is kept by this much.
STEP = 0.25
#: Thrift at first, and in the plan after the first with trouble. Some plants need small lots, and others large ones.
USUAL_THRIFT, LOW_THRIFT = 0.74, 0.2
#: From then on it is drawn around that of the best plan, which is kept in this range.
THRIFT_RANGE, THRIFT_SPREAD = (0.12, 1.2), 0.5


class Guide:
    def __init__(self, plant: Plant, lead_times: Floats, random: np.random.Generator) -> None:
        self._plant, self._random = plant, random
        self._failures, self._level = 0, 1.0
        self._thrift, self._tries_low_thrift = USUAL_THRIFT, False
        #: For each product, the least in any plan with trouble. None before the first.
        self._least_service_costs: Floats | None = None
        #: The haste with which long chains find room, where nothing else is known of the products.
        self.lead_haste: Floats = LEAD_HASTE * lead_times
        self.haste: Floats = np.zeros(plant.product_count)
        #: Whether storage limits or shelf lives have made a plan fail.
        self.is_rugged = False

    @property
    def levels(self) -> Floats:
        return np.full(self._plant.product_count, self._level)

    @property
    def holds_back(self) -> bool:
        """Whether some safety stock is left out."""
        return self._level < 1

    def draw_thrift(self) -> float:
        """Where there are limits, the order of products decides, and other lot sizes only delay a feasible plan."""
        learnt = LOW_THRIFT if self._tries_low_thrift else self._thrift
        centre = USUAL_THRIFT if self._plant.has_limits else learnt
        self._tries_low_thrift = False
        return centre * self._random.lognormal(0, THRIFT_SPREAD)

    def note_best(self, thrift: float) -> None:
        """A plan with this thrift was better than all before it."""
        if self._least_service_costs is not None:
            self._thrift = float(np.clip(thrift, *THRIFT_RANGE))

    def note_outcome(self, has_failed: bool) -> None:
        self._failures = self._failures + 1 if has_failed else 0
        if self._failures != 1:
            self._level = min(max(self._level + (-STEP if has_failed else STEP), 0.0), 1.0)

    def note_trouble(self, failing: list[int], service_costs: Floats) -> None:
        """A product is blamed for failing, and for the part of its service cost that another plan avoided."""
        least = self._least_service_costs
        avoidable = np.maximum(service_costs if least is None else service_costs - least, 0)
        blame = avoidable / (avoidable.max(initial=0) or 1)
        blame[failing] = 1 / HASTE if self._plant.has_limits else 1
        self.haste += HASTE * self._plant.tables.end * blame
        if least is None:
            self.haste += self.lead_haste
        self._least_service_costs = service_costs if least is None else np.minimum(least, service_costs)
        self._tries_low_thrift = least is None
        self.is_rugged |= self._plant.has_limits and bool(failing)
