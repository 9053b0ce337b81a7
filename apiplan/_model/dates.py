"""Dates as times and periods, and back. Every day has 24 hours, as on a clock that is never put forward or back."""

import math
import re
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from apiplan._model.limits import TOLERANCE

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


class Dates(NamedTuple):
    #: Time 0. If it has an offset from UTC, that one offset holds throughout.
    start: datetime
    unit: timedelta
    period_length: float

    def time_of(self, value: object) -> float:
        moment = as_datetime(value)
        if moment.tzinfo is None:
            moment = moment.replace(tzinfo=self.start.tzinfo)
        elif self.start.tzinfo is None:
            raise ValueError("must have no time zone, since start_date has none")
        return (moment - self.start) / self.unit

    def period_of(self, value: object) -> int:
        return math.floor((self.time_of(value) + TOLERANCE) / self.period_length) + 1

    def date_of(self, when: float) -> datetime:
        """Without a time zone. Raises an OverflowError outside the years 1 to 9999."""
        return self.start.replace(tzinfo=None) + when * self.unit

    def time_text(self, when: float) -> str:
        """To the nearest minute, or second where time is counted in seconds or minutes."""
        step, pattern = (1, "seconds") if self.unit <= timedelta(minutes=1) else (60, "minutes")
        return (self.date_of(when) + timedelta(seconds=step / 2)).isoformat(" ", pattern)

    def span_text(self, first: int, last: int) -> str:
        """The days on which the periods begin and end."""
        begin, end = (first - 1) * self.period_length, last * self.period_length
        if self.period_length * self.unit < timedelta(days=1):
            return f"{self.time_text(begin)} to {self.time_text(end)}"
        days = self.date_of(begin) + timedelta(seconds=1), self.date_of(end) - timedelta(seconds=1)
        return " to ".join(dict.fromkeys(day.date().isoformat() for day in days))
