"""What the readers of the three kinds of workbook have in common."""

import re
from collections.abc import Callable, Iterable
from datetime import datetime
from functools import lru_cache
from typing import Any, NamedTuple

from apiplan._formats.tables.cells.sheets import MonthCell, Unreadable
from apiplan._model.faults import printable

NO_VALUE = Unreadable("is a formula with no value; open the workbook in a spreadsheet program and save it")

#: The first column, the first row, the last column and the last row, all from 1.
Area = tuple[int, int, int, int]


class Contents(NamedTuple):
    #: The row, the column and the value of each cell.
    cells: Iterable[tuple[int, int, Any]]
    merged: Iterable[Area]
    date_system: int | None = None


#: For each sheet by its name, the function that reads it.
SheetReaders = dict[str, Callable[[], Contents]]


def error_cell(error: object) -> Unreadable:
    return Unreadable(f"holds the error {printable(str(error))}")


def as_shown(value: Any, number_format: str) -> Any:
    """Two formats change what a cell says: 000 makes 007 of 7, and mmm yy makes a month of its first day."""
    if type(value) is int and len(number_format) > 1 and not number_format.strip("0"):
        return str(value).zfill(len(number_format))
    if isinstance(value, datetime) and _shows_a_month(number_format) and value.year < datetime.max.year:
        return MonthCell(value.year, value.month, 1) if value == datetime(value.year, value.month, 1) else value
    return value


@lru_cache(maxsize=256)
def _shows_a_month(number_format: str) -> bool:
    codes = re.sub(r'\[[^\]]*\]|"[^"]*"|\\.', "", number_format).casefold()
    return set(codes) & set("ymdh") == {"y", "m"}
