"""The answer of `promise` as one table."""

from typing import Any

from apiplan._formats.explanation_wording import cause_text
from apiplan._formats.io.files import FilePath
from apiplan._formats.tables.cells.cells_out import page_of
from apiplan._formats.tables.cells.clock import Clock
from apiplan._formats.tables.cells.sheets import Page
from apiplan._formats.tables.files.frames import to_frames
from apiplan._formats.tables.schema.columns import Column, Kind, Table
from apiplan._formats.tables.storage import write_table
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
    write_table(path, promise.to_dict, lambda: _page(promise))


def promise_frames(promise: Promise) -> dict[str, Any]:
    return to_frames([_page(promise)])


def _page(promise: Promise) -> Page:
    rows = [_values(row) for row in (promise, promise.partial) if row]
    return page_of(_TABLE, rows, Clock(promise.instance.horizon))


def _values(promise: Promise) -> dict[str, Any]:
    order, causes = promise.sales_order, "; ".join(map(cause_text, promise.causes))
    return vars(order) | vars(promise) | {"sales_order": order.id, "causes": causes}
