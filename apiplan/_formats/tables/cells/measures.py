"""Units of measure in headings, and lengths of time as people write them."""

import re
from datetime import datetime, time, timedelta

from apiplan._model.dates import TIME_UNITS
from apiplan._model.horizon import UNIT_SPELLINGS

_TIME_WORDS = UNIT_SPELLINGS | {"sec": "second", "mins": "minute", "hr": "hour", "hrs": "hour", "std": "hour"}
_MEASURE = re.compile(rf"([mk]?g|t|m?l|m3|pcs?|%|[€$£¥]|eur|usd|chf|gbp|{'|'.join(_TIME_WORDS)})(/\w+)*")
_HOURS = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?(?: ?h)?")
#: An .ods workbook gives a duration of a day or more in this form.
_ISO_HOURS = re.compile(r"PT(\d{1,6})H(\d\d)M(\d\d(?:\.\d+)?)S")
#: A spreadsheet shows a duration of more than a day as a date just after one of these, unless its format is [h]:mm.
_FIRST_DAYS = {1900: datetime(1899, 12, 31), 1904: datetime(1904, 1, 1)}


def _bare(unit: str) -> str:
    return unit.casefold().strip("()[]. ").removeprefix("in ")


def is_measure(unit: str) -> bool:
    """Whether it is one of the usual units, such as kg, h or EUR/kg."""
    return _MEASURE.fullmatch(_bare(unit)) is not None


def time_unit(unit: str) -> timedelta | None:
    name = _TIME_WORDS.get(_bare(unit))
    return timedelta(seconds=TIME_UNITS[name]) if name else None


def length_of_time(value: object) -> timedelta | None:
    """Of a cell that holds hours and minutes, such as 36:30."""
    if isinstance(value, str) and (found := _HOURS.fullmatch(value.strip()) or _ISO_HOURS.fullmatch(value)):
        return timedelta(hours=int(found[1]), minutes=int(found[2]), seconds=float(found[3] or 0))
    if isinstance(value, time):
        return timedelta(hours=value.hour, minutes=value.minute, seconds=value.second, microseconds=value.microsecond)
    if isinstance(value, datetime) and value.year in _FIRST_DAYS:
        return value.replace(tzinfo=None) - _FIRST_DAYS[value.year]
    return value if isinstance(value, timedelta) else None
