"""The weeks and the holidays of calendars, as the spans that they stand for, and back."""

from collections import defaultdict
from datetime import datetime, time, timedelta
from itertools import takewhile

from apiplan._formats.tables import schema
from apiplan._formats.tables.cells.clock import Clock
from apiplan._formats.tables.cells.conventions import CellError
from apiplan._formats.tables.cells.sheets import Row
from apiplan._formats.tables.instance.assembly import Assembly, Data
from apiplan._formats.tables.instance.periods import dates_for
from apiplan._formats.tables.instance.weeks import WEEK, open_spans, week_text
from apiplan._model.dates import iso_text
from apiplan._model.faults import quote
from apiplan._model.horizon import Horizon, dates_of

_DAY = timedelta(days=1)


def expand_weeks(assembly: Assembly) -> None:
    for path, row, calendar in assembly.placed[schema.CALENDARS]:
        week = calendar.pop("week", None)
        if week is None or not (dates := dates_for(assembly, row["week"], "a week")):
            continue
        if "open" in calendar or calendar.setdefault("cycle", WEEK / dates.unit) != WEEK / dates.unit:
            assembly.fault(row["week"], "a calendar has either a week, or a cycle with rows in open_spans")
        try:
            calendar["open"] = [{"start": start, "end": end} for start, end in open_spans(week, dates)]
        except CellError as error:
            assembly.fault(row["week"], f"week {error}")
        assembly.reader.origins.note_cell((*path, "open"), row["week"], "in this week, ")


def expand_holidays(assembly: Assembly) -> None:
    calendars = assembly.placed[schema.CALENDARS]
    for row, record in assembly.read(schema.HOLIDAYS):
        names = record.get("calendars")
        for name in names or ():
            assembly.knows("calendars", name, row["calendars"], "calendar")
        if not (names or calendars):
            assembly.fault(row["first_day"], "a holiday closes calendars, but none is defined; give the units one")
        span = _holiday(assembly, row, record)
        for path, _, calendar in calendars if span else ():
            if not names or calendar.get("id") in names:
                closed = calendar.setdefault("closed", [])
                assembly.reader.origins.note_cell((*path, "closed", len(closed)), row["first_day"], "as a holiday, ")
                closed.append(span)


def doubt_units_without_holidays(assembly: Assembly) -> None:
    """A holiday that names no calendar looks as if it held for the whole plant."""
    general = [row for row, record in assembly.read(schema.HOLIDAYS) if not record.get("calendars")]
    for _, row, unit in assembly.placed[schema.UNITS] if general and assembly.placed[schema.CALENDARS] else ():
        if "id" in unit and "calendar" not in unit:
            message = f"{quote(unit['id'])} has no calendar, so it works on holidays"
            assembly.reader.findings.doubt(row["unit"].place, message)


def _holiday(assembly: Assembly, row: Row, record: Data) -> Data | None:
    if "first_day" not in record or not (dates := dates_for(assembly, row["first_day"], "a holiday")):
        return None
    first: datetime = record["first_day"]
    last: datetime = record.get("last_day", first)
    for name in ("first_day", "last_day"):
        if name in record and (record[name].time() != time() or "24:00" in str(row[name].value)):
            assembly.fault(row[name], f"{name} has a time of day; put a part of a day in the table closures")
    if last.date() < first.date():
        assembly.fault(row["last_day"], f"last_day {last.date()} is before first_day {first.date()}")
    after = min(last.date(), datetime.max.date() - _DAY) + _DAY
    return {"start": dates.time_of(first.date()), "end": dates.time_of(after)}


def shorten_calendars(data: Data, horizon: Horizon) -> None:
    """Puts weeks and holidays in the place of spans, as far as reading them gives the same spans in the same order."""
    dates, clock = dates_of(horizon), Clock(horizon)
    sharers = defaultdict(list)
    for calendar in data.get("calendars", ()):
        spans = [(span["start"], span["end"]) for span in calendar.get("open", ())]
        if dates and calendar.get("cycle") == WEEK / dates.unit and (week := week_text(spans, dates)):
            calendar["week"] = week
            del calendar["cycle"], calendar["open"]
        closed = calendar.get("closed", [])
        holidays = tuple(takewhile(bool, (_whole_days(span, clock) for span in closed)))
        del closed[: len(holidays)]
        sharers[holidays].append(calendar["id"])
    data[schema.HOLIDAYS.name] = [
        dict(zip(("first_day", "last_day"), days, strict=False), calendars=names)
        for holidays, names in sharers.items()
        for days in holidays
    ]


def _whole_days(span: Data, clock: Clock) -> tuple[str, ...]:
    """The first day and, if it is another, the last. Empty unless the span runs from midnight to midnight."""
    start, end = clock.exact(span["start"]), clock.exact(span["end"])
    if (
        isinstance(start, datetime)
        and isinstance(end, datetime)
        and start < end
        and start.time() == end.time() == time()
    ):
        return tuple(map(iso_text, dict.fromkeys((start, end - _DAY))))
    return ()
