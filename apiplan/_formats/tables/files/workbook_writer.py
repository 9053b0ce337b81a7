"""Tables as the sheets of an .xlsx workbook, made to be read and edited by people."""

import io
from collections.abc import Sequence
from datetime import datetime, time
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.datavalidation import DataValidation

from apiplan._formats.tables import schema
from apiplan._formats.tables.cells.sheets import MAX_SHEET_ROWS, Page, letters
from apiplan._formats.tables.cells.text import FORMULA_SIGNS
from apiplan._formats.tables.files.archives import check_archive
from apiplan._formats.tables.schema import all_tables, event_schema, plan_schema
from apiplan._formats.tables.schema.columns import Column, Kind, Table
from apiplan._model.dates import iso_text
from apiplan._model.faults import InputError

_MAX_TEXT = 32_767
_MAX_WIDTH = 110
_TEXTUAL = (Kind.ID, Kind.IDS)
_REQUIRED, _OPTIONAL, _DERIVED = "1F4E79", "DDEBF7", "E7E6E6"
_LEFT, _RIGHT = Alignment(horizontal="left", indent=1), Alignment(horizontal="right")


def workbook_bytes(pages: Sequence[Page]) -> bytes:
    for page in pages:
        _check_fits(page)
    book = Workbook(write_only=True)
    book.properties.creator = "apiplan"
    book.calculation.fullCalcOnLoad = False
    for page in pages:
        _SheetWriter(book.create_sheet(page.table.name), page).write()
    file = io.BytesIO()
    book.save(file)
    check_archive(file.getvalue())
    return file.getvalue()


def _check_fits(page: Page) -> None:
    if len(page.rows) >= MAX_SHEET_ROWS:
        raise InputError(f"the table {page.table.name} has more rows than a sheet holds")
    if any(isinstance(value, str) and len(value) > _MAX_TEXT for row in page.rows for value in row):
        raise InputError(f"a text in the table {page.table.name} is longer than the {_MAX_TEXT:,} that a cell holds")


class _SheetWriter:
    def __init__(self, sheet: Any, page: Page) -> None:
        self._sheet, self._page = sheet, page
        table = page.table
        spread = table.by_name[table.across[1]] if table.across else None
        self._columns: list[Column] = [table.by_name.get(heading) or spread for heading in page.header]  # type: ignore[misc]
        self._values = list(zip(page.header, *page.rows, strict=True))
        self._date_formats = list(map(_date_format, self._columns, self._values))
        self._styled: dict[tuple[int, type, bool], Any] = {}

    def write(self) -> None:
        sheet = self._sheet
        is_wide = len(self._columns) > 6 and self._page.table is not event_schema.EVENT_LIST
        sheet.freeze_panes = "B2" if is_wide else "A2"
        sheet.page_setup.orientation = "landscape"
        if self._page.table is plan_schema.VIOLATIONS and self._page.rows:
            sheet.sheet_properties.tabColor = "FF0000"
        for index, column in enumerate(self._columns):
            self._shape(index, column)
        sheet.append([self._heading(index, heading) for index, heading in enumerate(self._page.header)])
        for row in self._page.rows:
            sheet.append([None if value is None else self._filled(index, value) for index, value in enumerate(row)])

    def _shape(self, index: int, column: Column) -> None:
        letter = letters(index + 1)
        dimension = self._sheet.column_dimensions[letter]
        widths = (
            len(self._date_formats[index])
            if isinstance(value, datetime)
            else len(value)
            if isinstance(value, str)
            else 0
            for value in self._values[index]
        )
        least = 16 if column.kind in (Kind.TIME, *_TEXTUAL) or self._page.table is plan_schema.COSTS else 10
        dimension.width = min(max(least, *widths) + 4, 60 if column.name == "value" else _MAX_WIDTH)
        if column.kind in _TEXTUAL:
            dimension.alignment = _LEFT
            dimension.number_format = "@"  # so that 007 stays 007 in the rows that people add
        if choices := ("yes", "no") if column.kind is Kind.FLAG else column.choices:
            validation = DataValidation(type="list", formula1=f'"{",".join(choices)}"', allow_blank=True)
            validation.add(f"{letter}2:{letter}{len(self._page.rows) + 1000}")
            self._sheet.data_validations.append(validation)

    def _heading(self, index: int, heading: Any) -> Any:
        cell, column = self._cell(index, _storable(heading)), self._columns[index]
        is_given = not column.derived and not column.name.startswith("exact_")
        colour = _REQUIRED if column.required else _OPTIONAL if is_given else _DERIVED
        cell.fill = PatternFill("solid", fgColor=colour)
        cell.font = Font(name="Calibri", size=11, bold=True, color="FFFFFF" if column.required else "000000")
        cell.alignment = _LEFT if column.kind in (Kind.TEXT, Kind.FLAG, *_TEXTUAL) else _RIGHT
        if heading == column.name:
            cell.comment = Comment(column.help, "apiplan", width=280, height=100)
        return cell

    def _filled(self, index: int, value: Any) -> Any:
        """Styling a cell is slow, so a column uses one again for each row. A row is written as it is appended."""
        value = _storable(value)
        key = index, type(value), isinstance(value, str) and value.startswith(FORMULA_SIGNS)
        if (cell := self._styled.get(key)) is None:
            cell = self._styled[key] = self._cell(index, value)
        if isinstance(value, str):
            cell.value, cell.data_type = value, "s"
        elif isinstance(value, datetime):
            cell.value = value
        else:  # openpyxl would write 16 digits, and a float can need 17
            cell.value, cell.data_type = repr(value).removesuffix(".0"), "n"
        return cell

    def _cell(self, index: int, value: Any) -> Any:
        cell, column = WriteOnlyCell(self._sheet, value), self._columns[index]
        if isinstance(value, datetime):
            cell.number_format = self._date_formats[index]
        elif isinstance(value, str):
            cell.data_type, cell.alignment = "s", _LEFT
            if column.kind in _TEXTUAL:
                cell.number_format = "@"
            if value.startswith(FORMULA_SIGNS):
                cell.quotePrefix = True
        elif isinstance(value, float) and _has_two_decimals(self._page.table, column):
            cell.number_format = "#,##0.00"
        if self._page.table in (schema.UPRIGHT, all_tables.GUIDE):
            cell.alignment = _LEFT
        if self._page.table is all_tables.GUIDE and index == 0:
            cell.font = Font(name="Calibri", size=11, bold=True)
        return cell


def _storable(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime) and (value.tzinfo or value.microsecond or value.year <= 1900):
        return iso_text(value)
    return value


def _has_two_decimals(table: Table, column: Column) -> bool:
    """The quantities of a recipe may be too small for that."""
    is_figure = table in plan_schema.EVALUATION_TABLES and table not in plan_schema.HANDOVER_TABLES
    return column.derived and (is_figure or column.name == "value")


def _date_format(column: Column, values: Sequence[Any]) -> str:
    clocks = {value.time() for value in values if isinstance(value, datetime)} - {time()}
    return (
        "yyyy-mm-dd"
        + " hh:mm" * (bool(clocks) or column.kind is Kind.TIME)
        + ":ss" * any(clock.second for clock in clocks)
    )
