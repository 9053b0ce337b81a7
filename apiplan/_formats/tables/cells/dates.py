"""Dates as people write them."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from apiplan._model.dates import as_datetime
from apiplan._model.notation import DATE_ORDERS

_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "januar februar märz april mai juni juli august september oktober november dezember",
)
MONTHS = {
    name[:length]: number
    for names in _MONTH_NAMES
    for number, name in enumerate(names.split(), start=1)
    for length in (3, 4, None)
} | {"mrz": 3}
_CLOCK = re.compile(r"(?:,? |(?<=\d)t)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,6}))?)? ?(?:([ap])\.?m\.?)?$")
YEAR = r"(?P<y>\d{4}|\d\d)"
#: These can be read in one way only. Nobody puts the month first and dots between.
_CLEAR = [
    re.compile(pattern)
    for pattern in (
        r"(?P<y>\d{4})[-/.](?P<m>\d\d?)[-/.](?P<d>\d\d?)",
        r"(?P<y>(19|20|99)\d\d)(?P<m>\d\d)(?P<d>\d\d)",
        rf"(?P<d>\d\d?)\. ?(?P<m>\d\d?)\. ?{YEAR}",
        rf"(?P<d>\d\d?)\.?[ -]?(?P<m>[a-zä]+)\.?,?[ -]?{YEAR}",
        r"(?P<m>[a-zä]+)\.? (?P<d>\d\d?),? (?P<y>\d{4})",
    )
]
_OPEN = re.compile(r"(\d\d?)/(\d\d?)/(\d{4}|\d\d)|(\d\d?)-(\d\d?)-(\d{4})")
#: Exports write 20270131 0600 or 20270131060000 for 20270131 06:00.
_DIGITS = re.compile(r"^(\d{8})[t ]?(\d\d)(\d\d)(\d\d)?$")
_WEEKDAY = re.compile(r"^(mon?|tue?s?|wed?|thu?r?s?|fri?|sat?|sun?|di|mi|do|so|[a-z]{3,7}(day|tag)|mittwoch)\.?,? ")
_ISO_WEEK_DAY = re.compile(r"\d{4}-w\d\d-\d")
#: The day of serial number 0, in each of the date systems of spreadsheets.
EPOCHS = {1900: datetime(1899, 12, 30), 1904: datetime(1904, 1, 1)}


@lru_cache(maxsize=4096)
def date_readings(text: str) -> dict[str, datetime]:
    """What the text means with the day first, "dmy", and with the month first, "mdy", as far as that date exists."""
    if len(text) > 60:
        return {}
    with suppress(ValueError):
        return dict.fromkeys(DATE_ORDERS, as_datetime(text))
    text = _WEEKDAY.sub("", " ".join(text.casefold().split()))
    text = _DIGITS.sub(lambda found: f"{found[1]} {found[2]}:{found[3]}:{found[4] or '00'}", text)
    clock = _CLOCK.search(text)
    readings = {}
    for order, (day, month, year) in _days(text[: clock.start()] if clock else text).items():
        with suppress(ValueError, OverflowError):
            midnight = datetime(full_year(year), MONTHS.get(month) or int(month), int(day))
            readings[order] = midnight + time_of_day(*clock.groups()) if clock else midnight
    return readings


def full_year(digits: str) -> int:
    return int(digits) + 2000 * (len(digits) == 2)


def from_serial(number: float, date_system: int) -> datetime:
    """The date that a spreadsheet stores as this number."""
    return EPOCHS[date_system] + timedelta(seconds=round(number * 86_400))


def _days(text: str) -> dict[str, tuple[str, str, str]]:
    if _ISO_WEEK_DAY.fullmatch(text):
        with suppress(ValueError):
            text = date.fromisoformat(text.upper()).isoformat()
    for pattern in _CLEAR:
        if found := pattern.fullmatch(text):
            return dict.fromkeys(DATE_ORDERS, (found["d"], found["m"], found["y"]))
    if found := _OPEN.fullmatch(text):
        first, second, year = filter(None, found.groups())
        return {"dmy": (first, second, year), "mdy": (second, first, year)}
    return {}


def time_of_day(hour: str, minute: str | None, second: str | None, fraction: str | None, half: str | None) -> timedelta:
    """From 00:00 to 24:00, or a ValueError. `half` is "a" or "p" on a clock of 12 hours."""
    hours = int(hour) % 12 + 12 * (half == "p") if half else int(hour)
    rest = int(minute or 0), int(second or 0), int((fraction or "").ljust(6, "0"))
    if (hours, *rest) == (24, 0, 0, 0):
        return timedelta(days=1)
    return datetime.combine(datetime.min, time(hours, *rest)) - datetime.min
