"""Adds a shift to a calendar."""

from collections.abc import Sequence
from dataclasses import replace

from apiplan._check.timing import Timetable
from apiplan._model import Calendar, Campaign, InputError, Instance, Plan, Span
from apiplan._model.changes import ShiftAdded
from apiplan._model.faults import quote
from apiplan._model.horizon import time_text
from apiplan._plant.calendars import Clock
from apiplan._studies.replanning.times import units_of


def with_shift(instance: Instance, shift: ShiftAdded, opening: float, frozen: Sequence[Campaign]) -> list[Calendar]:
    """The shift is first worked once the calendar's frozen campaigns have ended, so that they keep their times."""
    old = next(calendar for calendar in instance.calendars if calendar.id == shift.calendar)
    if shift.end <= shift.start:
        start, end = (time_text(instance.horizon, time) for time in (shift.start, shift.end))
        raise InputError(f"end {end} must be after start {start}")
    if not old.open or (new := replace(old, open=_opened(old, shift))).open == _joined(old.open):
        raise InputError(f"the calendar {quote(old.id)} is open at that time of its cycle already")
    units = {unit.id for unit in instance.units if unit.calendar == old.id}
    timetable = Timetable(instance, Plan(frozen))
    ends = [
        end
        for campaign, process, end in zip(frozen, timetable.process, timetable.end.tolist(), strict=True)
        if units.intersection(units_of(instance.processes[process], campaign))
    ]
    if since := max([opening, *ends]):
        clock = Clock([replace(old, closed=())], since)
        pause_ends = clock.worked[:-1] + clock.lost[1:]
        new = replace(new, closed=[*old.closed, *zip(clock.pauses.tolist(), pause_ends.tolist(), strict=False)])
    return [new if calendar is old else calendar for calendar in instance.calendars]


def _opened(calendar: Calendar, shift: ShiftAdded) -> tuple[Span, ...]:
    start = shift.start % calendar.cycle
    end = start + min(shift.end - shift.start, calendar.cycle)
    beyond = [Span(0, end - calendar.cycle)] if end > calendar.cycle else []
    return _joined([*calendar.open, Span(start, min(end, calendar.cycle)), *beyond])


def _joined(spans: Sequence[Span]) -> tuple[Span, ...]:
    joined: list[Span] = []
    for span in sorted(spans, key=lambda span: span.start):
        if joined and span.start <= joined[-1].end:
            joined[-1] = Span(joined[-1].start, max(span.end, joined[-1].end))
        else:
            joined.append(span)
    return tuple(joined)
