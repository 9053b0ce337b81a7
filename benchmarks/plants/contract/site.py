"""The months, calendars and equipment of a contract manufacturer."""

from dataclasses import dataclass
from datetime import date
from random import Random

from apiplan import Calendar, Horizon, Shutdown, Unit

MONTH, WEEK = 730, 168
#: Open hours, counted from Monday 00:00.
WEEKS = {
    "24/7": [(0, WEEK)],
    "24/5": [(6, 118)],
    "two shifts": [(24 * day + 6, 24 * day + 22) for day in range(5)],
}
#: Month, day and length in days. Round-the-clock work stops for the last alone.
HOLIDAYS = ((4, 10, 4), (5, 1, 1), (10, 3, 1), (12, 24, 9))


@dataclass(frozen=True)
class Group:
    """Units of one kind in one building."""

    units: tuple[str, ...]
    calendar: str

    @property
    def open_share(self) -> float:
        return sum(end - start for start, end in WEEKS[self.calendar]) / WEEK


@dataclass(frozen=True)
class Building:
    reactors: Group
    dryers: Group
    #: Only a building with filters runs trains.
    filters: Group | None


class Site:
    def __init__(self, rng: Random, families: int, months: int) -> None:
        self._first = date(rng.randint(2027, 2030), rng.choice([1, 1, 4, 7, 10]), 1)
        later = (divmod(self._first.month + count, 12) for count in range(months))
        ends = [self.hour(self._first.year + years, month + 1) for years, month in later]
        self.horizon = Horizon(
            months, MONTH, periods_per_year=12, start_date=self._first, time_unit="hour", period_ends=ends
        )
        self.years = range(self._first.year, self._first.year + months // 12 + 2)
        self.units: list[Unit] = []
        weeks = [*rng.sample(list(WEEKS), 3), *rng.choices(list(WEEKS), [2, 3, 1], k=families)]
        self.buildings = [
            self._building(rng, number, week, min(6, 1 + (families + 1) // 2))
            for number, week in enumerate(weeks[: max(2, round(families / 5))], 1)
        ]
        self.mill = self._group("M-", 1, rng.choice(["24/5", "two shifts"]))
        self.calendars = [self._calendar(name) for name in WEEKS if any(u.calendar == name for u in self.units)]
        starts = {unit.id: 24 * rng.randrange(30, ends[-1] // 24) for unit in self.units if rng.random() < 0.3}
        self.shutdowns = [Shutdown(at, at + 24 * rng.randint(3, 14), [unit]) for unit, at in starts.items()]

    def hour(self, year: int, month: int, day: int = 1) -> int:
        return 24 * (date(year, month, day) - self._first).days

    def _building(self, rng: Random, number: int, week: str, most_reactors: int) -> Building:
        reactors = self._group(f"R-{number}0", rng.randint(2, most_reactors), week)
        dryers = self._group(f"D-{number}0", max(2, len(reactors.units) - rng.randint(1, 3)), week)
        has_filters = number == 1 or rng.random() < 0.4
        return Building(reactors, dryers, self._group(f"F-{number}0", rng.randint(1, 2), week) if has_filters else None)

    def _group(self, prefix: str, count: int, week: str) -> Group:
        group = Group(tuple(f"{prefix}{number + 1}" for number in range(count)), week)
        self.units += [Unit(name, calendar=week) for name in group.units]
        return group

    def _calendar(self, name: str) -> Calendar:
        holidays = HOLIDAYS[-1:] if name == "24/7" else HOLIDAYS
        days = [(self.hour(year, month, day), length) for year in self.years for month, day, length in holidays]
        closed = [(start, start + 24 * length) for start, length in days if 0 <= start < self.horizon.end]
        if name == "24/7":
            return Calendar(name, closed=closed)
        monday = -24 * self._first.weekday()
        spans = [(monday + week + start, monday + week + end) for week in (0, WEEK) for start, end in WEEKS[name]]
        cut = [(max(start, 0), min(end, WEEK)) for start, end in spans if end > 0 and start < WEEK]
        return Calendar(name, cycle=WEEK, open=cut, closed=closed)
