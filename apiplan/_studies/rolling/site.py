"""Calendars, shutdowns, resources and approvals, counted from the new time 0."""

from dataclasses import replace

from apiplan._model import Calendar, Instance, Process, Resource, Shutdown
from apiplan._model.limits import MIN_DURATION
from apiplan._model.resources import capacity_steps
from apiplan._studies.rolling.origin import Origin


def shifted_site(instance: Instance, origin: Origin) -> Instance:
    """Its products and sales orders, and the last families of its units, are still the old ones."""
    return replace(
        instance,
        horizon=origin.new_horizon(),
        products=[replace(product, initial_lots=()) for product in instance.products],
        calendars=[_calendar(calendar, origin) for calendar in instance.calendars],
        resources=[_resource(resource, origin) for resource in instance.resources],
        processes=[_process(process, origin) for process in instance.processes],
        shutdowns=[
            Shutdown(origin.clipped(row.start), origin.shifted(row.end), row.units)
            for row in instance.shutdowns
            if origin.is_before(row.end)
        ],
    )


def _calendar(calendar: Calendar, origin: Origin) -> Calendar:
    closed = [
        (origin.clipped(row.start), origin.shifted(row.end)) for row in calendar.closed if origin.is_before(row.end)
    ]
    return replace(calendar, open=_turned(calendar, origin) if calendar.open else (), closed=closed)


def _turned(calendar: Calendar, origin: Origin) -> list[tuple[float, float]]:
    """The open spans of the cycle that begins at the origin. What an earlier roll has split is joined again."""
    cycle, phase = calendar.cycle, origin.time % calendar.cycle
    spans: list[tuple[float, float]] = []
    for turn in (-phase, cycle - phase):
        for row in sorted(calendar.open, key=lambda row: row.start):
            start, end = (min(max(origin.tidy(time + turn), 0.0), cycle) for time in (row.start, row.end))
            touches = spans and start - spans[-1][1] < MIN_DURATION / 100
            spans.append((spans.pop()[0] if touches else start, end))
    return [(start, end) for start, end in spans if end >= start + MIN_DURATION]


def _resource(resource: Resource, origin: Origin) -> Resource:
    steps = capacity_steps(resource)
    return replace(
        resource,
        capacity=[capacity for time, capacity in steps if not origin.is_before(time)][-1],
        changes={origin.shifted(time): capacity for time, capacity in steps if origin.is_before(time)},
    )


def _process(process: Process, origin: Origin) -> Process:
    """One whose approval has run out stays, since the planner may renew it."""
    until = None if process.valid_until is None else origin.clipped(process.valid_until)
    return replace(process, valid_from=origin.clipped(process.valid_from), valid_until=until)
