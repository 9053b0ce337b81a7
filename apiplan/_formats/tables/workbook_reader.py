"""The sheets of an .xlsx workbook.

openpyxl's sheet parser is used directly. Its public readers give a formula without a value as an empty cell, and
either hide merged cells or build every cell of a range, however large.
"""

import io
import re
import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from apiplan._formats.tables.archives import check_archive
from apiplan._formats.tables.sheets import Entry, Sheet, Unreadable, is_blank
from apiplan._model.faults import InputError, printable, quote

_NO_VALUE = Unreadable("is a formula with no value; open the workbook in a spreadsheet program and save it")
_MERGED = Unreadable("is merged with another cell; unmerge them and give each its value")
_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f])_")
_MERGE_REACH = 1_000_000


def workbook_entries(content: bytes) -> list[Entry]:
    check_archive(content)
    with _parsing():
        excel = ExcelReader(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        excel.read()
        # A program that cannot calculate stores 0 for each formula, and asks the next one to do the work.
        is_uncalculated = re.search(rb'fullCalcOnLoad="(1|true)"', excel.archive.read(excel.parser.workbook_part_name))
    entries = []
    for worksheet in excel.wb.worksheets:
        label = f"sheet {quote(worksheet.title)}"
        entries.append(Entry(worksheet.title, label, cache(partial(_load, worksheet, label, bool(is_uncalculated)))))
    return entries


@contextmanager
def _parsing() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions that it would not save
        try:
            yield
        except MemoryError:
            raise
        except Exception as error:  # a damaged file can raise nearly anything in there
            raise InputError(f"this is not an .xlsx workbook, or it is damaged ({printable(str(error))})") from None


class _Parser(WorkSheetParser):  # type: ignore[misc]
    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        cell["is_formula"] = element.find(FORMULA_TAG) is not None
        return cell


def _load(worksheet: Any, label: str, is_uncalculated: bool) -> Sheet:
    book = worksheet.parent
    rows: dict[int, dict[int, Any]] = {}

    @cache
    def digits(style: int) -> int:
        """How many a format such as 000 shows at least."""
        index = book._cell_styles[style].numFmtId - 164 if style else -1
        return len(code) if index >= 0 and not (code := book._number_formats[index]).strip("0") else 0

    with _parsing(), worksheet._get_source() as source:
        formats = {"date_formats": book._date_formats, "timedelta_formats": book._timedelta_formats}
        parser = _Parser(source, worksheet._shared_strings, data_only=True, epoch=book.epoch, **formats)
        for _, cells in parser.parse():
            for cell in cells:
                value = _value(cell, is_uncalculated)
                if type(value) is int and digits(cell["style_id"]) > 1:
                    value = str(value).zfill(digits(cell["style_id"]))
                if not is_blank(value):
                    rows.setdefault(cell["row"], {})[cell["column"]] = value
        _spread_merged(rows, parser.merged_cells.mergeCell if parser.merged_cells else ())
    return Sheet(label, {number: dict(sorted(rows[number].items())) for number in sorted(rows)})


def _value(cell: dict[str, Any], is_uncalculated: bool) -> Any:
    value = cell["value"]
    if cell["data_type"] == "e":
        return Unreadable(f"holds the error {printable(str(value))}")
    if cell["is_formula"] and ((value is None and cell["data_type"] != "str") or (is_uncalculated and value == 0)):
        return _NO_VALUE
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), value) if isinstance(value, str) else value


def _spread_merged(rows: dict[int, dict[int, Any]], ranges: Any) -> None:
    """Text that is merged down a column holds for each row. Whether a number does, or is shared, nobody can tell."""
    numbers, reach = sorted(rows), _MERGE_REACH
    for area in ranges:
        value = rows.get(area.min_row, {}).get(area.min_col)
        covered = numbers[bisect_left(numbers, area.min_row) : bisect_right(numbers, area.max_row)]
        reach -= len(covered) * (area.max_col - area.min_col + 1)
        if reach < 0:
            raise ValueError(f"more than {_MERGE_REACH:,} cells are merged")
        is_text = isinstance(value, str) and not re.fullmatch(r"[\d\s.,]+", value)
        for number in covered if value is not None else ():
            for column in [area.min_col] if is_text else range(area.min_col, area.max_col + 1):
                rows[number].setdefault(column, value if is_text else _MERGED)
