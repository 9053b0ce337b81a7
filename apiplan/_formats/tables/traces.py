"""A trace as one table."""

import os
from collections.abc import Callable
from functools import cache
from operator import attrgetter
from typing import Any

from apiplan._formats.io.files import FilePath
from apiplan._formats.io.formats import Format, output_format
from apiplan._formats.io.json_files import write_json
from apiplan._formats.tables import text
from apiplan._formats.tables.clock import Clock
from apiplan._formats.tables.columns import Column, Kind, Table
from apiplan._formats.tables.frames import to_frames
from apiplan._formats.tables.sheets import Page
from apiplan._formats.tables.storage import write_tables
from apiplan._model import InputError, Instance
from apiplan._model.trace import Trace, rows_of

_TABLE = Table(
    "links",
    "What feeds what. Below the links come what is not covered, and then what is not used.",
    (
        Column("product", Kind.ID, "What moves."),
        Column("quantity", Kind.NUMBER, "How much of it."),
        Column("source", Kind.ID, "Where it comes from. Empty for what is not covered."),
        Column("user", Kind.ID, "What takes it. Empty for what expires or is left."),
        Column("source_kind", Kind.TEXT, "What the source is, or why there is none."),
        Column("user_kind", Kind.TEXT, "What the user is, or why there is none."),
        Column("time", Kind.TIME, "When it is taken."),
        Column("lateness", Kind.NUMBER, "How long before that it was due."),
        Column("expires", Kind.TIME, "The end of the source's shelf life."),
        Column("source_campaign", Kind.ID, "The source's campaign, if it is a batch."),
        Column("user_campaign", Kind.ID, "The user's campaign, if it is a batch."),
    ),
)
#: A row takes about 500 bytes, and a workbook may not unpack to more than any file may hold.
MAX_WORKBOOK_ROWS = 100_000


def write_trace(path: FilePath, trace: Trace, instance: Instance | None) -> None:
    found = output_format(path, "events")  # which are one table too, and so may be one CSV file
    if found is Format.JSON:
        write_json(path, trace.to_dict())
        return
    if found is Format.WORKBOOK and (count := len(rows_of(trace))) > MAX_WORKBOOK_ROWS:
        message = f"the trace has {count:,} rows, more than the limit of {MAX_WORKBOOK_ROWS:,} for a workbook"
        raise InputError(f"{message}; write a .csv file instead", os.fspath(path))
    write_tables(path, [_page(trace, instance)], [_TABLE])


def trace_frames(trace: Trace, instance: Instance | None) -> dict[str, Any]:
    return to_frames([_page(trace, instance)])


def _page(trace: Trace, instance: Instance | None) -> Page:
    """Names and times repeat from row to row, so each is turned into a cell once. Nothing reads the times back."""
    clock, rows = Clock(None if instance is None else instance.horizon), rows_of(trace)
    cell_of: dict[Kind, Callable[[Any], Any]] = {
        Kind.ID: cache(lambda name: text.written(name) if name else None),
        Kind.TIME: cache(lambda time: None if time is None else clock.rounded(time)),
        Kind.TEXT: str,
        Kind.NUMBER: float,
    }
    columns = (map(cell_of[column.kind], map(attrgetter(column.name), rows)) for column in _TABLE.columns)
    return Page(_TABLE, list(_TABLE.by_name), list(zip(*columns, strict=True)))
