"""Turns a cell into the value that its column asks for."""

import re
from datetime import date, time, timedelta
from typing import Any

from apiplan._formats.tables.cells import text
from apiplan._formats.tables.cells.clock import Clock
from apiplan._formats.tables.cells.conventions import DATED, CellError, Conventions
from apiplan._formats.tables.cells.findings import Findings
from apiplan._formats.tables.cells.ids import KnownIds, id_text, invisible_in
from apiplan._formats.tables.cells.measures import length_of_time, time_unit
from apiplan._formats.tables.cells.sheets import Cell, Unreadable
from apiplan._formats.tables.cells.times import TimeCell
from apiplan._formats.tables.schema.columns import Column, Kind, folded
from apiplan._model.faults import quote
from apiplan._model.scalars import describe

_WITH_UNIT = re.compile(r"([\d\s.,']++)([A-Za-z]+\.?)\s*")
#: The ids of campaigns, and those of their batches, begin with the id of their process.
_NAMED_AFTER_PROCESSES = ("id", "campaign", "lot")
_YES = ("yes", "y", "true", "1", "x", "ja", "wahr", "oui", "vrai")
_NO = ("no", "n", "false", "0", "nein", "falsch", "non", "faux")
_WANTED = {Kind.DATE: "a date such as 2027-01-04"} | dict.fromkeys(
    (Kind.TIME, Kind.PERIOD), "a number or a date such as 2027-01-04"
)


class Values:
    def __init__(self, conventions: Conventions, findings: Findings) -> None:
        self._conventions, self._findings = conventions, findings
        #: Both are filled in as they become known. The ids are by the table that defines them.
        self.clock = Clock(None)
        self.known: dict[str, KnownIds] = {}

    def read(self, cell: Cell, column: Column) -> Any:
        """None for a cell that is empty or at fault."""
        try:
            return self._value(cell, column)
        except CellError as error:
            self._findings.fault(cell.place, f"{column.name} {error}")
            return None

    def _value(self, cell: Cell, column: Column) -> Any:
        value = cell.value
        if value is None:
            if column.required:
                raise CellError("is empty")
            return None
        if isinstance(value, Unreadable):
            raise CellError(value.complaint)
        if isinstance(value, str) and text.ERROR_VALUE.fullmatch(value.strip()):
            raise CellError(f"holds the error {value.strip()}")
        if isinstance(value, str) and (word := _choice(value, column)):
            return word
        match column.kind:
            case Kind.TEXT:
                return describe(value) if isinstance(value, date) else id_text(value)
            case Kind.ID:
                return self._id(id_text(value), cell, column)
            case Kind.IDS:
                return self._ids(cell, column)
            case Kind.FLAG:
                return _flag(value)
        return self._quantity(cell, column)

    def _id(self, name: str, cell: Cell, column: Column) -> str:
        known = self.known.get(column.refers)
        meant = known.match(name, was_number=isinstance(cell.value, int | float)) if known else name
        if column.name in _NAMED_AFTER_PROCESSES and not name.isascii():
            meant = self._campaign_id(name, cell)
        if meant != name:
            self._findings.doubt(cell.place, f"{quote(name)} is read as the id {quote(meant)}", (column.refers, name))
        return meant

    def _campaign_id(self, name: str, cell: Cell) -> str:
        """The plan is not at hand to compare with, but the process that a campaign is named after is."""
        process, mark, number = name.rpartition("#")
        known = self.known.get("processes")
        if not (hidden := invisible_in(name)) or str(cell.value).startswith('"'):
            return name
        if known and not invisible_in(number) and (meant := known.match(process, was_number=False)) in known:
            return meant + mark + number
        self._findings.doubt_cell(cell, f"{quote(name)} holds the invisible character {hidden}", "invisible")
        return name

    def _ids(self, cell: Cell, column: Column) -> list[str]:
        if isinstance(cell.value, list | tuple):
            names = [id_text(item) for item in cell.value]
        else:
            whole, known = id_text(cell.value), self.known.get(column.refers, ())
            names = text.meant_list(cell.value) if isinstance(cell.value, str) else [whole]
            if whole in known and not all(name in known for name in names):
                names = [whole]
        return [self._id(name, cell, column) for name in names]

    def _quantity(self, cell: Cell, column: Column) -> Any:
        if column.kind in DATED:
            value = TimeCell(cell, column, self.clock, self._conventions, self._findings).read()
        else:
            value = self._duration(cell) if column.kind is Kind.DURATION else self._number(cell, column.kind)
        if value is None:
            found = f"the time {cell.value}" if isinstance(cell.value, time | timedelta) else describe(cell.value)
            words = f" or one of {', '.join(column.choices)}" if column.choices else ""
            raise CellError(f"must be {_WANTED.get(column.kind, 'a number')}{words}, not {found}")
        return value

    def _number(self, cell: Cell, kind: Kind) -> float | None:
        if isinstance(cell.value, str):
            return self._conventions.number(cell, kind)
        return cell.value if isinstance(cell.value, int | float) and not isinstance(cell.value, bool) else None

    def _duration(self, cell: Cell) -> float | None:
        """In time units. Another unit may follow the number, or stand in the heading."""
        own = self.clock.unit
        number: float | None
        if (length := length_of_time(cell.value)) is not None:
            number, unit = length.total_seconds(), time_unit("second")
        elif isinstance(cell.value, str) and (found := _WITH_UNIT.fullmatch(cell.value)) and time_unit(found[2]):
            number, unit = self._number(cell._replace(value=found[1]), Kind.DURATION), time_unit(found[2])
        else:
            number, unit = self._number(cell, Kind.DURATION), time_unit(cell.unit) if own else None
        if number is None or unit in (None, own):
            return number
        if own is None:
            raise CellError("has a unit of time, which needs a time_unit in the settings")
        return number * unit.total_seconds() / own.total_seconds()


def _choice(word: str, column: Column) -> str | None:
    return next((choice for choice in column.choices if folded(word) in (folded(choice), f"{choice}s")), None)


def _flag(value: object) -> bool:
    word = (value if isinstance(value, str) else describe(value)).strip().casefold()
    if word not in _YES + _NO:
        raise CellError(f"must be yes or no, not {describe(value)}")
    return word in _YES
