"""Times and periods as cells: dates where the horizon has them, and numbers where a date would lose something."""

import re
from contextlib import suppress
from datetime import datetime, time, timedelta

from apiplan._formats.tables.cells.dates import EPOCHS, date_readings, from_serial
from apiplan._formats.tables.cells.spans import span_readings
from apiplan._model.dates import TIME_UNITS
from apiplan._model.horizon import Horizon, dates_of, length_text, periods_of, periods_text

_SERIAL_MARGIN = timedelta(days=730)
#: A time is far from the horizon if it is off by more than the horizon's length, and by more than this.
_NEAR = timedelta(days=365)
#: The same, where times have no unit.
_NEAR_PERIODS = 52
_MARKED = re.compile(r"t=(-?\d+(?:\.\d+)?(?:e[+-]\d+)?)", re.ASCII)


def marked(when: float) -> str:
    """A time as text that no spreadsheet rounds, and that is not taken for a date."""
    return f"t={when!r}"


def unmarked(value: object) -> float | None:
    found = _MARKED.fullmatch(value.strip()) if isinstance(value, str) else None
    return float(found[1]) if found else None


class Clock:
    def __init__(self, horizon: Horizon | None) -> None:
        self._horizon = horizon
        self.dates = dates_of(horizon)
        self.unit = timedelta(seconds=TIME_UNITS[horizon.time_unit]) if horizon and horizon.time_unit else None
        #: 0 where the horizon is not known.
        self.end = horizon.end if horizon and horizon.end > 0 else 0.0

    def rounded(self, when: float) -> datetime | float | str:
        """As messages show it, or in the 15 digits that a spreadsheet keeps."""
        with suppress(OverflowError):
            if self.dates:
                return datetime.fromisoformat(self.dates.time_text(when))
        return self._number(float(f"{when:.15g}"))

    def exact(self, when: float) -> datetime | float | str:
        shown = self.rounded(when)
        return shown if self.time_of(shown) == when else self._number(when)

    def time_of(self, value: object) -> float | None:
        if isinstance(value, datetime):
            with suppress(ValueError):
                return self.dates.time_of(value) if self.dates else None
        return value if isinstance(value, int | float) else unmarked(value)

    def period(self, number: int) -> datetime | int | str:
        """The period's last day, since things are due at its end. One that is shorter than a day shows its start."""
        if dates := self.dates:
            with suppress(OverflowError):
                end = dates.date_of(dates.end_of(number))
                last_day = datetime.combine(end - timedelta(seconds=1), time())
                for shown in (last_day, self.rounded(dates.end_of(number - 1))):
                    if isinstance(shown, datetime) and dates.period_of(shown) == number:
                        return shown
        return marked(number) if self._passes_for_a_date(number, is_period=True) else number

    def start_of(self, period: float) -> float | None:
        if self._horizon is None or not float(period).is_integer():
            return None
        return periods_of(self._horizon).end_of(int(period) - 1)

    def is_past_horizon(self, number: float, *, is_period: bool) -> bool:
        """False without dates, since the number then cannot stand for one."""
        return bool(self._horizon and self.dates and number > (self._horizon.periods if is_period else self.end))

    def is_far(self, when: float) -> bool:
        if self._horizon is None:
            return False
        margin = max(self.end, _NEAR / self.unit if self.unit else _NEAR_PERIODS * self._horizon.period_length)
        return when < -margin or when > self.end + margin

    def span_text(self) -> str:
        assert self._horizon
        return periods_text(self._horizon, 1, self._horizon.periods)

    def length_text(self) -> str:
        assert self._horizon
        return length_text(self._horizon, self.end)

    def serial_date(self, number: float, date_system: int | None) -> datetime | None:
        """The date that has lost its format, if that is near the horizon.

        A file may not say which date system it has, and numbers may have been pasted into a workbook of the rarer one.
        The other system then counts if it gives a date within the horizon.
        """
        dates, usual = self.dates, date_system or 1900
        others = [] if date_system == 1900 else EPOCHS.keys() - {usual}
        for system, margin in ((usual, _SERIAL_MARGIN), *((other, timedelta(0)) for other in others)):
            with suppress(OverflowError, ValueError):
                day = from_serial(number, system)
                if dates and -margin / dates.unit <= dates.time_of(day) <= self.end + margin / dates.unit:
                    return day
        return None

    def _passes_for_a_date(self, number: float, *, is_period: bool) -> bool:
        digits = f"{number:.15g}"
        if self.dates and (date_readings(digits) or span_readings(digits)):
            return True
        return self.is_past_horizon(number, is_period=is_period) and self.serial_date(number, None) is not None

    def _number(self, when: float) -> float | str:
        return marked(when) if self._passes_for_a_date(when, is_period=False) else when
