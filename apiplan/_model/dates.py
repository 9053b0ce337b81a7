"""Dates as times and periods, and back. Every day has 24 hours, as on a clock that is never put forward or back."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from apiplan._model.limits import TOLERANCE
from apiplan._model.periods import Periods

#: The seconds in each time unit.
TIME_UNITS = {"second": 1, "minute": 60, "hour": 3_600, "day": 86_400, "week": 604_800}

_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ].*)?", re.ASCII)


def looks_dated(value: object) -> bool:
    return isinstance(value, date) or (isinstance(value, str) and _ISO.fullmatch(value.strip()) is not None)


def as_datetime(value: object) -> datetime:
    """A date without a time of day stands for 00:00. A ValueError completes a sentence about the value."""
    if not looks_dated(value):
        raise ValueError("must be a date such as 2027-01-04 or 2027-01-04T06:00")
    try:
        if isinstance(value, datetime):  # also turns a subclass, such as that of pandas, into a plain one
            return datetime.combine(value.date(), value.timetz())
        if isinstance(value, date):
            return datetime.combine(value, time())
        return datetime.fromisoformat(str(value).strip())
    except ValueError:
        raise ValueError("must be a date that exists, such as 2027-01-04 or 2027-01-04T06:00") from None


def iso_text(moment: datetime) -> str:
    """As short as it can be without loss."""
    if moment.tzinfo is None and moment.time() == time():
        return moment.date().isoformat()
    return moment.isoformat(timespec="auto" if moment.second or moment.microsecond else "minutes")


def _month_of(moment: datetime) -> int:
    return 12 * moment.year + moment.month - 1


class Dates(NamedTuple):
    #: Time 0. If it has an offset from UTC, that one offset holds throughout.
    start: datetime
    unit: timedelta
    periods: Periods

    def time_of(self, value: object) -> float:
        moment = as_datetime(value)
        if moment.tzinfo is None:
            moment = moment.replace(tzinfo=self.start.tzinfo)
        elif self.start.tzinfo is None:
            raise ValueError("must have no time zone, since start_date has none")
        return (moment - self.start) / self.unit

    def period_of(self, value: object) -> int:
        when, ends = self.time_of(value), self.periods.ends
        with suppress(OverflowError):  # no month follows the year 9999
            if ends and when > ends[-1] and self._are_months():
                return len(ends) + _month_of(self.date_of(when + TOLERANCE)) - _month_of(self._first_day(ends[-1])) + 1
        return self.periods.ended_by(when) + 1

    def end_of(self, period: int) -> float:
        """Calendar months go on as such after the horizon, so that a forecast keeps its dates."""
        ends = self.periods.ends
        if not (ends and period > len(ends) and self._are_months()):
            return self.periods.end_of(period)
        year, month = divmod(_month_of(self._first_day(ends[-1])) + period - len(ends), 12)
        if year > date.max.year:
            raise OverflowError("date value out of range")
        return self.time_of(date(year, month + 1, 1))

    def _first_day(self, when: float) -> datetime:
        """Rounding must not leave a month's first instant in the month before."""
        return (self.date_of(when) + timedelta(seconds=0.5)).replace(microsecond=0)

    def _are_months(self) -> bool:
        """Judged by the last period."""
        begin, end = map(self._first_day, (0.0, *self.periods.ends[-2:])[-2:])
        are_firsts = all((each.day, each.time()) == (1, time()) for each in (begin, end))
        return are_firsts and _month_of(end) == _month_of(begin) + 1

    def date_of(self, when: float) -> datetime:
        """Without a time zone. Raises an OverflowError outside the years 1 to 9999."""
        return self.start.replace(tzinfo=None) + when * self.unit

    def time_text(self, when: float) -> str:
        """To the nearest minute, or second where time is counted in seconds or minutes."""
        step, pattern = (1, "seconds") if self.unit <= timedelta(minutes=1) else (60, "minutes")
        return (self.date_of(when) + timedelta(seconds=step / 2)).isoformat(" ", pattern)

    def span_text(self, first: int, last: int) -> str:
        """The days on which the periods begin and end."""
        begin, end = self.end_of(first - 1), self.end_of(last)
        if self.periods.usual_length * self.unit < timedelta(days=1):
            return f"{self.time_text(begin)} to {self.time_text(end)}"
        days = self.date_of(begin) + timedelta(seconds=1), self.date_of(end) - timedelta(seconds=1)
        return " to ".join(dict.fromkeys(day.date().isoformat() for day in days))
