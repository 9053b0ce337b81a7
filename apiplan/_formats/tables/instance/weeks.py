"""A working week as people write it, such as "Mon 06:00 to Fri 22:00" or "Mon-Fri 06:00-22:00"."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, time, timedelta
from itertools import groupby
from unicodedata import normalize

from apiplan._formats.tables.cells.conventions import CellError
from apiplan._formats.tables.cells.dates import time_of_day
from apiplan._model.dates import Dates
from apiplan._model.faults import quote

WEEK, _DAY = timedelta(weeks=1), timedelta(days=1)
#: A start and an end, counted from Monday 00:00.
_Shift = tuple[timedelta, timedelta]

_DAY_NAMES = (
    "monday tuesday wednesday thursday friday saturday sunday",
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
)
_DAYS = {
    name[:length]: number
    for names in _DAY_NAMES
    for number, name in enumerate(names.split())
    for length in (2, 3, 4, 5, None)
}
_NAME = rf"({'|'.join(_DAYS)})\b\.?"
# A bare hour is not taken: 9-5 could be a day or a night.
_CLOCK = r"(\d\d?(?:[:.]\d\d(?::00)?(?: ?[ap]m)?| ?[ap]m))"
_TO = r" ?(?:[-\u2010-\u2015\u2212]|to|until|bis) ?"
_THROUGH = re.compile(rf"{_NAME} ?{_CLOCK}{_TO}{_NAME} ?{_CLOCK}")
_DAILY = re.compile(rf"(?:(daily)|{_NAME}(?:{_TO}{_NAME})?)?:? ?(?:{_CLOCK}{_TO}{_CLOCK})?")
_FORMS = "write it as in Mon 06:00 to Fri 22:00, or in Mon-Fri 06:00-22:00"


def open_spans(week: str, dates: Dates) -> list[tuple[float, float]]:
    """The spans of the seven days from time 0, in order. Shifts that touch or overlap become one."""
    pieces = []
    for start, end in _shifts(week):
        begin = (start - _origin(dates)) % WEEK
        finish = begin + (end - start)
        pieces += [(begin, min(finish, WEEK))] + [(timedelta(), finish - WEEK)] * (finish > WEEK)
    return [(start / dates.unit, end / dates.unit) for start, end in _joined(pieces)]


def week_text(spans: Sequence[tuple[float, float]], dates: Dates) -> str | None:
    """The text that stands for exactly these spans of a week, if there is one."""
    shifts = [(_minute(_origin(dates) + a * dates.unit), _minute(_origin(dates) + b * dates.unit)) for a, b in spans]
    if len(shifts) > 1 and shifts[-1][1] == shifts[0][0] + WEEK:
        shifts = [*shifts[1:-1], (shifts[-1][0], shifts[0][1] + WEEK)]
    days = defaultdict(list)
    for start, length in sorted((start % WEEK, end - start) for start, end in shifts):
        days[start % _DAY, length].append(start.days)
    text = ", ".join(part for (clock, length), numbers in days.items() for part in _parts(clock, length, numbers))
    return text if text and open_spans(text, dates) == list(spans) else None


def _origin(dates: Dates) -> timedelta:
    start = dates.date_of(0)
    return start.weekday() * _DAY + (start - datetime.combine(start, time()))


def _minute(moment: timedelta) -> timedelta:
    return timedelta(minutes=round(moment / timedelta(minutes=1)))


def _joined(shifts: Iterable[_Shift]) -> list[_Shift]:
    joined: list[_Shift] = []
    for start, end in sorted(shifts):
        if joined and start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return joined


def _shifts(week: str) -> Iterator[_Shift]:
    parts = [" ".join(part.split()) for part in re.split(r"[,;\n]", normalize("NFKC", week)) if part.strip()]
    days: list[int] = []
    for part in parts or [week]:
        if found := _THROUGH.fullmatch(part.casefold()):
            start, end = (_DAYS[found[at]] * _DAY + _clock(found[at + 1]) for at in (1, 3))
            yield start, start + ((end - start) % WEEK or WEEK)
            days = []
            continue
        found = _DAILY.fullmatch(part.casefold())
        if found and (found[1] or found[2]):
            first, last = (0, 6) if found[1] else (_DAYS[found[2]], _DAYS[found[3] or found[2]])
            days = list(range(first, first + (last - first) % 7 + 1))
        elif not (found and found[4] and days):
            raise CellError(f"cannot be read at {quote(part)}; {_FORMS}")
        if not found[4] and re.search(r"\d", week):
            raise CellError(f"leaves open which hours {quote(part)} has; give them, with 00:00-24:00 for whole days")
        start, end = _clock(found[4] or "00:00"), _clock(found[5] or "24:00")
        for day in days:
            yield day * _DAY + start, day * _DAY + start + ((end - start) % _DAY or _DAY)


def _clock(text: str) -> timedelta:
    hour, minute, *_ = *re.findall(r"\d+", text), None
    try:
        return time_of_day(hour, minute, None, None, text[-2] if text.endswith("m") else None)
    except ValueError:
        raise CellError(f"holds {quote(text)}, which is no time of day from 00:00 to 24:00") from None


def _parts(clock: timedelta, length: timedelta, days: list[int]) -> Iterator[str]:
    """The shifts that start at the same time on these days, and last equally long."""
    later, end = divmod(clock + length, _DAY)
    if not end:
        later, end = later - 1, _DAY
    if length >= _DAY:
        yield from (f"{_day(day)} {_hours(clock)} to {_day(day + later)} {_hours(end)}" for day in days)
        return
    for _, run in groupby(enumerate(days), lambda pair: pair[1] - pair[0]):
        names = [_day(day) for _, day in run]
        yield f"{'-'.join(names[:1] + names[1:][-1:])} {_hours(clock)}-{_hours(end)}"


def _day(number: int) -> str:
    return _DAY_NAMES[0].split()[number % 7][:3].title()


def _hours(clock: timedelta) -> str:
    return "{:02}:{:02}".format(*divmod(clock // timedelta(minutes=1), 60))
