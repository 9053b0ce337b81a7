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


def check_calendars(instance: Instance, report: Report) -> None:
    if not instance.calendars:
        return
    for index, calendar in enumerate(instance.calendars):
        _check_spans(calendar, ("calendars", index), report)
    by_unit = {unit.id: unit.calendar for unit in instance.units}
    sets = {frozenset([calendar.id]) for calendar in instance.calendars}
    for process in instance.processes:
        sets |= calendar_sets(process, by_unit)
        if len(sets) > limits.MAX_CALENDAR_SETS:
            report.add(("calendars",), f"can meet in a campaign in more than {limits.MAX_CALENDAR_SETS:,} ways")
            return
    pauses = {
        row.id: len(row.closed) + (len(row.open) * (instance.horizon.end / row.cycle + 1) if row.cycle > 0 else 0)
        for row in instance.calendars
    }
    total = sum(pauses.get(name, 0) for names in sets for name in names)
    if total > limits.MAX_PAUSES:
        complaint = f"have {total:,.0f} pauses inside the horizon, more than the limit of {limits.MAX_PAUSES:,}"
        report.add(("calendars",), complaint)


def _check_spans(calendar: Calendar, path: Steps, report: Report) -> None:
    for index, span in enumerate(calendar.closed):
        if span.end < span.start:
            complaint = f"{report.when(span.end)} is before start {report.when(span.start)}"
            report.add((*path, "closed", index, "end"), complaint)
    if calendar.open and calendar.cycle == 0:
        report.add((*path, "cycle"), "is required where there are open spans")
    for index, span in enumerate(calendar.open):
        if span.start < 0:
            report.add((*path, "open", index, "start"), f"must be 0 or more, not {span.start:.15g}")
        if span.end < span.start + limits.MIN_DURATION:
            report.add((*path, "open", index, "end"), f"{span.end:.15g} must be after start {span.start:.15g}")
        elif span.end > calendar.cycle > 0:
            report.add((*path, "open", index, "end"), f"{span.end:.15g} lies outside the cycle {calendar.cycle:.15g}")
    ordered = sorted(enumerate(calendar.open), key=lambda row: row[1].start)
    for (first, earlier), (index, later) in pairwise(ordered):
        if later.start < earlier.end:
            report.add((*path, "open", index, "start"), f"{later.start:.15g} lies inside open[{first}]")
