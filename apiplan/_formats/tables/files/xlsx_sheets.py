"""The cells of an .xlsx workbook, from openpyxl's streaming reader.

That reader gives either the values or the formulas, so a sheet that has formulas is read both ways. It leaves out
which cells are merged, which is therefore taken from the sheet's XML.
"""

import io
import re
from collections.abc import Iterator
from functools import cache, partial
from itertools import repeat
from typing import Any

from openpyxl import load_workbook
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import range_boundaries

from apiplan._formats.tables.cells.sheets import MAX_SHEET_ROWS
from apiplan._formats.tables.cells.text import shielded
from apiplan._formats.tables.files.workbook_cells import NO_VALUE, Contents, SheetReaders, as_shown, error_cell
from apiplan._model.faults import InputError, quote

_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f])_")
_FORMULA = re.compile(rb"<(\w+:)?f[\s/>]")
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([^"']+)""")
#: The reader steps through the empty cells of a row too, up to the last one that is filled or formatted.
_REACH = 50_000_000


def sheets_in(content: bytes) -> SheetReaders:
    excel = ExcelReader(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    excel.read()
    parts = {sheet.name: relation.target for sheet, relation in excel.parser.find_sheets()}
    formulas = cache(lambda: load_workbook(io.BytesIO(content), read_only=True, keep_links=False))
    # A program that cannot calculate stores 0 for each formula, and asks the next one to do the work.
    is_uncalculated = re.search(rb'fullCalcOnLoad="(1|true)"', excel.archive.read(excel.parser.workbook_part_name))

    def read(name: str) -> Contents:
        xml = excel.archive.read(parts[name])
        written = _rows(formulas()[name]) if _FORMULA.search(xml) else repeat(None)
        merged = [range_boundaries(area.decode()) for area in _MERGED.findall(xml)]
        return Contents(_cells(_rows(excel.wb[name]), written, bool(is_uncalculated)), merged, _date_system(excel.wb))

    return {sheet.title: partial(read, sheet.title) for sheet in excel.wb.worksheets}


def _date_system(book: Any) -> int:
    return 1904 if book.epoch.year == 1904 else 1900


def _rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # many programs declare a wrong size
    reach = _REACH
    for number, row in enumerate(sheet.iter_rows(), start=1):
        reach -= len(row)
        if reach < 0 or number > MAX_SHEET_ROWS:
            message = f"reaches too far by row {number}; delete the rows and columns that lie beyond the table"
            raise InputError(f"sheet {quote(sheet.title)} {message}")
        yield row


def _cells(rows: Iterator[Any], written: Iterator[Any], is_uncalculated: bool) -> Iterator[tuple[int, int, Any]]:
    for row, (cells, sources) in enumerate(zip(rows, written, strict=False), start=1):
        for index, cell in enumerate(cells):
            value, is_formula = cell.value, sources and sources[index].data_type == "f"
            if cell.data_type == "e":
                yield row, index + 1, error_cell(value)
            elif is_formula and ((value is None and cell.data_type != "str") or (is_uncalculated and value == 0)):
                yield row, index + 1, NO_VALUE
            elif isinstance(value, str):
                is_meant = not value.strip("-=+ ") and cell.style_array.quotePrefix  # and no mark for an empty cell
                text = shielded(value) if is_meant else value
                yield row, index + 1, _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
            elif value is not None:
                yield row, index + 1, as_shown(value, cell.number_format if cell.has_style else "")
