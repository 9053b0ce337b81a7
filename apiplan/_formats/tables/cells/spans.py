"""Months and calendar weeks as people write them."""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from apiplan._formats.tables.cells.dates import MONTHS, YEAR, full_year

_WEEK = r"(?:[kc]?w|wk|week|woche)\.? ?(?P<n>\d\d?)"
_WEEKS = [re.compile(rf"{_WEEK}(?:[-/.']|,? | / ){YEAR}"), re.compile(rf"(?P<y>\d{{4}})[-/. ]?{_WEEK}")]
_MONTHS = [re.compile(rf"(?P<n>[a-zä]+)\.?[-/ ]?'?{YEAR}"), re.compile(r"(?P<y>\d{4})[-/ ]?(?P<n>[a-zä]+)\.?")]
#: Exports number both months and weeks in these ways.
_NUMBERED = [
    re.compile(pattern)
    for pattern in (r"(?P<y>20\d\d)(?P<n>\d\d)", r"(?P<y>20\d\d)[-/](?P<n>\d\d?)", r"(?P<n>\d\d?)[-/.](?P<y>20\d\d)")
]


class Span(NamedTuple):
    start: datetime
    #: The first instant after it.
    end: datetime
    #: As messages show it.
    name: str

    @property
    def last_day(self) -> datetime:
        return self.end - timedelta(days=1)


def month_span(year: int, month: int) -> Span:
    start = datetime(year, month, 1)
    return Span(start, datetime(year + month // 12, month % 12 + 1, 1), f"the month {start:%Y-%m}")


def _week_span(year: int, week: int) -> Span:
    start = datetime.fromisocalendar(year, week, 1)
    return Span(start, start + timedelta(weeks=1), f"the week {year}-W{week:02}")


@lru_cache(maxsize=4096)
def span_readings(text: str) -> dict[str, Span]:
    """What digits mean as a "month" and as a "week", as far as that exists. A text that says which it is is "named"."""
    text, readings = " ".join(text[:60].casefold().split()), {}
    for reading, patterns, span in (
        ("named", _MONTHS, month_span),
        ("named", _WEEKS, _week_span),
        ("month", _NUMBERED, month_span),
        ("week", _NUMBERED, _week_span),
    ):
        for found in filter(None, (pattern.fullmatch(text) for pattern in patterns)):
            with suppress(ValueError, OverflowError):
                readings[reading] = span(full_year(found["y"]), MONTHS.get(found["n"]) or int(found["n"]))
    return readings


def span_in(year: int, text: str) -> Span | None:
    """What a month or a week without a year, such as Jan or KW 5, means in that year."""
    return span_readings(f"{text} {year}").get("named")


def lacks_year(text: str) -> bool:
    return span_in(2026, text) is not None  # a year of 53 weeks
