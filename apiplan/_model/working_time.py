"""The checks on calendars, and the sets of them that a campaign can run under."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import TYPE_CHECKING

from apiplan._model import limits
from apiplan._model.calendars import Calendar
from apiplan._model.faults import Steps
from apiplan._model.process import Process
from apiplan._model.report import Report

if TYPE_CHECKING:
    from apiplan._model.instance import Instance


def calendars_of(units: Iterable[str], calendar_by_unit: Mapping[str, str]) -> frozenset[str]:
    return frozenset(filter(None, map(calendar_by_unit.get, units)))


def calendar_sets(process: Process, calendar_by_unit: Mapping[str, str]) -> set[frozenset[str]]:
    """The calendars of a campaign's units, for each choice from the pools. It stops once they are over the limit."""
    sets = {calendars_of(process.units, calendar_by_unit)}
    for pool in process.unit_pools:
        if len(sets) <= limits.MAX_CALENDAR_SETS:
            options = {calendars_of([unit], calendar_by_unit) for unit in pool.units}
            sets = {names | option for names in sets for option in options}
    return sets


def pause_count(instance: Instance, sets: Iterable[frozenset[str]]) -> float:
    """At most this many pauses lie inside the horizon, summed over these sets of calendars."""
    pauses = {
        row.id: len(row.closed) + (len(row.open) * (instance.horizon.end / row.cycle + 1) if row.open else 0)
        for row in instance.calendars
    }
    return sum(pauses.get(name, 0) for names in sets for name in names)


def check_calendars(instance: Instance, report: Report) -> None:
    for index, calendar in enumerate(instance.calendars):
        _check_spans(calendar, ("calendars", index), report)
    if not instance.calendars or not report.is_clean(("horizon",), ("calendars",)):
        return
    by_unit = {unit.id: unit.calendar for unit in instance.units}
    sets = {frozenset([calendar.id]) for calendar in instance.calendars}
    for process in instance.processes:
        sets |= calendar_sets(process, by_unit)
        if len(sets) > limits.MAX_CALENDAR_SETS:
            report.add(("calendars",), f"can meet in a campaign in more than {limits.MAX_CALENDAR_SETS:,} ways")
            return
    if (total := pause_count(instance, sets)) > limits.MAX_PAUSES:
        complaint = f"have {total:,.0f} pauses inside the horizon, more than the limit of {limits.MAX_PAUSES:,}"
        report.add(("calendars",), complaint)


def _check_spans(calendar: Calendar, path: Steps, report: Report) -> None:
    for index, span in enumerate(calendar.closed):
        report.check_order((*path, "closed", index), span, "start", "end")
    if calendar.open and calendar.cycle == 0:
        report.add((*path, "cycle"), "is required where there are open spans")
    sound = []
    for index, span in enumerate(calendar.open):
        place, start, end = (*path, "open", index), f"{span.start:.15g}", f"{span.end:.15g}"
        if span.start < 0:
            report.add((*place, "start"), f"must be 0 or more, not {start}")
        elif span.end < span.start + limits.MIN_DURATION:
            if not report.full and report.is_clean(place):
                hint = "; give a span across the cycle's end as two" * (0 < span.end < span.start)
                report.add((*place, "end"), f"{end} must be after start {start}{hint}")
        elif span.end > calendar.cycle > 0:
            report.add((*place, "end"), f"{end} lies outside the cycle {calendar.cycle:.15g}")
        elif span.start < span.end:
            sound.append((span.start, index, span.end))
    for (_, first, earlier_end), (later_start, index, _) in pairwise(sorted(sound)):
        if later_start < earlier_end:
            report.add((*path, "open", index, "start"), f"{later_start:.15g} lies inside open[{first}]")
