"""Remembers the cells that each record came from, so that a fault of the model can name them."""

import re
from collections.abc import Iterable

from apiplan._formats.tables.cells.sheets import Cell, Row
from apiplan._formats.tables.schema.columns import Table
from apiplan._model.faults import Fault, Steps

_INDEXED = re.compile(r'"(?:[^"\\]|\\.)*"|\b([a-z_]+)\[(\d+)\]')
_OWN_INDEX = re.compile(r"^([a-z_]+)\[\d+\]")


class Origins:
    def __init__(self) -> None:
        self._rows: dict[Steps, tuple[Table, Row]] = {}
        self._cells: dict[Steps, tuple[Cell, str]] = {}

    def note(self, path: Steps, table: Table, row: Row) -> None:
        self._rows[path] = table, row

    def note_cell(self, path: Steps, cell: Cell, preface: str = "") -> None:
        """All that lies under the path was made from one cell. The preface opens a message about it."""
        self._cells[path] = cell, preface

    def locate(self, faults: Iterable[Fault]) -> list[Fault]:
        """A cell that many records were made from is named once."""
        return list({str(fault): fault for fault in map(self._located, faults)}.values())

    def _located(self, fault: Fault) -> Fault:
        heads = (fault.path[:n] for n in range(len(fault.path), -1, -1))
        head = next((head for head in heads if head in self._cells or head in self._rows), None)
        if head is None:
            return fault
        message = _OWN_INDEX.sub(r"\1", fault.message) if head in self._cells else fault.message
        message = _INDEXED.sub(lambda found: self._as_row(found, fault.path), message)
        if head in self._cells:
            cell, preface = self._cells[head]
            return Fault(fault.path, cell.place, preface + message)
        length = len(head)
        table, row = self._rows[head]
        rest = fault.path[length:]
        column = next((c for c in table.columns[table.owned :] if rest[: len(c.steps)] == c.steps), None)
        if column:
            message = re.sub(rf"^{column.steps[-1]}\b", column.name, message)
        if column and column.name in row:
            return Fault(fault.path, row[column.name].place, message)
        if not row or (length == 0 and column is None):
            return fault
        first = next(iter(row.values()))
        return Fault(fault.path, first.sheet.place(first.row) if length else first.sheet.label, message)

    def _as_row(self, found: re.Match[str], path: Steps) -> str:
        """A mention of another record, such as products[3], as its row. Text in quotes is the user's and stays."""
        if found[1]:
            for length in range(len(path), -1, -1):
                if origin := self._rows.get((*path[:length], found[1], int(found[2]))):
                    cell = next(iter(origin[1].values()))
                    return cell.sheet.place(cell.row)
        return found[0]
