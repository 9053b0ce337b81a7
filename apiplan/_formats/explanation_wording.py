"""The words for deficits, statuses and causes that the command, the tables and the report share."""

from collections import Counter
from collections.abc import Callable, Iterable

from apiplan._check.numbering import numbers_of
from apiplan._model import Instance
from apiplan._model.deficit import Cause, Deficit, DeficitKind
from apiplan._model.difference import Difference
from apiplan._model.explanation import Fulfilment, FulfilmentStatus
from apiplan._model.horizon import Horizon, length_text

#: Of each deficit or sales order, where there is no room for all.
SHOWN_CAUSES = 3

STATUS_NAMES = {
    FulfilmentStatus.NOT_SHIPPED: "not shipped",
    FulfilmentStatus.SHORT: "shipped without stock",
    FulfilmentStatus.GIVEN_UP: "given up",
    FulfilmentStatus.LATE: "late",
    FulfilmentStatus.NOT_DUE: "due after the horizon",
    FulfilmentStatus.ON_TIME: "on time",
}
_STATES = {
    DeficitKind.OVERDUE: "overdue",
    DeficitKind.BACKLOG: "late",
    DeficitKind.SAFETY_STOCK: "below safety stock",
    DeficitKind.GIVEN_UP: "given up",
}


def state_of(deficit: Deficit, instance: Instance) -> str:
    """Only demand can be overdue. Without any, the stock is below 0 because more was taken than there was."""
    product = instance.products[numbers_of(instance).products[deficit.product]]
    if deficit.kind is DeficitKind.OVERDUE and not product.demand:
        return "taken without stock"
    return "never served" if deficit.kind is DeficitKind.BACKLOG and deficit.unserved else _STATES[deficit.kind]


def status_text(horizon: Horizon, row: Fulfilment) -> str:
    if row.status is FulfilmentStatus.LATE:
        return f"late by {length_text(horizon, round(row.lateness, 2) or row.lateness)}"
    return STATUS_NAMES[row.status]


def gravity(row: Fulfilment) -> tuple[int, float]:
    """A key that sorts the gravest first."""
    return list(STATUS_NAMES).index(row.status), -row.lateness


def tally(rows: Iterable[Fulfilment]) -> str:
    counts = Counter(row.status for row in rows)
    return ", ".join(f"{counts[status]:,} {name}" for status, name in STATUS_NAMES.items() if counts[status])


def cause_text(cause: Cause) -> str:
    return f"{'proven' if cause.proven else 'likely'}: {cause.message}"


def shipment_texts(
    difference: Difference, earlier: Instance, instance: Instance, say: Callable[[float], str]
) -> list[tuple[str, str, str]]:
    """For each shipment that has changed: its sales order, and what became of that before and now."""
    old, new = ({order.id for order in each.sales_orders} for each in (earlier, instance))

    def text(time: float | None, is_ordered: bool, otherwise: str) -> str:
        return say(time) if time is not None else "not shipped" if is_ordered else otherwise

    return [
        (name, text(row.before, name in old, "not ordered"), text(row.after, name in new, "cancelled"))
        for row in difference.shipments
        for name in [row.sales_order]
    ]
