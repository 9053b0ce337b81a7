"""The terms in which schema.py declares its tables."""

import math
import re
from dataclasses import KW_ONLY, dataclass
from enum import Enum, auto
from functools import cached_property


class Kind(Enum):
    TEXT = auto()
    ID = auto()
    #: Several ids in one cell.
    IDS = auto()
    NUMBER = auto()
    #: A number that may be given in per cent.
    SHARE = auto()
    #: A number of time units, or hours and minutes.
    DURATION = auto()
    FLAG = auto()
    DATE = auto()
    #: A number or a date.
    TIME = auto()
    #: A period's number, or a date in it.
    PERIOD = auto()


def folded(name: str) -> str:
    """A name without what people vary freely: case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    help: str
    _: KW_ONLY
    required: bool = False
    #: The dotted keys of the value within the row's record, if they are not just the name.
    field: str = ""
    #: The table that defines the ids in this column.
    refers: str = ""
    aliases: tuple[str, ...] = ()
    #: The words that the cell may hold. In a column of numbers, they may stand for one.
    choices: tuple[str, ...] = ()
    #: Written for people to read, and not read back.
    derived: bool = False
    #: Written only where a row uses it.
    sparse: bool = False
    #: The model has no such field. The reader expands it into others.
    shorthand: bool = False
    #: A month or a week in it stands for its end, and not for its start.
    is_end: bool = False
    #: The model has nothing before the horizon here, so an earlier date is read as time 0 or as period 1.
    from_start: bool = False
    #: A time far from the horizon, or a duration that is longer than it, is nothing unusual here.
    unbounded: bool = False
    #: A share of this size was probably meant in per cent.
    usually_below: float = math.inf

    @cached_property
    def steps(self) -> tuple[str, ...]:
        return tuple((self.field or self.name).split("."))


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    help: str
    columns: tuple[Column, ...]
    _: KW_ONLY
    #: The dotted keys of the list that the rows form, if they are not just the name.
    field: str = ""
    #: The rows belong to the record, such as a product, that their first column names, and `field` starts there.
    owned: bool = False
    #: An owner has one record here, and not a list.
    single: bool = False
    #: Two columns that may be spread out instead: the first across the header, and the second below it.
    across: tuple[str, str] | None = None
    #: The one record may stand upright, with a row for each column.
    upright: bool = False
    #: Written only where it is used.
    sparse: bool = False
    aliases: tuple[str, ...] = ()

    @cached_property
    def steps(self) -> tuple[str, ...]:
        return tuple((self.field or self.name).split("."))

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @cached_property
    def by_heading(self) -> dict[str, Column]:
        return {folded(name): column for column in self.columns for name in (column.name, *column.aliases)}

    @cached_property
    def key(self) -> Column:
        """The first column that each row must fill."""
        return next((column for column in self.columns if column.required), self.columns[0])

    @property
    def defines_ids(self) -> bool:
        return self.columns[0].field == "id"

    @property
    def has_periods(self) -> bool:
        """Whether its periods may be spread across the header."""
        return self.across is not None and self.by_name[self.across[0]].kind is Kind.PERIOD

    def is_called(self, name: str) -> bool:
        """Singular and plural both count."""
        return any(re.fullmatch(f"{folded(name)}(e?s)?", f"{folded(own)}{end}") for own, end in self._names)

    @cached_property
    def _names(self) -> list[tuple[str, str]]:
        return [(name, end) for name in (self.name, *self.aliases) for end in ("", "s")]
