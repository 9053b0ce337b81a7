"""Dates that the model would refuse or pass over, though it is clear what they mean."""

from datetime import datetime, time, timedelta
from typing import Any

from apiplan._formats.tables.cells.clock import Clock
from apiplan._formats.tables.cells.findings import Findings
from apiplan._formats.tables.cells.sheets import Row
from apiplan._formats.tables.schema.columns import Kind, Table
from apiplan._model.scalars import describe

#: The columns in which something begins and ends.
SPANS = (("start", "end"), ("valid_from", "valid_until"))
#: The times of these events and changes say more than when something applies, and so stay as they are.
_EXACT_KINDS = ("batch_reported", "shift_added")


def correct_dates(table: Table, row: Row, values: dict[str, Any], clock: Clock, findings: Findings) -> None:
    """`values` are those of the row, by the name of their column. They are changed in place."""
    is_exact = values.get("event", values.get("change")) in _EXACT_KINDS
    for first, last in SPANS:
        if first in values and values[first] == values.get(last):
            day = values[first]
            if isinstance(day, datetime) and day.time() == time() and day.year < datetime.max.year and not is_exact:
                values[last] = day + timedelta(days=1)
                message = f"{first} and {last} are both {describe(day)}, which is read as that whole day"
                findings.doubt_cell(row[last], message, "whole day")
            else:
                findings.doubt_cell(row[last], f"{last} is the same as {first}, so this lasts no time", "no time")
    if not is_exact:
        _move_to_start(table, row, values, clock, findings)


def _move_to_start(table: Table, row: Row, values: dict[str, Any], clock: Clock, findings: Findings) -> None:
    """A period that is long past is more likely a slip than overdue, and is left for the model to refuse."""
    times = {name: clock.time_of(value) for name, value in values.items() if isinstance(value, datetime)}
    if any(
        (times.get(last) or 0) < (times.get(first) or 0) for first, last in SPANS if first in values and last in times
    ):
        return  # the model names the dates as they were typed
    for name, when in times.items():
        column = table.by_name[name]
        is_period = column.kind is Kind.PERIOD
        if column.from_start and when is not None and when < 0 and not (is_period and clock.is_far(when)):
            message = f"{name} {describe(values[name])} is before the start_date, and is read as"
            values[name] = 1 if is_period else 0
            if name != "valid_from":  # that a process was approved earlier changes nothing
                findings.doubt_cell(row[name], f"{message} {'period 1' if is_period else 'that date'}", "early")
