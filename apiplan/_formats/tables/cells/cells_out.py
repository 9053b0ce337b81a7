"""Turns the model's values into cells."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from functools import lru_cache
from operator import attrgetter, itemgetter
from typing import Any

from apiplan._formats.tables.cells import text
from apiplan._formats.tables.cells.clock import Clock, marked
from apiplan._formats.tables.cells.corrections import SPANS
from apiplan._formats.tables.cells.sheets import Page
from apiplan._formats.tables.schema.columns import Column, Kind, Table


def cells_of(table: Table, values: Mapping[str, Any], clock: Clock) -> dict[str, Any]:
    """Both are by the name of the column."""
    cells = {name: _cell(value, table.by_name[name], clock) for name, value in values.items() if value is not None}
    for first, last in SPANS:
        if first in cells and cells[first] == cells.get(last) and not table.by_name[last].derived:
            cells[last] = marked(values[last])  # the same date twice would be read as that whole day
    return cells


def page_of(table: Table, records: Sequence[Any], clock: Clock) -> Page:
    """For a table that is not read back. Each record has a key or an attribute for every column, and may have more."""
    getter = itemgetter if records and isinstance(records[0], Mapping) else attrgetter

    def cells(column: Column) -> Iterator[Any]:
        cell = lru_cache(1024)(lambda value: None if value is None else _cell(value, column, clock))
        return map(cell, map(getter(column.name), records))

    return Page(table, list(table.by_name), list(zip(*map(cells, table.columns), strict=True)))


def _cell(value: Any, column: Column, clock: Clock) -> Any:
    match column.kind:
        case Kind.TEXT | Kind.ID:
            return text.written(str(value)) or None
        case Kind.IDS:
            return text.written_list(value) or None
        case Kind.DATE:
            return datetime.fromisoformat(value)
        case Kind.TIME:
            return clock.rounded(value) if column.derived else clock.exact(value)
        case Kind.PERIOD:
            return clock.period(value)
    return value
