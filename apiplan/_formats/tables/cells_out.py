"""Turns the model's values into cells."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from functools import lru_cache
from typing import Any

from apiplan._formats.tables import text
from apiplan._formats.tables.clock import Clock, marked
from apiplan._formats.tables.columns import Column, Kind, Table
from apiplan._formats.tables.corrections import SPANS


def cells_of(table: Table, values: Mapping[str, Any], clock: Clock) -> dict[str, Any]:
    """Both are by the name of the column."""
    cells = {name: _cell(value, table.by_name[name], clock) for name, value in values.items() if value is not None}
    for first, last in SPANS:
        if first in cells and cells[first] == cells.get(last) and not table.by_name[last].derived:
            cells[last] = marked(values[last])  # the same date twice would be read as that whole day
    return cells


def column_cells(column: Column, values: Iterable[Any], clock: Clock) -> Iterator[Any]:
    """For a long column, whose values often repeat."""
    return map(lru_cache(1024)(lambda value: None if value is None else _cell(value, column, clock)), values)


def _cell(value: Any, column: Column, clock: Clock) -> Any:
    match column.kind:
        case Kind.TEXT | Kind.ID:
            return text.written(value) or None
        case Kind.IDS:
            return text.written_list(value) or None
        case Kind.DATE:
            return datetime.fromisoformat(value)
        case Kind.TIME:
            return clock.rounded(value) if column.derived else clock.exact(value)
        case Kind.PERIOD:
            return clock.period(value)
    return value
