"""The kinds of single value that a field can hold, each with its conversions and range.

Reading a bad value notes a fault and gives a stand-in, NaN or empty text, which later checks pass over in silence.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from numbers import Integral, Real
from typing import Annotated, Any, Literal, Protocol

import numpy as np

from apiplan._model import limits
from apiplan._model.converted import Converted
from apiplan._model.dates import looks_dated
from apiplan._model.faults import Steps, quote
from apiplan._model.report import Report

_NUMERAL = re.compile(r"[+-]?(\d++\.?\d*+|\.\d++)([eE][+-]?\d++)?|[+-]?(nan|inf|infinity)", re.ASCII | re.IGNORECASE)


class Kind(Protocol):
    def read(self, value: Any, path: Steps, report: Report) -> Any:
        """The value in its stored form. None stands for a missing value."""


class WrittenFloat(float):
    """A number from a file that remembers its spelling, since as ids 4001.1 and 4001.10 differ."""

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text


_PLAIN_NUMBERS = (int, WrittenFloat, float)


def describe(value: object) -> str:
    """A wrong value, briefly and in the file format's terms."""
    if value is None:
        return "null"
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, str):
        return quote(value)
    if isinstance(value, date):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, Mapping):
        return "an object"
    if isinstance(value, list | tuple):
        return "a list"
    number = _as_float(value)
    return f"a value of type {type(value).__name__}" if number is None else f"{number:.15g}"


def _as_float(value: Any) -> float | None:
    if type(value) not in _PLAIN_NUMBERS:
        if isinstance(value, str):
            return float(value.strip()) if _NUMERAL.fullmatch(value.strip()) else None
        if isinstance(value, bool | np.timedelta64) or not isinstance(value, Real | Decimal):
            return None
    try:
        return float(value)
    except OverflowError:
        return math.inf
    except ValueError:
        return math.nan


@dataclass(frozen=True, repr=False)
class Number:
    least: float = 0.0
    most: float = limits.MAX_NUMBER
    whole: bool = False
    optional: bool = False
    """Missing stays None, and is not 0."""
    required: bool = False
    """Missing is a fault, and is not 0."""
    zero: float | None = 0
    """What is stored for 0."""
    smallest: float = 0.0
    """The least value other than 0."""
    dated: Literal["time", "period", None] = None
    """What a date is turned into, where one may stand for the number."""

    def read(self, value: Any, path: Steps, report: Report) -> float | None:
        if value is None and self.optional:
            return None
        if value is None and self.required:
            report.add(path, "is missing")
            return math.nan
        number = value if type(value) is float else 0.0 if value is None else _as_float(value)
        if number is None and self.dated and looks_dated(value):
            return self._read_date(value, path, report)
        complaint = "must be a number" if number is None else self._complaint(number)
        if number is None or complaint:
            report.add(path, f"{complaint}, " + ("but is missing" if value is None else f"not {describe(value)}"))
            return math.nan
        if number == 0:
            return self.zero if self.whole else 0.0
        return int(number) if self.whole else number

    def _read_date(self, value: Any, path: Steps, report: Report) -> float | None:
        dates = report.dates
        if dates is None:
            if not report.skips_dates:
                report.add(path, f"is the date {describe(value)}, which needs the start_date of an instance's horizon")
            return math.nan
        try:
            number = dates.time_of(value) if self.dated == "time" else dates.period_of(value)
            if number < self.least:
                raise ValueError(f"must be on or after the start_date, {report.when(0)}")
        except ValueError as error:
            report.add(path, f"{error}, not {describe(value)}")
            return math.nan
        return self.read(number, path, report)

    def _complaint(self, number: float) -> str | None:
        if not math.isfinite(number):
            return "must be a finite number"
        if self.whole and not number.is_integer():
            return "must be a whole number"
        if number < self.least:
            if self.least == 0:
                return "must be 0 or more"
            if number <= 0 < self.least and not self.whole:
                return "must be positive"
            return f"must be at least {self._show(self.least)}"
        if number > self.most:
            return f"must be at most {self._show(self.most)}"
        if 0 < number < self.smallest:
            return f"must be 0 or at least {self._show(self.smallest)}"
        return None

    def _show(self, bound: float) -> str:
        return f"{bound:,.0f}" if self.whole else f"{bound:g}"


@dataclass(frozen=True, repr=False)
class Words:
    is_id: bool = False
    optional: bool = False
    """An id may be empty."""

    def read(self, value: Any, path: Steps, report: Report) -> str:
        text = value if type(value) is str else self._as_text(value)
        if text is None:
            report.add(path, f"must be text, not {describe(value)}")
        elif self.is_id and not (text or self.optional):
            report.add(path, "is missing" if value is None else "must not be empty")
        elif self.is_id and len(text) > limits.MAX_ID_LENGTH:
            report.add(path, f"is longer than the limit of {limits.MAX_ID_LENGTH:,} characters")
        elif not text.isascii() and re.search("[\ud800-\udfff]", text):
            report.add(path, f"is not valid Unicode: {quote(text)}")
        else:
            return text
        return ""

    @staticmethod
    def _as_text(value: object) -> str | None:
        if value is None:
            return ""
        if isinstance(value, str):
            return "".join(value)  # str() would give a str-based enum member's name and not its value
        if isinstance(value, WrittenFloat):
            return value.text
        number = _as_float(value)
        if number is None or not math.isfinite(number):
            return None
        return str(value) if isinstance(value, Integral) else str(value).removesuffix(".0")


class Switch:
    def read(self, value: Any, path: Steps, report: Report) -> bool:
        if value is None or isinstance(value, bool | np.bool_):
            return bool(value)
        report.add(path, f"must be true or false, not {describe(value)}")
        return False


ID = Words(is_id=True)

Id = Annotated[str, ID]
OptionalId = Annotated[str, Words(is_id=True, optional=True)]
Text = Annotated[str, Words()]
Flag = Annotated[bool, Switch()]
Amount = Annotated[float, Number()]
OptionalAmount = Annotated[float | None, Number(optional=True)]
Quantity = Annotated[float, Number(least=limits.MIN_QUANTITY)]
OptionalQuantity = Annotated[float | None, Number(least=limits.MIN_QUANTITY, optional=True)]
Signed = Annotated[float, Number(least=-limits.MAX_NUMBER)]
Duration = Annotated[float, Number(least=limits.MIN_DURATION)]
Count = Annotated[int, Number(most=limits.MAX_INT32, whole=True)]
Period = Annotated[Converted[int | date, int], Number(least=1, most=limits.MAX_INT32, whole=True, dated="period")]
OptionalPeriod = Annotated[
    Converted[int | date | None, int | None],
    Number(least=1, most=limits.MAX_INT32, whole=True, optional=True, dated="period"),
]
Time = Annotated[Converted[float | date, float], Number(dated="time")]
SignedTime = Annotated[Converted[float | date, float], Number(least=-limits.MAX_NUMBER, dated="time")]
OptionalTime = Annotated[Converted[float | date | None, float | None], Number(optional=True, dated="time")]
OptionalSignedTime = Annotated[
    Converted[float | date | None, float | None], Number(least=-limits.MAX_NUMBER, optional=True, dated="time")
]
TIME_ZERO: Any = 0.0
NEVER: Any = None
