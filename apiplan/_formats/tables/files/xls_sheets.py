"""The cells of an .xls workbook, from xlrd."""

import io
from datetime import timedelta
from functools import partial
from typing import Any

import xlrd

from apiplan._formats.tables.files.workbook_cells import Contents, SheetReaders, as_shown, error_cell


def sheets_in(content: bytes) -> SheetReaders:
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )
    return {name: partial(_read, book, name) for name in book.sheet_names()}


def _read(book: Any, name: str) -> Contents:
    sheet = book.sheet_by_name(name)
    cells = (
        (row, column, _value(book, cell))
        for row, cells in enumerate(sheet.get_rows(), start=1)
        for column, cell in enumerate(cells, start=1)
    )
    merged = [(left + 1, top + 1, right, bottom) for top, bottom, left, right in sheet.merged_cells]
    return Contents(cells, merged, 1904 if book.datemode else 1900)


def _value(book: Any, cell: Any) -> Any:
    value = cell.value
    match cell.ctype:
        case xlrd.XL_CELL_ERROR:
            return error_cell(xlrd.error_text_from_code.get(value, value))
        case xlrd.XL_CELL_BOOLEAN:
            return bool(value)
        case xlrd.XL_CELL_NUMBER | xlrd.XL_CELL_DATE:
            number_format = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
            if cell.ctype == xlrd.XL_CELL_NUMBER:
                return as_shown(int(value) if value.is_integer() and abs(value) < 1e15 else value, number_format)
            if value < 1 or "[h" in number_format.casefold():
                return timedelta(seconds=round(value * 86_400))
            return as_shown(xlrd.xldate_as_datetime(value, book.datemode), number_format)
    return value
