"""Finds a table in a sheet: its header, which column is which, and its rows."""

import re
from collections.abc import Iterable
from datetime import date
from itertools import islice
from typing import Any

from apiplan._formats.tables.columns import Column, Kind, Table, folded
from apiplan._formats.tables.dates import date_readings
from apiplan._formats.tables.findings import Findings
from apiplan._formats.tables.numerals import number_readings
from apiplan._formats.tables.schema import UPRIGHT
from apiplan._formats.tables.sheets import HEADER_REACH, Cell, Row, Sheet, Unreadable, letters
from apiplan._formats.tables.text import TOTAL
from apiplan._model.faults import quote
from apiplan._model.nearest import likeness
from apiplan._model.scalars import describe

_REMARK = re.compile(r"[(\[][^()\[\]]*[)\]]\s*$")
_PERIOD_WORD = re.compile(r"^\s*(period|p)[ _]?(?=\d+\s*$)", re.IGNORECASE)
_DASHES = ("-", "\u2013", "\u2014")


def rows_of(sheet: Sheet, table: Table, findings: Findings, *, is_needed: bool) -> list[Row]:
    """The records of the table, however they are laid out."""
    if not sheet.rows:
        note = findings.fault if is_needed else findings.doubt
        note(sheet.label, "is empty, without even a header")
        return []
    if table.upright and any(_names(cells, UPRIGHT) for cells in islice(sheet.rows.values(), HEADER_REACH)):
        return [_laid_flat(_Layout(sheet, UPRIGHT, findings).rows(), table, findings)]
    return _Layout(sheet, table, findings).rows()


def has_header(sheet: Sheet, table: Table) -> bool:
    required = {column.name for column in table.columns if column.required}
    return any(required <= _names(cells, table) for cells in islice(sheet.rows.values(), HEADER_REACH))


def column_headed(heading: object, table: Table) -> Column | None:
    if not isinstance(heading, str):
        return None
    return table.by_heading.get(folded(heading)) or table.by_heading.get(folded(_REMARK.sub("", heading[:200])))


def guess(name: str, known: Iterable[str]) -> str:
    """The end of a message about a name that is not known."""
    nearest = max(known, key=lambda other: likeness(name, other), default="")
    return f"; did you mean {quote(nearest)}?" if likeness(name, nearest) >= 0.6 else ""


def _names(cells: dict[int, Any], table: Table) -> set[str]:
    return {column.name for value in cells.values() if (column := column_headed(value, table))}


def _is_number(value: object) -> bool:
    return bool(number_readings(value)) if isinstance(value, str) else isinstance(value, int | float)


def _laid_flat(rows: list[Row], table: Table, findings: Findings) -> Row:
    record: Row = {}
    for row in rows:
        key = row["setting"]
        column = column_headed(key.value, table)
        if column is None and row["value"].value is not None:
            hint = guess(str(key.value), table.by_name)
            findings.doubt(key.place, f"the unknown setting {quote(str(key.value or ''))} is ignored{hint}")
        elif column and column.name in record:
            findings.fault(key.place, f"{column.name} is already set in row {record[column.name].row}")
        elif column:
            record[column.name] = row["value"]
    return record


class _Layout:
    def __init__(self, sheet: Sheet, table: Table, findings: Findings) -> None:
        self._sheet, self._table, self._findings = sheet, table, findings
        self._top, self._header = self._find_header()
        self._body = {number: cells for number, cells in sheet.rows.items() if number > self._top}
        #: The position of each column that the header names.
        self._positions: dict[str, int] = {}
        #: The headings that are themselves values, such as the periods of a wide table.
        self._spread: list[Cell] = []

    def rows(self) -> list[Row]:
        if not self._read_header():
            return []
        self._check_above()
        self._check_beside()
        self._drop_total()
        rows = []
        for number, cells in self._body.items():
            row = {name: Cell(self._sheet, number, at, cells.get(at)) for name, at in self._positions.items()}
            if self._spread:
                rows += self._gathered(row, number, cells)
            elif any(cell.value is not None and not self._table.by_name[name].derived for name, cell in row.items()):
                rows.append(row)
        return rows

    def _find_header(self) -> tuple[int, dict[int, Any]]:
        """The first of the rows that name the most columns."""
        rows = list(islice(self._sheet.rows.items(), HEADER_REACH))
        top, header = max(rows, key=lambda row: len(_names(row[1], self._table)))
        if self._table.across and self._table.columns[0].name not in _names(header, self._table):
            corner = min(rows[-1][1])
            for number, cells in rows:
                if corner not in cells and (len(cells) > 1 or len(rows[-1][1]) == 2):
                    return number, {corner: self._table.columns[0].name} | cells
        return top, header

    def _read_header(self) -> bool:
        table, named = self._table, _names(self._header, self._table)
        across = table.across if table.across and not named & set(table.across) else ()
        strangers = []
        for position, heading in self._header.items():
            cell = Cell(self._sheet, self._top, position, heading)
            if column := column_headed(heading, table):
                self._take(cell, column)
            elif across and (value := self._as_spread(heading, table.by_name[across[0]])) is not None:
                self._spread.append(cell._replace(value=value))
            else:
                strangers.append(cell)
        absent = [name for name in table.by_name if name not in named]
        missing = [n for n in absent if table.by_name[n].required and not (self._spread and n in across)]
        if missing:
            place = self._sheet.place(self._top) if named else self._sheet.label
            lack = "the header lacks" if named else "there is no header with"
            self._findings.fault(place, f"{lack} the column{'s' * (len(missing) > 1)} {', '.join(missing)}")
        for cell in strangers if named else ():
            if isinstance(cell.value, Unreadable):
                self._findings.fault(cell.place, f"the heading {cell.value.complaint}")
            else:
                hint = guess(str(cell.value), absent)
                self._findings.doubt(cell.place, f"the unknown column {describe(cell.value)} is ignored{hint}")
        return not missing

    def _take(self, heading: Cell, column: Column) -> None:
        first = self._positions.setdefault(column.name, heading.column)
        if first != heading.column:
            self._findings.fault(heading.place, f"{column.name} already heads column {letters(first)}")
        elif folded(heading.value) not in self._table.by_heading:
            message = f"{quote(heading.value)} is read as {column.name}, and its values are not converted"
            self._findings.doubt(heading.place, message)

    @staticmethod
    def _as_spread(heading: object, column: Column) -> object:
        if column.kind is not Kind.PERIOD or isinstance(heading, date | Unreadable):
            return heading
        if isinstance(heading, str):
            heading = _PERIOD_WORD.sub("", heading)
            if date_readings(heading) or re.match(r"\s*\d+[-/.]\d+[-/.]\d", heading):
                return heading
        return heading if _is_number(heading) else None

    def _gathered(self, row: Row, number: int, cells: dict[int, Any]) -> list[Row]:
        assert self._table.across
        key, name = self._table.across
        found = ((heading, cells[heading.column]) for heading in self._spread if heading.column in cells)
        return [
            row | {key: heading, name: Cell(self._sheet, number, heading.column, value)}
            for heading, value in found
            if not (isinstance(value, str) and value.strip() in _DASHES)
        ]

    def _check_above(self) -> None:
        """A title may stand above the header, but sorting a sheet can also put data there."""
        needed = {at for name, at in self._positions.items() if self._table.by_name[name].required}
        for number, cells in islice(self._sheet.rows.items(), HEADER_REACH):
            if number < self._top and needed <= cells.keys() and any(map(_is_number, cells.values())):
                message = f"this row is ignored, since it stands above the header in row {self._top}"
                self._findings.doubt(self._sheet.place(number), message, (self._sheet, "above"))

    def _check_beside(self) -> None:
        sheet = self._sheet
        width = sheet.lengths.get(self._top, 0)
        long = {number for number in self._body if sheet.delimiter == "," and sheet.lengths[number] > width}
        for number, cells in self._body.items():
            beyond = [value for at, value in cells.items() if at > width] if number in long else []
            if number in long and (any(map(_is_number, beyond)) or (not beyond and len(long) < len(self._body))):
                message = "there are more cells than the header has; put a value that holds a comma in quotes"
                self._findings.fault(sheet.place(number), message)
                continue
            for at in sorted(cells.keys() - self._header.keys()):
                self._findings.doubt(sheet.place(number, at), "this column has no heading and is ignored", (sheet, at))

    def _drop_total(self) -> None:
        if self._body:
            number = next(reversed(self._body))
            word = next((v for v in self._body[number].values() if isinstance(v, str) and not _is_number(v)), "")
            if TOTAL.fullmatch(word.strip()):
                del self._body[number]
                self._findings.doubt(self._sheet.place(number), f"the row {quote(word)} is taken for a sum and ignored")
