"""Turns the model's values into cells."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from apiplan._formats.tables import text
from apiplan._formats.tables.clock import Clock
from apiplan._formats.tables.columns import Kind, Table


def cells_of(table: Table, values: Mapping[str, Any], clock: Clock) -> dict[str, Any]:
    """Both are by the name of the column."""
    return {name: _cell(value, table.by_name[name].kind, clock) for name, value in values.items() if value is not None}


def _cell(value: Any, kind: Kind, clock: Clock) -> Any:
    match kind:
        case Kind.TEXT | Kind.ID:
            return text.written(value) or None
        case Kind.IDS:
            return text.written_list(value) or None
        case Kind.DATE:
            return datetime.fromisoformat(value)
        case Kind.TIME:
            return clock.exact(value)
        case Kind.PERIOD:
            return clock.period(value)
    return value
