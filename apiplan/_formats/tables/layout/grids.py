"""A table as it was found in a sheet, and the records that its cells stand for."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from apiplan._formats.tables.cells.conventions import AMOUNTS
from apiplan._formats.tables.cells.findings import Findings
from apiplan._formats.tables.cells.measures import time_unit
from apiplan._formats.tables.cells.numerals import is_number
from apiplan._formats.tables.cells.sheets import Cell, Merged, Row, Sheet
from apiplan._formats.tables.cells.text import is_dash
from apiplan._formats.tables.layout.headings import guess, read_heading
from apiplan._formats.tables.schema import SETTINGS, UPRIGHT
from apiplan._formats.tables.schema.columns import Column, Kind, Table
from apiplan._model.faults import quote

#: The values of a row by their position.
Line = dict[int, Any]


@dataclass(eq=False)
class Grid:
    sheet: Sheet
    table: Table
    #: The number of the header's last row.
    top: int
    #: The position of each heading, whether it is understood or not.
    headed: set[int]
    body: dict[int, Line]
    #: The position of each column that the header names.
    positions: dict[str, int] = field(default_factory=dict)
    #: The headings that are themselves values, such as the periods of a wide table.
    spread: list[Cell] = field(default_factory=list)
    #: The units of measure that the header gives, by their position.
    units: dict[int, str] = field(default_factory=dict)

    def columns(self) -> dict[int, Column]:
        return {at: self.table.by_name[name] for name, at in self.positions.items()}

    def amount_positions(self) -> set[int]:
        named = {at for at, column in self.columns().items() if column.kind in AMOUNTS}
        return named | {heading.column for heading in self.spread}

    def dashes_as_ids(self) -> set[str]:
        at = self.positions[self.table.key.name] if self.table.defines_ids else 0
        return {line[at].strip() for line in self.body.values() if is_dash(line.get(at))}

    def rows(self, findings: Findings, is_id: Callable[[str], bool]) -> list[Row]:
        """`is_id` tells whether a dash is in use as an id."""
        self._check_beside(findings)
        if self.table is UPRIGHT:
            return [self._settings(findings, is_id)]
        rows, columns = [], self.columns()
        for number, line in self.body.items():
            row = {column.name: _meant(self._cell(number, at), column, is_id) for at, column in columns.items()}
            if self.spread:
                rows += self._gathered(row, number, line)
            elif self.table.across and is_dash(line.get(self.positions[self.table.across[1]])):
                continue
            elif any(cell.value is not None and not self.table.by_name[name].derived for name, cell in row.items()):
                rows.append(row)
        return rows

    def _cell(self, number: int, at: int) -> Cell:
        return Cell(self.sheet, number, at, self.body[number].get(at), self.units.get(at, ""))

    def _gathered(self, row: Row, number: int, line: Line) -> list[Row]:
        assert self.table.across
        key, name = self.table.across
        filled = (heading for heading in self.spread if heading.column in line and not is_dash(line[heading.column]))
        return [row | {key: heading, name: self._cell(number, heading.column)} for heading in filled]

    def _settings(self, findings: Findings, is_id: Callable[[str], bool]) -> Row:
        record: Row = {}
        for number in self.body:
            key, value = (self._cell(number, self.positions[name]) for name in ("setting", "value"))
            column, unit = read_heading(key.value, SETTINGS)
            if column is None and value.value is not None:
                hint = guess(str(key.value), SETTINGS.by_name)
                findings.doubt(key.place, f"the unknown setting {quote(str(key.value or ''))} is ignored{hint}")
            elif column and column.name in record:
                findings.fault(key.place, f"{column.name} is already set in row {record[column.name].row}")
            elif column:
                record[column.name] = _meant(value._replace(unit=unit), column, is_id)
                if unit:
                    doubt_unit(key, column, unit, findings)
        return record

    def _check_beside(self, findings: Findings) -> None:
        sheet = self.sheet
        width = max(sheet.lengths.get(self.top, 0), *self.headed)
        long = {number for number in self.body if sheet.delimiter == "," and sheet.lengths[number] > width}
        for number, line in self.body.items():
            beyond = [value for at, value in line.items() if at > width] if number in long else []
            if number in long and (any(map(is_number, beyond)) or (not beyond and len(long) < len(self.body))):
                message = "there are more cells than the header has; put a value that holds a comma in quotes"
                findings.fault(sheet.place(number), message)
                continue
            for at in sorted(line.keys() - self.headed):
                findings.doubt(sheet.place(number, at), "this column has no heading and is ignored", (sheet, at))


def doubt_unit(heading: Cell, column: Column, unit: str, findings: Findings) -> None:
    """The model has no units of measure, apart from that of time."""
    is_converted = column.kind is Kind.DURATION and time_unit(unit)
    outcome = (
        f"are converted from {quote(unit)} to the time_unit, if one is set" if is_converted else "are not converted"
    )
    findings.doubt(heading.place, f"{quote(heading.value)} is read as {column.name}, and its values {outcome}")


def _meant(cell: Cell, column: Column, is_id: Callable[[str], bool]) -> Cell:
    """A dash is no value. An id or a date that is merged down a column holds for each row, but an amount may not."""
    value = cell.value
    if isinstance(value, Merged) and value.above is not None and column.kind not in AMOUNTS:
        return cell._replace(value=value.above)
    is_empty = is_dash(value) and not (column.kind in (Kind.ID, Kind.IDS) and is_id(value.strip()))
    return cell._replace(value=None) if is_empty else cell
