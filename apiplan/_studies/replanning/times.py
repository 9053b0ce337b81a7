"""The times of single campaigns, while their processes and calendars are still being revised."""

from dataclasses import replace

from apiplan._check.timing import Timetable
from apiplan._model import Campaign, Instance, Plan, Process
from apiplan._model.limits import TOLERANCE
from apiplan._model.working_time import calendars_of
from apiplan._plant.calendars import Clock


class Times:
    """Those of one campaign. Batches count from 1."""

    def __init__(self, site: Instance, process: Process, campaign: Campaign) -> None:
        """Only the horizon, the units and the calendars of the `site` are read."""
        bare = replace(process, inputs=(), outputs=(), needs=(), valid_from=0, valid_until=None)
        alone = Instance(site.horizon, units=site.units, calendars=site.calendars, processes=[bare])
        self._timetable = timetable = Timetable(alone, Plan([campaign]))
        self.setup_end, self.end = float(timetable.setup_end[0]), float(timetable.end[0])
        self.clock = clock_of(site, units_of(process, campaign))

    def start_of(self, batch: int) -> float:
        return float(self._timetable.batch_start[batch - 1])

    def end_of(self, batch: int) -> float:
        """The batch 0 is the set-up."""
        return float(self._timetable.batch_end[batch - 1]) if batch else self.setup_end

    def ended_by(self, time: float) -> int:
        return int(self._timetable.batch_end.searchsorted(time + TOLERANCE, side="right"))

    def started_before(self, time: float) -> int:
        return int(self._timetable.batch_start.searchsorted(time - TOLERANCE))

    def batch_works(self) -> list[list[float]]:
        """The working times at which its batches start, and at which they end."""
        sides = self._timetable.batch_start, self._timetable.batch_end
        return [list(map(self.clock.work_at, times.tolist())) for times in sides]

    def work_between(self, start: float, end: float) -> float:
        return self.clock.work_at(end) - self.clock.work_at(start)


def units_of(process: Process, campaign: Campaign) -> tuple[str, ...]:
    return process.units + campaign.chosen_units


def clock_of(site: Instance, units: tuple[str, ...]) -> Clock:
    names = calendars_of(units, {unit.id: unit.calendar for unit in site.units})
    return Clock((calendar for calendar in site.calendars if calendar.id in names), site.horizon.end)
