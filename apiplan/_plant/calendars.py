"""Working time, as the methods that make plans see it."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from apiplan._model import Calendar, Instance
from apiplan._model.limits import TOLERANCE
from apiplan._model.working_time import calendar_sets

Floats = NDArray[np.float64]


class Clock:
    """The Python form of the record of this name in records.pxd."""

    def __init__(self, calendars: Iterable[Calendar], end: float) -> None:
        edges = [edge for calendar in calendars for edge in _closures(calendar, end)]
        times, places = np.unique(np.concatenate([[0.0], *edges]).clip(0, end), return_inverse=True)
        signs = np.concatenate([[0.0], *(np.resize([1.0, -1.0], len(row)) for row in edges)])
        is_closed = np.bincount(places, signs).cumsum() > 0
        starts, ends = times[np.diff(is_closed, prepend=False)].reshape(-1, 2).T
        self.pauses: Floats = np.append(starts, math.inf)
        self.lost: Floats = np.append(0.0, np.cumsum(ends - starts))
        self.worked: Floats = self.pauses - self.lost
        #: The share of the horizon in which it runs.
        self.openness = 1 - float(self.lost[-1]) / end

    def work_at(self, time: float) -> float:
        begun = int(self.pauses.searchsorted(time))
        return max(time - float(self.lost[begun]), float(self.worked[begun - 1])) if begun else time

    def begins(self, work: float) -> float:
        return work + float(self.lost[self.worked.searchsorted(work + TOLERANCE, side="right")])

    def ends(self, work: float) -> float:
        return work + float(self.lost[self.worked.searchsorted(work - TOLERANCE)])

    def after(self, start: float, offset: float) -> float:
        """The start of a campaign that follows another's start by so much working time."""
        return self.begins(self.work_at(start) + offset) if offset else start


def _closures(calendar: Calendar, end: float) -> list[Floats]:
    """Arrays in which the start and the end of a pause alternate."""
    closures = [np.array([time for span in calendar.closed for time in (span.start, span.end)])]
    if calendar.open:
        opened = sorted(time for span in calendar.open for time in (span.start, span.end))
        turns = np.arange(math.ceil(end / calendar.cycle)) * calendar.cycle
        closures.append(np.add.outer(turns, [0.0, *opened, calendar.cycle]).ravel())
    return closures


class Clocks:
    """A clock for each set of calendars that a unit or a campaign can have. A set has one bit for each calendar."""

    def __init__(self, instance: Instance) -> None:
        bits = {calendar.id: 1 << number for number, calendar in enumerate(instance.calendars)}
        by_unit = {unit.id: unit.calendar for unit in instance.units}
        sets = {frozenset[str](), *(frozenset([name]) for name in bits)}
        for process in instance.processes if bits else ():
            sets |= calendar_sets(process, by_unit)
        #: By real unit.
        self.bits = [bits.get(unit.calendar, 0) for unit in instance.units]
        self.by_set = {
            sum(map(bits.__getitem__, names)): Clock(
                (c for c in instance.calendars if c.id in names), instance.horizon.end
            )
            for names in sorted(sets, key=sorted)
        }

    def of_units(self, units: Iterable[int]) -> Clock:
        """Made-up units have no calendar."""
        return self.by_set[sum({self.bits[unit] for unit in units if unit < len(self.bits)})]
