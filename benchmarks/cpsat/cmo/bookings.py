"""The units and crews that campaigns have taken so far."""

from bisect import bisect_right, insort
from collections.abc import Iterator

import numpy as np

from benchmarks.cpsat.cmo.plan import Campaign
from benchmarks.cpsat.cmo.plant import Plant, Stage


class Bookings:
    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._lanes = {name: [(0, 0, unit.get("last_family", ""))] for name, unit in plant.units.items()}
        self._idle = {name: np.zeros(plant.end) for name in plant.crews}
        for name, steps in plant.crews.items():
            for time, size in steps:
                self._idle[name][time:] = size

    def book(self, campaign: Campaign) -> None:
        for unit in campaign.units:
            insort(self._lanes[unit], (campaign.start, campaign.end, campaign.stage.family))
        for crew, amount, since, until in _held(campaign):
            self._idle[crew][since:until] -= amount

    def first_gap(self, stage: Stage, first: int, batches: int, units: tuple[str, ...]) -> Campaign | None:
        """With its first batch at this working time or later."""
        hours = stage.hours
        while True:
            if stage.unbroken:
                first += (hours.worked_by_open[hours.window(first, False)] - first) % stage.length
                if (window := hours.window(first, False)) != hours.window(first + stage.length, True):
                    first = hours.worked_by_open[window + 1]
                    continue
            campaign = Campaign(stage, first, batches, units)
            if max(campaign.end, hours.clock(campaign.done, True) + stage.qc) > self._plant.end:
                return None
            waits = [max(1, hours.worked(until) - hours.worked(since)) for since, until in self._obstacles(campaign)]
            if not waits:
                return campaign
            first += max(waits)

    def admit(self, campaigns: list[Campaign]) -> bool:
        """Books campaigns that come in order of time, unless one does not fit."""
        for campaign in campaigns:
            if any(self._obstacles(campaign)):
                return False
            self.book(campaign)
        return True

    def changeover_time(self, campaign: Campaign) -> int:
        before = (self._lanes[unit][self._place(unit, campaign) - 1][2] for unit in campaign.units)
        return sum(self._plant.changeover(family, campaign.stage.family)[0] for family in before)

    def _place(self, unit: str, campaign: Campaign) -> int:
        return bisect_right(self._lanes[unit], campaign.start, key=lambda row: row[0])

    def _obstacles(self, campaign: Campaign) -> Iterator[tuple[int, int]]:
        """Pairs of times: what begins at the first has to wait for the second."""
        plant, start, end, family = self._plant, campaign.start, campaign.end, campaign.stage.family
        for unit in campaign.units:
            lane, hours, index = self._lanes[unit], plant.hours(unit), self._place(unit, campaign)
            clean = hours.worked(lane[index - 1][1]) + plant.changeover(lane[index - 1][2], family)[0]
            if hours.worked(start) < clean:
                yield start, hours.clock(clean)
            for begins, ends, following in lane[index : index + 1]:
                if hours.worked(begins) < hours.worked(end) + plant.changeover(family, following)[0]:
                    yield start, ends
            yield from ((start, until) for since, until in plant.shutdowns[unit] if since < end and start < until)
        for crew, amount, since, until in _held(campaign):
            if len(short := np.flatnonzero(self._idle[crew][since:until] < amount)):
                yield since, since + int(short[-1]) + 1


def _held(campaign: Campaign) -> Iterator[tuple[str, int, int, int]]:
    clock = campaign.stage.hours.clock
    times = campaign.start, clock(campaign.first), clock(campaign.done, True), campaign.end
    for crew, amount, since, until in campaign.stage.needs:
        yield crew, amount, times[since], times[until]
