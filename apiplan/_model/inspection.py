"""What can be said about an instance before it is planned."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Shortfall:
    """A proof that no plan is feasible. Exactly one of `unit` and `product` is set."""

    unit: str | None = None
    """The unit that has too little time."""
    product: str | None = None
    """The raw material of which too little can be bought, or the product of which too little can be made."""
    time: float
    """The end of the period by which demand cannot be met."""
    amount: float
    """At least this much is lacking: time on the unit, or quantity of the product."""
    message: str


@dataclass(frozen=True, kw_only=True)
class UnitLoad:
    """Bounds on the time that campaigns hold a unit over the whole horizon. Shutdowns are left out on both sides.

    Full service means no backlog and no missing safety stock at the end. Long campaigns are as few as `max_batches`
    allows, and short campaigns as many as `min_batches` allows.
    """

    unit: str
    available: float
    """The horizon less the unit's shutdowns."""
    least: float
    """For the demand that cannot be left in backlog, in long campaigns. No feasible plan needs less."""
    least_in_short_campaigns: float
    full_service: float
    """The least for full service, in long campaigns."""
    full_service_in_short_campaigns: float
    most: float
    """The most for full service without needless production, in long campaigns."""
    most_in_short_campaigns: float


@dataclass(frozen=True, kw_only=True)
class Inspection:
    """An instance's size, bottlenecks and costs, and what proves that its demand cannot be met."""

    size: Mapping[str, int]
    """The number of "units", "products", "processes" and "periods"."""
    virtual_units: tuple[tuple[str, ...], ...]
    """The fewest units that keep apart the same processes as the real ones do, each as the ids of its processes."""
    loads: tuple[UnitLoad, ...]
    """The bottleneck first: in order of the share of the available time that full service takes."""
    manufacturing_costs: Mapping[str, float | None]
    """Each product's minimal manufacturing cost. None where the recipes leave a by-product's cost open."""
    shortfalls: tuple[Shortfall, ...]
    """If there are none, demand may still be impossible to meet."""
    unfinished: tuple[str, ...]
    """The names of the fields above that are empty or incomplete, mostly because time ran out."""
