"""The end of a period that becomes time 0, and the horizons before and after that."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from apiplan._model import Horizon, InputError, PeriodQuantity
from apiplan._model.dates import TIME_UNITS, iso_text, looks_dated
from apiplan._model.faults import Fault
from apiplan._model.horizon import dates_of, periods_of
from apiplan._model.identity import same_time
from apiplan._model.limits import MAX_NUMBER, MAX_PERIODS, TOLERANCE
from apiplan._model.report import Report
from apiplan._model.scalars import Number, describe

#: A shifted time this close to a round one is that one.
NOISE = 1e-9


class Origin:
    """Its times and periods are those of the old horizon."""

    def __init__(self, horizon: Horizon, to: float | date | str) -> None:
        """Raises an InputError unless a period ends at `to`."""
        self._old, self._dates = horizon, dates_of(horizon)
        self._steps = TIME_UNITS[horizon.time_unit] if self._dates else 10**6
        #: The last period that is rolled away.
        self.period = _period_ending_at(horizon, to)
        self.time = periods_of(horizon).end_of(self.period)
        if horizon.periods + self.period > MAX_PERIODS:
            message = f"cannot roll so far: the old and the added periods are more than the limit of {MAX_PERIODS:,}"
            raise InputError([Fault(("to",), "", message)])

    def is_after(self, time: float) -> bool:
        return time < self.time - TOLERANCE

    def is_before(self, time: float) -> bool:
        return time > self.time + TOLERANCE

    def tidy(self, time: float) -> float:
        """Without the noise that a subtraction leaves, so that tables show it as a date."""
        rounded = round(time * self._steps) / self._steps
        return rounded if abs(rounded - time) < NOISE else time

    def shifted(self, time: float) -> float:
        return self.tidy(time - self.time)

    def clipped(self, time: float) -> float:
        return max(0.0, self.shifted(time))

    def later_rows(self, rows: Iterable[PeriodQuantity]) -> list[PeriodQuantity]:
        return [PeriodQuantity(row.period - self.period, row.quantity) for row in rows if row.period > self.period]

    def longer_horizon(self) -> Horizon:
        """The old one with as many more periods as are rolled away."""
        old, count = self._old, self._old.periods + self.period
        end_of = (self._dates or periods_of(old)).end_of
        return replace(old, periods=count, period_ends=map(end_of, range(1, count + 1)) if old.period_ends else ())

    def new_horizon(self) -> Horizon:
        dates, ends = self._dates, self.longer_horizon().period_ends[self.period :]
        start = iso_text(dates.start + self.time * dates.unit) if dates else ""
        return replace(self._old, start_date=start, period_ends=map(self.shifted, ends))


def _period_ending_at(horizon: Horizon, to: float | date | str) -> int:
    report, periods = Report(dates=dates_of(horizon)), periods_of(horizon)
    time = Number(least=-MAX_NUMBER, required=True, dated="time").read(to, ("to",), report)
    if report.found and not looks_dated(to):
        report.found = [(("to",), f"to must be a number or a date such as 2027-02-01, not {describe(to)}")]
    report.raise_faults(None)
    assert time is not None
    before = periods.ended_by(time)
    ends = {k: periods.end_of(k) for k in (min(max(k, 1), horizon.periods) for k in (before, before + 1))}
    for period, end in ends.items():
        if same_time(time, end) or (looks_dated(to) and report.when(time) == report.when(end)):
            return period
    nearest = " and ".join(f"{report.when(end)} (period {period})" for period, end in ends.items())
    message = f"cannot roll to {report.when(time)}, where no period of the horizon ends; the nearest "
    raise InputError([Fault(("to",), "", message + ("ends are " if len(ends) > 1 else "end is ") + nearest)])
