"""What campaigns hold of units and crews, and how long a further one has to wait for them."""

from bisect import bisect_right, insort
from collections.abc import Iterable, Iterator

import numpy as np

from apiplan import Instance
from apiplan._model.changeovers import Changeovers
from benchmarks.plants.contract.hours import Run, WorkingHours


class Bookings:
    def __init__(self, plant: Instance) -> None:
        self._plant, self._end = plant, round(plant.horizon.end)
        self._calendars = {unit.id: unit.calendar for unit in plant.units}
        self._hours: dict[frozenset[str], WorkingHours] = {}
        self._changeovers = Changeovers(plant.changeovers)
        self._lanes = {unit.id: [(0, 0, unit.last_family)] for unit in plant.units}
        self._stops = {u.id: [stop for stop in plant.shutdowns if u.id in stop.units] for u in plant.units}
        self._idle = {crew.id: np.full(2 * self._end, crew.capacity) for crew in plant.resources}
        for crew in plant.resources:
            for change in crew.changes:
                self._idle[crew.id][round(change.time) :] = change.capacity

    def hours(self, units: Iterable[str]) -> WorkingHours:
        names = frozenset(self._calendars[unit] for unit in units)
        if names not in self._hours:
            self._hours[names] = WorkingHours([row for row in self._plant.calendars if row.id in names], self._end)
        return self._hours[names]

    def book(self, run: Run) -> None:
        for unit in run.units:
            insort(self._lanes[unit], (*run.phases["campaign"], run.process.family))
        for need in run.process.needs:
            self._idle[need.resource][slice(*run.phases[need.during])] -= need.amount

    def cancel(self, run: Run) -> None:
        for unit in run.units:
            self._lanes[unit].remove((*run.phases["campaign"], run.process.family))
        for need in run.process.needs:
            self._idle[need.resource][slice(*run.phases[need.during])] += need.amount

    def obstacles(self, run: Run, others: list[Run]) -> Iterator[tuple[int, int]]:
        """Pairs of times: a phase that begins at the first has to wait for the second. `others` start with the run."""
        (start, end), family = run.phases["campaign"], run.process.family
        for unit in run.units:
            lane = self._lanes[unit]
            index = bisect_right(lane, start, key=lambda row: row[0])
            if start < (clean := self._changed_over(unit, *lane[index - 1][1:], family)):
                yield start, clean
            if index < len(lane) and lane[index][0] < self._changed_over(unit, end, family, lane[index][2]):
                yield start, lane[index][1]
            yield from ((start, round(stop.end)) for stop in self._stops[unit] if stop.start < end and start < stop.end)
        for need in run.process.needs:
            since, until = run.phases[need.during]
            idle = self._idle[need.resource][since:until].copy()
            for other in others:
                for held in (held for held in other.process.needs if held.resource == need.resource):
                    idle[slice(*(max(0, time - since) for time in other.phases[held.during]))] -= held.amount
            if len(short := np.flatnonzero(idle < need.amount)):
                yield since, since + int(short[-1]) + 1

    def _changed_over(self, unit: str, end: int, before: str, after: str) -> int:
        if (row := self._changeovers.between(before, after, unit)) is None:
            return end
        hours = self.hours([unit])
        return hours.begins[hours.worked[end] + round(row.time) - 1] + 1
