"""Turns a cell into the date, the time or the period that its column asks for."""

import re
from datetime import date, datetime, time, timedelta

from apiplan._formats.tables.cells.clock import Clock, marked, unmarked
from apiplan._formats.tables.cells.conventions import CellError, Conventions
from apiplan._formats.tables.cells.dates import date_readings, from_serial
from apiplan._formats.tables.cells.findings import Findings
from apiplan._formats.tables.cells.sheets import Cell, MonthCell
from apiplan._formats.tables.cells.spans import Span, lacks_year, month_span, span_in, span_readings
from apiplan._formats.tables.schema.columns import Column, Kind
from apiplan._model.dates import as_datetime
from apiplan._model.faults import printable
from apiplan._model.scalars import describe

_PLAIN_WEEK = re.compile(r"(?:w|wk|week|woche)\.? ?(\d+)", re.IGNORECASE)


class TimeCell:
    def __init__(self, cell: Cell, column: Column, clock: Clock, conventions: Conventions, findings: Findings) -> None:
        self._cell, self._column, self._clock = cell, column, clock
        self._conventions, self._findings = conventions, findings
        self._is_period = column.kind is Kind.PERIOD

    def read(self) -> datetime | float | None:
        """None if the cell holds no such thing."""
        value = self._cell.value
        if isinstance(value, str):
            if self._column.kind is not Kind.DATE and (exact := unmarked(value)) is not None:
                return exact
            value = self._from_text(value.strip())
        if isinstance(value, int | float) and not isinstance(value, bool):
            value = self._from_number(value)
        if isinstance(value, MonthCell):
            value = month_span(value.year, value.month)
        if isinstance(value, Span):
            return self._from_span(value)
        if isinstance(value, date):
            return as_datetime(value)
        return value if type(value) in (int, float) and self._column.kind is not Kind.DATE else None

    def _doubt(self, message: str, topic: str) -> None:
        value = self._cell.value
        shown = printable(value.strip()) if isinstance(value, str) else describe(value)
        self._findings.doubt_cell(self._cell, f"{shown} {message}", topic)

    def _from_text(self, text: str) -> datetime | float | Span | None:
        number = self._conventions.number(self._cell, self._column.kind)
        if number is not None and not (text.startswith("0") and span_readings(text)):
            return number
        if day := self._conventions.date(self._cell):
            is_end_of_day = self._is_period and "24:00" in text and day.time() == time()
            return day - timedelta(seconds=1) if is_end_of_day else day
        return self._span(text) or self._span_without_year(text)

    def _from_number(self, number: float) -> datetime | float | Span:
        digits, system = f"{number:.15g}", self._cell.sheet.date_system
        if self._column.kind is Kind.DATE:
            is_serial = 2000 <= 1900 + number / 365.25 < 2100
            day = from_serial(number, system or 1900) if is_serial else None
        elif self._clock.is_past_horizon(number, is_period=self._is_period) or (self._is_period and number % 1):
            day = self._clock.serial_date(number, system)
        else:
            self._doubt_if_dated(number, digits)
            return number
        if day:
            self._doubt(f"is read as the date {describe(day)}; format such cells as dates", "serial")
        return day or date_readings(digits).get("dmy") or self._span(digits) or number

    def _doubt_if_dated(self, number: float, digits: str) -> None:
        """A time within the horizon stays a number, even if it looks like 20270131 or 12.2027."""
        span = span_readings(digits).get("month")
        day = span.start if span else date_readings(digits).get("dmy")
        if day and (when := self._clock.time_of(day)) is not None and not self._clock.is_far(when):
            self._doubt(f"is read as a number; write {marked(number)} for that, or {day.date()} for the date", "digits")

    def _span(self, text: str) -> Span | None:
        readings = span_readings(text)
        if not readings or "named" in readings:
            return readings.get("named")
        is_week = "month" not in readings or self._conventions.numbers_weeks(self._cell)
        span = readings["week" if is_week else "month"]
        if is_week or not re.fullmatch(r"\d{4}-\d\d", text):
            self._doubt(f"is read as {span.name}; to leave no doubt, write Jan 2027 or 2027-W01", "numbered")
        return span

    def _span_without_year(self, text: str) -> Span | None:
        """The first that is not over when the horizon starts."""
        if not (lacks_year(text) and (dates := self._clock.dates)):
            return None
        start = dates.date_of(0)
        spans = [span for ahead in range(-1, 3) if (span := span_in(start.year + ahead, text)) and span.end > start]
        if not spans or any(dates.time_of(span.start) < self._clock.end for span in spans[1:]):
            raise CellError(f"{describe(text)} needs its year")
        if (week := _PLAIN_WEEK.fullmatch(text)) and dates.period_of(spans[0].last_day) != int(week[1]):
            raise CellError(f"{describe(text)} could be a period or a calendar week; write its number, or add the year")
        self._doubt(f"is read as {spans[0].name}", "year")
        return spans[0]

    def _from_span(self, span: Span) -> datetime:
        """Demand is due at the end of a period, so a month or a week stands for the period of its last day."""
        if self._is_period:
            first, last = self._clock.time_of(span.start), self._clock.time_of(span.last_day)
            if first is not None and last is not None and first < self._clock.end <= last:
                self._findings.doubt_cell(self._cell, f"{span.name} ends after the horizon, and so lies outside it", "")
            return span.last_day
        end = span.last_day if self._column.kind is Kind.DATE else span.end
        instant = end if self._column.is_end else span.start
        if self._column.is_end or not isinstance(self._cell.value, MonthCell):
            message = f"{span.name} is read as its {'end' if self._column.is_end else 'start'}, {describe(instant)}"
            self._findings.doubt_cell(self._cell, message, "span")
        return instant
