"""The sheets of a workbook, whichever program has saved it."""

import re
import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any

from apiplan._formats.io.decoding import OFFICE_SIGNATURE
from apiplan._formats.tables.cells.sheets import Entry, Merged, Sheet, is_blank
from apiplan._formats.tables.files.archives import check_archive
from apiplan._formats.tables.files.workbook_cells import Area, Contents
from apiplan._model.faults import InputError, printable, quote

_MERGE_REACH = 1_000_000


def workbook_entries(content: bytes) -> list[Entry]:
    """The content decides on the reader, since exports often have the wrong extension. Each is slow to import."""
    if content.startswith(OFFICE_SIGNATURE):
        from apiplan._formats.tables.files.xls_sheets import sheets_in

        complaint = "this is a damaged old workbook or one with a password; save it as .xlsx, without a password"
    else:
        if "content.xml" in check_archive(content):
            from apiplan._formats.tables.files.ods_sheets import sheets_in
        else:
            from apiplan._formats.tables.files.xlsx_sheets import sheets_in

        complaint = "this is not a workbook, or it is damaged"

    def load(name: str) -> Sheet:
        with _parsing(complaint):
            return _sheet(_label(name), readers[name]())

    with _parsing(complaint):
        readers = sheets_in(content)
    return [Entry(name, _label(name), cache(partial(load, name))) for name in readers]


def _label(name: str) -> str:
    return f"sheet {quote(name)}"


@contextmanager
def _parsing(complaint: str) -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions that it would not save
        try:
            yield
        except (MemoryError, InputError):
            raise
        except Exception as error:  # a damaged file can raise nearly anything in there
            raise InputError(f"{complaint} ({printable(str(error))})") from None


def _sheet(label: str, contents: Contents) -> Sheet:
    rows: dict[int, dict[int, Any]] = {}
    for row, column, value in contents.cells:
        if not is_blank(value):
            rows.setdefault(row, {})[column] = value
    _spread_merged(rows, contents.merged)
    ordered = {number: dict(sorted(rows[number].items())) for number in sorted(rows)}
    return Sheet(label, ordered, date_system=contents.date_system)


def _spread_merged(rows: dict[int, dict[int, Any]], areas: Iterable[Area]) -> None:
    """Text that is merged down a column holds for each row. Whether a number does depends on what it stands for."""
    numbers, reach = sorted(rows), _MERGE_REACH
    for left, top, right, bottom in areas:
        value = rows.get(top, {}).get(left)
        covered = numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
        reach -= len(covered) * (right - left + 1)
        if reach < 0:
            raise ValueError(f"more than {_MERGE_REACH:,} cells are merged")
        is_text = isinstance(value, str) and not re.fullmatch(r"[\d\s.,]+", value)
        for number in covered if value is not None else ():
            rows[number].setdefault(left, value if is_text else Merged(above=value))
            for column in () if is_text else range(left + 1, right + 1):
                rows[number].setdefault(column, Merged())
