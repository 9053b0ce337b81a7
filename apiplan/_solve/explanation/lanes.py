"""What is in the way on one unit or resource, in the working time of a campaign."""

from bisect import bisect_right
from collections.abc import Callable
from functools import cache

import numpy as np

from apiplan._check.arrays import Floats, floats
from apiplan._check.working_time import WorkingTime, working_time
from apiplan._model.deficit import CauseKind
from apiplan._model.limits import TOLERANCE
from apiplan._plant.patterns import Use
from apiplan._plant.plant import Plant
from apiplan._solve.explanation.obstacles import Wait
from apiplan._solve.explanation.occupancy import Block, Occupancy

#: The working time from which something is no longer in the way, and what it is.
Obstacle = tuple[float, Wait]


class Lane:
    def __init__(self, working: WorkingTime, spans: Floats, wait_at: Callable[[int], Wait]) -> None:
        """`spans` has two rows: the starts and the rising ends of what is in the way, by the clock."""
        self._starts, self._ends = working.worked_by(spans).tolist()
        self._wait_at = cache(wait_at)

    def obstacle(self, begin: float, end: float) -> Obstacle | None:
        """The first one to holding it for this working time."""
        place = bisect_right(self._ends, begin + TOLERANCE)
        if place < len(self._ends) and self._starts[place] < end - TOLERANCE:
            return self._ends[place], self._wait_at(place)
        return None


class ChangeoverLane:
    """It takes it that no other campaign comes between a new one and its neighbours on the unit."""

    def __init__(self, working: WorkingTime, plant: Plant, occupancy: Occupancy, use: Use) -> None:
        matrices, self._unit = plant.tables.changeovers, use.unit
        last = Block(0.0, 0.0, None, matrices.number_of(use.unit, plant.instance.units[use.unit].last_family))
        blocks = [last, *(block for block in occupancy.blocks[use.unit] if block.campaign and block.end > 0)]
        own, times = working_time(plant.instance, occupancy.calendars_of(use.unit)), matrices.of_unit[use.unit][:, :, 0]
        starts, ends = floats([block.start for block in blocks]), floats([block.end for block in blocks])
        families = [block.family for block in blocks]
        # By campaign: the last time at which a new one can end before it, and the first at which it can follow it.
        left = own.start_at(own.worked_by(starts) - times[use.leaves, families])
        ready = own.end_at(own.worked_by(ends) + times[families, use.enters])
        self._left, self._ends, self._ready = working.worked_by(np.array([left, ends, ready])).tolist()
        self._clock_ends, self._clock_ready = ends.tolist(), ready.tolist()

    def obstacle(self, begin: float, end: float) -> Obstacle | None:
        after = bisect_right(self._ends, begin + TOLERANCE)
        if after and self._ready[after - 1] > begin + TOLERANCE:
            return self._ready[after - 1], Wait(CauseKind.CHANGEOVER, self._unit, begin, self._clock_ready[after - 1])
        if after < len(self._ends) and self._left[after] < end - TOLERANCE:
            return self._ends[after], Wait(CauseKind.CHANGEOVER, self._unit, begin, self._clock_ends[after])
        return None
