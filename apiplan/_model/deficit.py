"""Demand that a plan serves late or never, safety stock that it lacks, and why."""

from dataclasses import dataclass
from enum import StrEnum


class DeficitKind(StrEnum):
    OVERDUE = "overdue"
    """Demand is later than it may be, so the plan is infeasible."""
    BACKLOG = "backlog"
    """Demand waits, within its limit."""
    SAFETY_STOCK = "safety_stock"
    GIVEN_UP = "given_up"
    """Demand is given up, at its `lost_cost`."""


class CauseKind(StrEnum):
    UNIT = "unit"
    """A unit is full or down."""
    MATERIAL = "material"
    """A material cannot arrive in time, or the plan orders or makes less of it than it takes."""
    FROZEN = "frozen"
    """The past, the frozen zone or a pinned campaign is in the way."""
    RECIPE = "recipe"
    """The recipes take longer than there is time."""
    VALIDITY = "validity"
    """No recipe is approved then."""
    CHANGEOVER = "changeover"
    """A unit would have room, but for the time to change over."""
    STORAGE = "storage"
    """There is no room to keep more."""
    SHELF_LIFE = "shelf_life"
    """Stock expires before it is needed."""
    COST = "cost"
    """Serving it would not pay, or there seems to be room for more but no plan was found in which that pays."""
    RESOURCE = "resource"
    """Too little of a resource, such as a crew, is free."""
    CALENDAR = "calendar"
    """The pauses of a calendar take the time that is lacking."""
    HORIZON = "horizon"
    """A sales order is due after the horizon."""


@dataclass(frozen=True, kw_only=True)
class Cause:
    """One reason for a deficit, or for a sales order that is not on time. What does not apply is None or empty."""

    kind: CauseKind
    proven: bool
    """False for a likely cause, which is read off this one plan."""
    message: str
    unit: str | None = None
    product: str | None = None
    campaigns: tuple[str, ...] = ()
    """The ids of the frozen or pinned campaigns in the way."""
    resource: str | None = None
    calendar: str | None = None


@dataclass(frozen=True, kw_only=True)
class Deficit:
    """A product is short by up to `quantity` at the ends of the periods from `first_period` to `last_period`."""

    kind: DeficitKind
    product: str
    quantity: float
    first_period: int
    last_period: int
    causes: tuple[Cause, ...] = ()
    """The proven ones first, and then the likely ones by their weight."""
    unserved: float = 0.0
    """The demand that the horizon never serves: all that is given up in these periods, or what waits at its end."""
