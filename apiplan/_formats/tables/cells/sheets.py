"""Cells as they come from a workbook, a CSV file or a data frame, and as they go there."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from string import ascii_uppercase
from typing import Any, NamedTuple

from apiplan._formats.tables.schema.columns import Table

#: The header is looked for in so many rows that are not empty.
HEADER_REACH = 50
MAX_SHEET_ROWS = 1_048_576


@dataclass(frozen=True)
class Unreadable:
    """A cell whose value is not known. The complaint completes a sentence about it."""

    complaint: str


@dataclass(frozen=True)
class Merged(Unreadable):
    """A cell that is merged with a number or a date. If that stands `above` it, it may hold for this row too."""

    complaint: str = "is merged with another cell; unmerge them and give each its value"
    above: Any = None


class MonthCell(datetime):
    """The first day of a month, in a cell that shows only the month and the year."""


@dataclass(eq=False)
class Sheet:
    #: As messages name it. Empty for a file that they name already.
    label: str
    #: By row and column, both from 1 and in order. Empty cells and rows are left out.
    rows: dict[int, dict[int, Any]]
    #: For a CSV file: what parts its cells, and how many each row has, with the empty ones.
    delimiter: str = ""
    lengths: dict[int, int] = field(default_factory=dict)
    #: The year, 1900 or 1904, from which its serial numbers count days, if the file says so.
    date_system: int | None = None

    def place(self, row: int, column: int | None = None) -> str:
        parts = self.label, f"row {row}", f"column {letters(column)}" if column else ""
        return ", ".join(filter(None, parts))

    @property
    def usual_decimal(self) -> str | None:
        """The decimal mark that goes without saying."""
        return "point" if self.delimiter == "," else None


class Cell(NamedTuple):
    sheet: Sheet
    row: int
    column: int
    value: Any
    #: The unit of measure that its heading gives.
    unit: str = ""

    @property
    def place(self) -> str:
        return self.sheet.place(self.row, self.column)


#: A record's cells by the name of their column.
Row = dict[str, Cell]


class Entry(NamedTuple):
    """A sheet that is read only if it is needed."""

    name: str
    label: str
    load: Callable[[], Sheet]


class Page(NamedTuple):
    """A table to be written. Its values are None, text, flags, numbers and datetimes."""

    table: Table
    header: Sequence[Any]
    rows: Sequence[Sequence[Any]]
    #: It is left out of a workbook that would be too large with it.
    optional: bool = False

    @classmethod
    def of(cls, table: Table, records: Sequence[Mapping[str, Any]], without: Sequence[str] = ()) -> "Page":
        """A sparse column is there if any record has its key, even with None."""
        used = set().union(*records)
        names = [c.name for c in table.columns if c.name not in without and (c.name in used or not c.sparse)]
        return cls(table, names, [[record.get(name) for name in names] for record in records])

    def entry(self) -> Entry:
        """The page as a reader would find it."""
        cells = ({at: v for at, v in enumerate(row, start=1) if not is_blank(v)} for row in (self.header, *self.rows))
        sheet = Sheet(self.table.name, {number: row for number, row in enumerate(cells, start=1) if row})
        return Entry(self.table.name, sheet.label, lambda: sheet)


def letters(column: int) -> str:
    return "" if column == 0 else letters((column - 1) // 26) + ascii_uppercase[(column - 1) % 26]


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())
