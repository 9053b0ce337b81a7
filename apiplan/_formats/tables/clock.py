"""Times and periods as cells: dates where the horizon has them, and numbers where a date would lose something."""

import re
from contextlib import suppress
from datetime import datetime, time, timedelta

from apiplan._model.horizon import Horizon, dates_of

_SERIAL_EPOCH = datetime(1899, 12, 30)
_SERIAL_MARGIN_DAYS = 730
_MARKED = re.compile(r"t=(-?\d+(?:\.\d+)?(?:e[+-]\d+)?)", re.ASCII)


def marked(when: float) -> str:
    """A time as text that no spreadsheet rounds, and that is not taken for a date."""
    return f"t={when!r}"


def unmarked(value: object) -> float | None:
    found = _MARKED.fullmatch(value.strip()) if isinstance(value, str) else None
    return float(found[1]) if found else None


def from_serial(number: float) -> datetime:
    """The date that a spreadsheet stores as this number."""
    return _SERIAL_EPOCH + timedelta(seconds=round(number * 86_400))


class Clock:
    def __init__(self, horizon: Horizon | None) -> None:
        self._periods = horizon.periods if horizon else 0
        self._dates = dates_of(horizon)

    def rounded(self, when: float) -> datetime | float | str:
        """As messages show it, or in the 15 digits that a spreadsheet keeps."""
        with suppress(OverflowError):
            if self._dates:
                return datetime.fromisoformat(self._dates.time_text(when))
        return self._number(float(f"{when:.15g}"))

    def exact(self, when: float) -> datetime | float | str:
        shown = self.rounded(when)
        return shown if self.time_of(shown) == when else self._number(when)

    def time_of(self, value: object) -> float | None:
        if isinstance(value, datetime):
            with suppress(ValueError):
                return self._dates.time_of(value) if self._dates else None
        return value if isinstance(value, int | float) else unmarked(value)

    def period(self, number: int) -> datetime | int | str:
        """The period's last day, since things are due at its end. One that is shorter than a day shows its start."""
        if dates := self._dates:
            with suppress(OverflowError):
                end = dates.date_of(dates.end_of(number))
                last_day = datetime.combine(end - timedelta(seconds=1), time())
                for shown in (last_day, self.rounded(dates.end_of(number - 1))):
                    if isinstance(shown, datetime) and dates.period_of(shown) == number:
                        return shown
        return marked(number) if self.serial_date(number, is_period=True) else number

    def serial_date(self, number: float, *, is_period: bool = False) -> datetime | None:
        """The date that has lost its format, if the number lies past the horizon and that date is near it."""
        if dates := self._dates:
            end = dates.end_of(self._periods)
            first = (dates.date_of(0) - _SERIAL_EPOCH).days
            last = first + end * (dates.unit / timedelta(days=1))
            is_near = first - _SERIAL_MARGIN_DAYS <= number <= last + _SERIAL_MARGIN_DAYS
            if is_near and number > (self._periods if is_period else end):
                with suppress(OverflowError):
                    return from_serial(number)
        return None

    def _number(self, when: float) -> float | str:
        return marked(when) if self.serial_date(when) else when
