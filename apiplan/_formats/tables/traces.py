"""A trace as one table."""

import os
from typing import Any

from apiplan._formats.io.files import FilePath
from apiplan._formats.io.formats import Format, output_format
from apiplan._formats.tables.cells.cells_out import page_of
from apiplan._formats.tables.cells.clock import Clock
from apiplan._formats.tables.cells.sheets import Page
from apiplan._formats.tables.files.frames import to_frames
from apiplan._formats.tables.schema.columns import Kind, Table
from apiplan._formats.tables.schema.usual_columns import shown
from apiplan._formats.tables.storage import write_table
from apiplan._model import InputError, Instance
from apiplan._model.trace import Trace, rows_of

_TABLE = Table(
    "links",
    "What feeds what. Below the links come what is not covered, and then what is not used.",
    (
        shown("product", Kind.ID, "What moves."),
        shown("quantity", Kind.NUMBER, "How much of it."),
        shown("source", Kind.ID, "Where it comes from. Empty for what is not covered."),
        shown("user", Kind.ID, "What takes it. Empty for what expires or is left."),
        shown("source_kind", Kind.TEXT, "What the source is, or why there is none."),
        shown("user_kind", Kind.TEXT, "What the user is, or why there is none."),
        shown("time", Kind.TIME, "When it is taken."),
        shown("lateness", Kind.NUMBER, "How long before that it was due."),
        shown("expires", Kind.TIME, "The end of the source's shelf life."),
        shown("source_campaign", Kind.ID, "The source's campaign, if it is a batch."),
        shown("user_campaign", Kind.ID, "The user's campaign, if it is a batch."),
    ),
)
#: A row takes about 500 bytes, and a workbook may not unpack to more than any file may hold.
MAX_WORKBOOK_ROWS = 100_000


def write_trace(path: FilePath, trace: Trace, instance: Instance | None) -> None:
    if output_format(path) is Format.WORKBOOK and (count := len(rows_of(trace))) > MAX_WORKBOOK_ROWS:
        message = f"the trace has {count:,} rows, more than the limit of {MAX_WORKBOOK_ROWS:,} for a workbook"
        raise InputError(f"{message}; write a .csv file instead", os.fspath(path))
    write_table(path, trace.to_dict, lambda: _page(trace, instance))


def trace_frames(trace: Trace, instance: Instance | None) -> dict[str, Any]:
    return to_frames([_page(trace, instance)])


def _page(trace: Trace, instance: Instance | None) -> Page:
    return page_of(_TABLE, rows_of(trace), Clock(instance.horizon if instance else None))
