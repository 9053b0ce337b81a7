"""When units are taken, by what, and where one more campaign fits."""

from bisect import bisect_right
from collections.abc import Iterable
from typing import NamedTuple

from apiplan._model import Campaign
from apiplan._plant.patterns import Pattern, Use
from apiplan._plant.plant import Plant
from apiplan._plant.tables import TOLERANCE


class Block(NamedTuple):
    end: float
    start: float
    unit: int
    #: None for a shutdown.
    campaign: Campaign | None
    family: int = 0
    #: Only the changeover to or from the campaign is in the way.
    is_changeover: bool = False


class Occupancy:
    def __init__(self, plant: Plant, campaigns: Iterable[Campaign], changeovers: bool = True) -> None:
        """`changeovers` takes it that no other campaign comes between these and a new one."""
        self._changeovers = plant.tables.changeovers if changeovers and plant.has_changeovers else None
        self._blocks = [
            [Block(end, start, unit, None) for start, end in shutdowns]
            for unit, shutdowns in enumerate(plant.tables.made_up.shutdowns)
        ]
        for campaign in campaigns:
            pattern = plant.patterns[plant.tables.process_index[campaign.process]]
            for use in pattern.uses:
                end = campaign.start + use.closes + campaign.batches * pattern.cycle_time
                self._blocks[use.unit].append(Block(end, campaign.start, use.unit, campaign, use.enters))
        for blocks in self._blocks:
            blocks.sort(key=lambda block: block.end)

    def first_fit(self, pattern: Pattern, batches: int, start: float) -> tuple[float, list[Block]]:
        """The earliest start from `start` on, and what had to be passed, each cut to the time that it took."""
        passed, index = [], 0
        while index < len(pattern.uses):
            use, index = pattern.uses[index], index + 1
            blocks = self._blocks[use.unit]
            place = bisect_right(blocks, start + use.opens + TOLERANCE, key=lambda block: block.end)
            end = start + use.closes + batches * pattern.cycle_time
            if place < len(blocks) and blocks[place].start < end - TOLERANCE and blocks[place].end - use.opens > start:
                passed.append(blocks[place]._replace(start=start, end=blocks[place].end - use.opens))
                start, index = passed[-1].end, 0
            elif block := self._changing_over(use, place, start + use.opens, end):
                passed.append(block._replace(start=start, end=block.end - use.opens, is_changeover=True))
                start, index = passed[-1].end, 0
        return start, passed

    def _changing_over(self, use: Use, place: int, begin: float, end: float) -> Block | None:
        """The neighbour that is too near, with the time from which it no longer is as its end."""
        if self._changeovers is None:
            return None
        blocks = self._blocks[use.unit]
        before = next((blocks[index] for index in reversed(range(place)) if blocks[index].campaign), None)
        after = next((blocks[index] for index in range(place, len(blocks)) if blocks[index].campaign), None)
        if before:
            ready = before.end + self._changeovers.between(use.unit, before.family, use.enters)[0]
            if ready > begin + TOLERANCE:
                return before._replace(end=ready)
        if after and end + self._changeovers.between(use.unit, use.leaves, after.family)[0] > after.start + TOLERANCE:
            return after
        return None

    def between(self, unit: int, begin: float, end: float) -> list[Block]:
        """Each is cut to this time."""
        blocks = [
            block._replace(start=max(begin, block.start), end=min(end, block.end)) for block in self._blocks[unit]
        ]
        return [block for block in blocks if block.start < block.end]

    def share_taken(self, unit: int, begin: float, end: float) -> float:
        taken = sum(block.end - block.start for block in self.between(unit, begin, end))
        return min(1.0, taken / (end - begin))
