"""The cells of an .ods workbook, from python-calamine.

That library takes merged cells and formulas without a value for empty ones, and holds every cell of the rectangle
that a sheet's values span. So the XML is surveyed for those three things first.
"""

import io
import zipfile
from collections import defaultdict
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from typing import IO, Any
from xml.etree.ElementTree import Element, iterparse

from python_calamine import CalamineWorkbook, CellError

from apiplan._formats.tables.cells.sheets import Unreadable, letters
from apiplan._formats.tables.files.workbook_cells import NO_VALUE, Area, Contents, SheetReaders, error_cell
from apiplan._model.faults import InputError, quote

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_MAX_CELLS = 4_000_000


@dataclass
class _Survey:
    """Of one sheet. Its height and width reach as far as its values."""

    height: int = 0
    width: int = 0
    merged: list[Area] = field(default_factory=list)
    uncalculated: list[tuple[int, int, Unreadable]] = field(default_factory=list)

    def add_row(self, row: int, element: Element) -> None:
        column = 1
        for cell in element:
            after = column + _count(cell, "columns-repeated")
            if _VALUE_TYPE in cell.attrib or len(cell):
                self.height, self.width = row + _count(element, "rows-repeated") - 1, max(self.width, after - 1)
            elif f"{_TABLE}formula" in cell.attrib:
                self.uncalculated.append((row, column, NO_VALUE))
            if (span := (_count(cell, "columns-spanned"), _count(cell, "rows-spanned"))) != (1, 1):
                self.merged.append((column, row, column + span[0] - 1, row + span[1] - 1))
            column = after


def sheets_in(content: bytes) -> SheetReaders:
    with zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open("content.xml") as xml:
        surveys = _surveys(xml)
    if sum(survey.height * survey.width for survey in surveys.values()) > _MAX_CELLS:
        name, largest = max(surveys.items(), key=lambda item: item[1].height * item[1].width)
        raise InputError(
            f"sheet {quote(name)} reaches to row {largest.height} and column {letters(largest.width)}, but an .ods "
            f"workbook may span only {_MAX_CELLS:,} cells; clear those far from the table, or save it as .xlsx"
        )
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: partial(_read, book, name, surveys[name]) for name in book.sheet_names}


def _surveys(xml: IO[bytes]) -> dict[str, _Survey]:
    surveys: dict[str, _Survey] = defaultdict(_Survey)
    survey, row = _Survey(), 1
    for _, element in iterparse(xml):
        if element.tag == f"{_TABLE}table-row":
            survey.add_row(row, element)
            row += _count(element, "rows-repeated")
            element.clear()
        elif element.tag == f"{_TABLE}table":
            surveys[element.get(f"{_TABLE}name", "")] = survey
            survey, row = _Survey(), 1
    return surveys


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _read(book: CalamineWorkbook, name: str, survey: _Survey) -> Contents:
    sheet = book.get_sheet_by_name(name, load_merged_cells=False)
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False, preserve_errors=True)
    cells = (
        (row, column, error_cell(value.value) if isinstance(value, CellError) else value)
        for row, values in enumerate(rows, start=1)
        for column, value in enumerate(values, start=1)
    )
    return Contents(chain(cells, survey.uncalculated), survey.merged)
