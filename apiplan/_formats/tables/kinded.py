"""Tables in which one column says what kind a row is, and so which of the others it fills."""

from collections.abc import Mapping
from dataclasses import MISSING, fields
from typing import Any

from apiplan._formats.tables.cells.sheets import Row
from apiplan._formats.tables.reader import Reader
from apiplan._formats.tables.schema.columns import Table, folded
from apiplan._formats.tables.schema.event_schema import MOMENTS
from apiplan._model.faults import quote
from apiplan._model.nearest import Names


class RowKinds:
    def __init__(self, table: Table, column: str, classes: Mapping[str, Any]) -> None:
        """The columns after `column` hold the fields of the classes."""
        self._table, self._column, names = table, column, list(table.by_name)
        self._others = names[names.index(column) + 1 :]
        #: For each kind of row, its columns and whether each is required.
        self._uses = {moment: {"start": True} for moment in MOMENTS} | {
            kind: {field.name: field.default is MISSING for field in fields(cls)} for kind, cls in classes.items()
        }
        self._kinds = {folded(kind): kind for kind in self._uses}

    def of(self, reader: Reader, row: Row, word: str | None) -> str | None:
        """The kind of the row, whose cells are checked against it."""
        if word is None:
            return None
        kind, cell = self._kinds.get(folded(word)), row[self._column]
        if kind is None:
            reader.findings.fault(cell.place, f"unknown {self._column} {quote(word)}; {Names(self._uses).hint(word)}")
            return None
        uses = self._uses[kind]
        for name in self._others:
            is_filled = name in row and row[name].value is not None
            if is_filled and name not in uses:
                reader.findings.fault(row[name].place, f"{kind} takes no {name}, only {', '.join(uses)}")
            elif not is_filled and uses.get(name):
                place = row[name].place if name in row else cell.sheet.place(cell.row)
                reader.findings.fault(place, f"{kind} needs {name}")
        return kind

    def take_moment(self, reader: Reader, row: Row, kind: str, record: dict[str, Any], data: dict[str, Any]) -> None:
        """Puts the time of a row such as "now" into the data of the whole table."""
        if kind in data:
            reader.findings.fault(row[self._column].place, f"{kind} is given twice")
        data[kind] = record.get("start")
        reader.origins.note((kind,), self._table, row)
