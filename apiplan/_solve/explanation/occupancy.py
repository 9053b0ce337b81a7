"""When units are taken and by what, and when a resource has too little to spare."""

from bisect import bisect_right
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from apiplan._check.arrays import Floats, flags, floats
from apiplan._check.resources import Holds, capacity_at, holds_by_resource
from apiplan._check.timing import Timetable
from apiplan._check.working_time import working_time
from apiplan._model import Campaign
from apiplan._plant.plant import Plant


class Block(NamedTuple):
    end: float
    start: float
    #: None for a shutdown.
    campaign: Campaign | None
    family: int = 0


class Occupancy:
    def __init__(self, plant: Plant, timetable: Timetable, counts: Callable[[Campaign], bool] = lambda _: True) -> None:
        """Of the campaigns that count."""
        self._plant, self._timetable, self._counts = plant, timetable, counts
        self._scarce: dict[tuple[int, float], Floats] = {}

    @cached_property
    def blocks(self) -> list[list[Block]]:
        """By unit, real or made up, in order of their ends."""
        tables, timetable = self._plant.tables, self._timetable
        blocks = [[Block(end, start, None) for start, end in shutdowns] for shutdowns in tables.made_up.shutdowns]
        rows = zip(timetable.plan.campaigns, timetable.process.tolist(), timetable.end.tolist(), strict=True)
        for campaign, process, end in (row for row in rows if self._counts(row[0])):
            for use in self._plant.patterns[process].uses:
                blocks[use.unit].append(Block(end, campaign.start, campaign, use.enters))
            for unit in map(tables.unit_index.__getitem__, campaign.chosen_units):
                blocks[unit].append(Block(end, campaign.start, campaign, tables.changeovers.family(unit, process)))
        return [sorted(own, key=lambda block: block.end) for own in blocks]

    def calendars_of(self, unit: int) -> frozenset[str]:
        units = self._plant.instance.units
        return frozenset([units[unit].calendar] if unit < len(units) and units[unit].calendar else ())

    def between(self, unit: int, begin: float, end: float) -> list[Block]:
        """Each is cut to this time."""
        later = self.blocks[unit][bisect_right(self.blocks[unit], begin, key=lambda block: block.end) :]
        blocks = (block for block in later if block.start < end)
        return [Block(min(end, block.end), max(begin, block.start), block.campaign, block.family) for block in blocks]

    def share_taken(self, unit: int, begin: float, end: float) -> float:
        """Of the unit's working time, and 0 if it has none."""
        spans = np.array([(end, begin), *(block[:2] for block in self.between(unit, begin, end))])
        if calendars := self.calendars_of(unit):
            spans = working_time(self._plant.instance, calendars).worked_by(spans)
        whole, *taken = (spans[:, 0] - spans[:, 1]).tolist()
        return min(1.0, float(sum(taken) / whole)) if whole > 0 else 0.0

    def scarce(self, resource: int, amount: float) -> Floats:
        """Two rows: the starts and the ends of the times in which less than the amount is free."""
        if (resource, amount) not in self._scarce:
            times, free = self._free[resource]
            is_scarce = np.append(free[:-1] < amount - 1e-6, False)
            self._scarce[resource, amount] = times[np.diff(is_scarce, prepend=False)].reshape(-1, 2).T
        return self._scarce[resource, amount]

    @cached_property
    def _free(self) -> list[tuple[Floats, Floats]]:
        """By resource: times from 0 until after the horizon, and what is free from each on."""
        tables, found = self._plant.tables, []
        counts, beyond = flags([*map(self._counts, self._timetable.plan.campaigns)]), tables.end + tables.length
        for resource, every in zip(tables.instance.resources, holds_by_resource(self._timetable), strict=True):
            kept = counts[every.campaign]
            holds = Holds(every.campaign[kept], every.start[kept], every.end[kept], every.amount[kept])
            changes = floats([0.0, beyond, *(row.time for row in resource.changes)])
            times = np.unique(np.concatenate([changes, holds.start, holds.end]).clip(0, beyond))
            found.append((times, capacity_at(resource, times) - holds.use_at(times)))
        return found
