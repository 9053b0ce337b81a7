"""The answer of `promise` as one table."""

from typing import Any

from apiplan._formats.explanation_wording import cause_text
from apiplan._formats.io.files import FilePath
from apiplan._formats.io.formats import Format, output_format
from apiplan._formats.io.json_files import write_json
from apiplan._formats.tables.cells_out import cells_of
from apiplan._formats.tables.clock import Clock
from apiplan._formats.tables.columns import Column, Kind, Table
from apiplan._formats.tables.frames import to_frames
from apiplan._formats.tables.sheets import Page
from apiplan._formats.tables.storage import write_tables
from apiplan._model.promise import Promise

_TABLE = Table(
    "promise",
    "When the order can be shipped. A second row has the part that can be on time, if that is some but not all.",
    (
        Column("sales_order", Kind.ID, "The id of the new order."),
        Column("customer", Kind.TEXT, "Who asks."),
        Column("product", Kind.ID, "What is asked for."),
        Column("quantity", Kind.NUMBER, "How much of it."),
        Column("due", Kind.TIME, "When it is wanted."),
        Column("on_time", Kind.FLAG, "Whether the quantity can be shipped then."),
        Column("earliest", Kind.TIME, "When it can be shipped. Empty if no plan was found within the horizon."),
        Column("quantity_by_due", Kind.NUMBER, "How much of it can be shipped when it is due."),
        Column("extra_cost", Kind.NUMBER, "By how much the plan becomes dearer."),
        Column("causes", Kind.TEXT, "What stands in the way."),
    ),
)


def write_promise(path: FilePath, promise: Promise) -> None:
    if output_format(path, "events") is Format.JSON:  # which are one table too, and so may be one CSV file
        write_json(path, promise.to_dict())
    else:
        write_tables(path, [_page(promise)], [_TABLE])


def promise_frames(promise: Promise) -> dict[str, Any]:
    return to_frames([_page(promise)])


def _page(promise: Promise) -> Page:
    clock = Clock(promise.instance.horizon)
    return Page.of(_TABLE, [cells_of(_TABLE, _values(row), clock) for row in (promise, promise.partial) if row])


def _values(promise: Promise) -> dict[str, Any]:
    values = vars(promise.sales_order) | vars(promise)
    values |= {"sales_order": promise.sales_order.id, "causes": "; ".join(map(cause_text, promise.causes))}
    return {name: values[name] for name in _TABLE.by_name}
