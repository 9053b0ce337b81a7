"""What the Gantt chart draws, as JSON data. Times are in the instance's unit, and lanes and products are indexes."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from apiplan._check.changeovers import changeovers_between
from apiplan._check.timing import Timetable
from apiplan._check.units import Bookings
from apiplan._check.working_time import working_time
from apiplan._formats.report.changes import change_name
from apiplan._formats.report.colours import colour_groups
from apiplan._formats.report.subject import Subject
from apiplan._formats.report.wording import part_name
from apiplan._model import Campaign, Plan, Process, Shutdown
from apiplan._model.faults import printable
from apiplan._model.process import cycle_of


def schedule_data(subject: Subject) -> dict[str, Any]:
    schedule, (shutdowns, outages) = _Schedule(subject), subject.standstills
    campaigns = [schedule.current(index) for index in range(len(subject.plan.campaigns))]
    removed = [schedule.earlier(old) for old in subject.difference.removed] if subject.difference else []
    return {
        "lanes": schedule.lanes,
        "processes": schedule.processes,
        "campaigns": campaigns,
        "removed": removed,
        "calendars": list(_calendars(subject)),
        "changeovers": list(_changeovers(subject)),
        "shutdowns": [_standstill(subject, row) for row in shutdowns],
        "outages": [_standstill(subject, row) for row in outages],
    }


def _standstill(subject: Subject, row: Shutdown) -> dict[str, Any]:
    """One without lanes stops every unit."""
    return {"start": row.start, "end": row.end, "lanes": [subject.tables.unit_index[unit] for unit in row.units]}


def _calendars(subject: Subject) -> Iterator[dict[str, Any]]:
    """Those that any unit has."""
    instance = subject.instance
    for calendar in instance.calendars:
        if lanes := [lane for lane, unit in enumerate(instance.units) if unit.calendar == calendar.id]:
            working = working_time(instance, frozenset([calendar.id]))
            pauses = np.column_stack([working.pause_start, working.pause_end]).tolist()
            yield {"lanes": lanes, "pauses": pauses}


def _changeovers(subject: Subject) -> Iterator[dict[str, Any]]:
    """`before` is a campaign or, for the first on a unit, the name of its last family."""
    instance, bookings = subject.instance, Bookings(subject.timetable)
    for booking, is_first, time, cost in zip(*(row.tolist() for row in changeovers_between(bookings)), strict=True):
        if time or cost:
            lane = int(bookings.unit[booking])
            unit, end = instance.units[lane], bookings.start[booking]
            working = working_time(instance, frozenset([unit.calendar] if unit.calendar else ()))
            yield {
                "lane": lane,
                "before": printable(unit.last_family) if is_first else int(bookings.campaign[booking - 1]),
                "after": int(bookings.campaign[booking]),
                "start": float(min(end, working.start_at(working.worked_by(end) - time))),
                "time": time,
                "cost": cost,
            }


def _times(timetable: Timetable) -> list[dict[str, Any]]:
    """By campaign. The starts of batches are listed where pauses keep them from following each other evenly."""
    phases = {
        "start": timetable.start,
        "ready": timetable.setup_end,
        "running": timetable.first_batch_start,
        "done": timetable.last_batch_end,
        "end": timetable.end,
    }
    rows = [dict(zip(phases, times, strict=True)) for times in np.column_stack(list(phases.values())).tolist()]
    for index, row in enumerate(rows if timetable.instance.calendars else ()):
        starts = timetable.batch_start[timetable.first_batch[index] :][1 : max(1, timetable.count[index])]
        row["later"] = starts.tolist()
    return rows


class _Schedule:
    """Lists the processes as campaigns come to need them. One without units gets a lane of its own."""

    def __init__(self, subject: Subject) -> None:
        self.lanes = [printable(unit.id) for unit in subject.instance.units]
        self.processes: list[dict[str, Any]] = []
        self._subject = subject
        self._colours = colour_groups(subject.instance)
        self._places: dict[Process, int] = {}
        self._own_lanes: dict[int, int] = {}
        self._times = _times(subject.timetable)
        earlier = [
            *filter(None, subject.predecessors.values()),
            *(subject.difference.removed if subject.difference else ()),
        ]
        self._earlier_times = dict(
            zip(earlier, _times(Timetable(subject.earlier_instance, Plan(earlier))), strict=True)
        )
        self._broken: dict[int, dict[str, None]] = defaultdict(dict)
        for violation in subject.evaluation.violations:
            for index in violation.campaigns:
                self._broken[index][part_name(violation.rule).lower()] = None

    def current(self, index: int) -> dict[str, Any]:
        subject = self._subject
        campaign = subject.plan.campaigns[index]
        row = self._campaign(subject.names[index], campaign, subject.processes[campaign.process]) | self._times[index]
        if pins := ["start"] * campaign.pin_start + ["batches"] * campaign.pin_batches:
            row["pins"] = pins
        if index in self._broken:
            row["broken"] = list(self._broken[index])
        if index in subject.predecessors:
            before = subject.predecessors[index]
            row |= {"change": change_name(before, campaign), "before": before and self.earlier(before)}
        return row

    def earlier(self, campaign: Campaign) -> dict[str, Any]:
        process = self._subject.earlier_processes[campaign.process]
        return self._campaign(campaign.id or campaign.process, campaign, process) | self._earlier_times[campaign]

    def _campaign(self, name: str, campaign: Campaign, process: Process) -> dict[str, Any]:
        place = self._places.setdefault(process, len(self.processes))
        if place == len(self.processes):
            self.processes.append(self._process(process))
        units = self._subject.tables.unit_index
        lanes = [units[unit] for unit in dict.fromkeys(process.units + campaign.chosen_units) if unit in units]
        if not (process.units or campaign.chosen_units):
            lanes = [self._own_lanes.setdefault(place, len(self.lanes))]
            if lanes == [len(self.lanes)]:
                self.lanes.append(f"{printable(process.id)} (no unit)")
        return {"name": printable(name), "process": place, "lanes": lanes, "batches": campaign.batches}

    def _process(self, process: Process) -> dict[str, Any]:
        main = process.outputs[0].product if process.outputs else process.id
        return {
            "name": printable(process.id),
            "label": printable(main),
            "colour": self._colours.get(main, 0),
            "keys": self._subject.process_keys(process),
            "setup": process.setup_time,
            "batch": process.batch_time,
            "cycle": cycle_of(process),
            "cleaning": process.cleaning_time,
            "needs": [(printable(need.resource), need.amount, need.during) for need in process.needs],
            "inputs": [(printable(flow.product), flow.quantity) for flow in process.inputs],
            "outputs": [(printable(flow.product), flow.quantity) for flow in process.outputs],
        }
