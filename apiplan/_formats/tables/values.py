"""Turns a cell into the value that its column asks for."""

from datetime import date, datetime, time, timedelta
from typing import Any

from apiplan._formats.tables import text
from apiplan._formats.tables.clock import Clock, from_serial, unmarked
from apiplan._formats.tables.columns import Column, Kind, folded
from apiplan._formats.tables.conventions import DATED, NUMERIC, CellError, Conventions
from apiplan._formats.tables.findings import Findings
from apiplan._formats.tables.ids import KnownIds, id_text
from apiplan._formats.tables.sheets import Cell, Unreadable
from apiplan._model.dates import as_datetime
from apiplan._model.faults import quote
from apiplan._model.scalars import describe

#: The serial numbers of the years 2000 to 2099.
_SERIALS = (36_526, 73_051)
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
        if meant != name:
            self._findings.doubt(cell.place, f"{quote(name)} is read as the id {quote(meant)}", (column.refers, name))
        return meant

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
        value, kind = cell.value, column.kind
        if isinstance(value, str):
            if kind in DATED and (exact := unmarked(value)) is not None:
                return exact
            value = self._conventions.number(cell, kind)
            if value is None and kind in DATED:
                value = self._conventions.date(cell)
        if isinstance(value, date) and kind in DATED:
            return as_datetime(value)
        if isinstance(value, int | float) and not isinstance(value, bool):
            if day := self._serial_date(value, kind):
                message = f"{value:.15g} is read as the date {describe(day)}, and so on; format such cells as dates"
                self._findings.doubt(cell.place, message, (cell.sheet, "serial"))
                return day
            if kind in NUMERIC:
                return value
        found = f"the time {cell.value}" if isinstance(value, time | timedelta) else describe(cell.value)
        words = f" or one of {', '.join(column.choices)}" if column.choices else ""
        raise CellError(f"must be {_WANTED.get(kind, 'a number')}{words}, not {found}")

    def _serial_date(self, number: float, kind: Kind) -> datetime | None:
        if kind is Kind.DATE:
            return from_serial(number) if _SERIALS[0] <= number < _SERIALS[1] else None
        return self.clock.serial_date(number, is_period=kind is Kind.PERIOD) if kind in DATED else None


def _choice(word: str, column: Column) -> str | None:
    return next((choice for choice in column.choices if folded(word) in (folded(choice), f"{choice}s")), None)


def _flag(value: object) -> bool:
    word = (value if isinstance(value, str) else describe(value)).strip().casefold()
    if word not in _YES + _NO:
        raise CellError(f"must be yes or no, not {describe(value)}")
    return word in _YES
