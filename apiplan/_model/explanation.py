"""What becomes of each sales order, and all that is said about a plan's service."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Self

from apiplan._model.deficit import Cause, Deficit


class FulfilmentStatus(StrEnum):
    ON_TIME = "on_time"
    LATE = "late"
    GIVEN_UP = "given_up"
    """It is not shipped, at its `lost_cost`."""
    NOT_SHIPPED = "not_shipped"
    """It is not shipped and has no `lost_cost`, so the plan is infeasible."""
    SHORT = "short"
    """It is shipped without enough stock, so the plan is infeasible."""
    NOT_DUE = "not_due"
    """It is due after the horizon."""


@dataclass(frozen=True, kw_only=True)
class Fulfilment:
    """What a plan does with the sales order of this id."""

    sales_order: str
    status: FulfilmentStatus
    shipped: float | None = None
    """The time of its shipment, if it has one."""
    lateness: float = 0.0
    """The time from when it is due until it is shipped."""
    causes: tuple[Cause, ...] = ()
    """At least one unless it is on time, ranked as those of a deficit are."""


class Explanation(tuple[Deficit, ...]):
    """The tuple of a plan's deficits, and it compares as that tuple does. It also has `fulfilments`."""

    fulfilments: tuple[Fulfilment, ...]
    """One for each sales order, in the instance's order."""

    def __new__(cls, deficits: Iterable[Deficit] = (), fulfilments: Iterable[Fulfilment] = ()) -> Self:
        explanation = super().__new__(cls, deficits)
        explanation.fulfilments = tuple(fulfilments)
        return explanation
