"""The time to be planned, and how its points and periods read as dates."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import KW_ONLY
from datetime import date, datetime, timedelta
from typing import Annotated, Any

from apiplan._model import limits
from apiplan._model.converted import Converted
from apiplan._model.dates import TIME_UNITS, Dates, as_datetime, iso_text
from apiplan._model.faults import InputError, Steps
from apiplan._model.periods import Periods
from apiplan._model.records import EMPTY, Record, Rows, build, kinds, record
from apiplan._model.report import Report
from apiplan._model.scalars import Duration, Number, describe

UNIT_SPELLINGS = {word: unit for unit in TIME_UNITS for word in (unit, f"{unit}s")} | {
    "s": "second",
    "min": "minute",
    "h": "hour",
    "d": "day",
}
_NO_TEXT: Any = ""


class StartDate:
    def read(self, value: Any, path: Steps, report: Report) -> str:
        try:
            return "" if value is None or value == "" else iso_text(as_datetime(value))
        except ValueError as error:
            report.add(path, f"{error}, not {describe(value)}")
            return ""


class TimeUnit:
    def read(self, value: Any, path: Steps, report: Report) -> str:
        unit = UNIT_SPELLINGS.get(value.strip().casefold(), "") if isinstance(value, str) else ""
        if not (unit or value is None or value == ""):
            report.add(path, f"must be one of {', '.join(TIME_UNITS)}, not {describe(value)}")
        return unit


@record
class Horizon(Record):
    """`periods` periods of `period_length` each, in the one time unit that the whole instance uses.

    Periods of unequal length, such as months, end at `period_ends`. Prices per period still refer to `period_length`.
    With a `start_date`, which is kept as ISO text, and a `time_unit`, points in time and periods may be given as dates.
    """

    periods: Annotated[int, Number(least=1, most=limits.MAX_PERIODS, whole=True)]
    period_length: Duration
    _: KW_ONLY
    periods_per_year: Annotated[float, Number(smallest=limits.MIN_QUANTITY)] = 0.0
    safety_stock_check_every: Annotated[int, Number(most=limits.MAX_INT32, whole=True, zero=1)] = 1
    start_date: Annotated[Converted[date | str, str], StartDate()] = _NO_TEXT
    time_unit: Annotated[str, TimeUnit()] = ""
    period_ends: Annotated[
        Converted[Iterable[float | date], tuple[float, ...]], Rows(Number(dated="time"), limits.MAX_PERIODS)
    ] = EMPTY

    def __post_init__(self) -> None:
        super().__post_init__()
        if self._faulty:  # perhaps only by dates in `period_ends`
            report = Report(shorthand=True)
            horizon = read_horizon(vars(self), (), report)
            if not report.found:
                vars(self).update(vars(horizon))
                del vars(self)["_faulty"]

    @property
    def end(self) -> float:
        """The time at which the last period ends."""
        return self.period_ends[-1] if self.period_ends else self.periods * self.period_length

    def date_of(self, time: float) -> datetime:
        """The date of a time, on the clock of `start_date` and without a time zone."""
        return self._dates().date_of(time)

    def time_of(self, date: date | str) -> float:
        """The time of a date. One without a time of day stands for 00:00."""
        return self._dates().time_of(self._checked(date))

    def period_of(self, date: date | str) -> int:
        """The period in which a date lies. The instant at which one ends belongs to the next."""
        return self._dates().period_of(self._checked(date))

    def _checked(self, value: date | str) -> date | str:
        try:
            self._dates().time_of(value)
        except ValueError as error:
            raise InputError(f"the date {error}, not {describe(value)}") from None
        return value

    def _dates(self) -> Dates:
        if (dates := dates_of(self)) is None:
            raise InputError("dates need a horizon with a start_date and a time_unit")
        return dates


def read_horizon(values: Mapping[str, Any], path: Steps, report: Report) -> Horizon:
    """From its values by field name. It gives the dates that follow in `report` a meaning, first its `period_ends`."""
    horizon = build(Horizon, {**values, "period_ends": ()}, path, report)
    if horizon.start_date and not horizon.time_unit and report.is_clean(path):
        report.add((*path, "time_unit"), "is required where start_date is given")
    report.dates = dates_of(horizon)
    report.skips_dates = report.dates is None and not report.is_clean(path)
    ends = kinds(Horizon)["period_ends"].read(values.get("period_ends"), (*path, "period_ends"), report)
    vars(horizon)["period_ends"] = ends
    report.dates = dates_of(horizon) if all(map(math.isfinite, ends)) else None
    report.skips_dates = report.dates is None and not report.is_clean(path)
    return horizon


def periods_of(horizon: Horizon) -> Periods:
    return Periods(horizon.period_length, horizon.period_ends)


def dates_of(horizon: Horizon | None) -> Dates | None:
    if horizon is None or horizon._faulty or not (horizon.start_date and horizon.time_unit):
        return None
    if not horizon.period_length > 0:
        return None
    unit = timedelta(seconds=TIME_UNITS[horizon.time_unit])
    return Dates(datetime.fromisoformat(horizon.start_date), unit, periods_of(horizon))


def time_text(horizon: Horizon, time: float, prefix: str = "") -> str:
    """A point in time as messages show it: as a date if it can be, and else as a number after the prefix."""
    if dates := dates_of(horizon):
        with suppress(OverflowError, ValueError):
            return dates.time_text(time)
    return f"{prefix}{time:,.8g}"


def length_text(horizon: Horizon, length: float) -> str:
    unit = horizon.time_unit and f" {horizon.time_unit}{'s' * (length != 1)}"
    return f"{length:,.8g}{unit}"


def periods_text(horizon: Horizon, first: int, last: int | None = None) -> str:
    last = first if last is None else last
    text = f"period {first}" if first == last else f"periods {first} to {last}"
    if dates := dates_of(horizon):
        with suppress(OverflowError):
            return f"{text} ({dates.span_text(first, last)})"
    return text
