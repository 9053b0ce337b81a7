"""What can be said about an instance before it is planned."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Shortfall:
    """A proof that no plan is feasible. Exactly one of `unit` and `product` is set."""

    unit: str | None = None
    """The unit, pool or resource that has too little time, named as in a `UnitLoad`."""
    product: str | None = None
    """The raw material of which too little can be bought, or the product of which too little can be made."""
    time: float
    """By when demand cannot be met: the end of a period, or the deadline of a firm sales order."""
    amount: float
    """At least this much is lacking: time as a `UnitLoad` counts it, or quantity of the product."""
    message: str


@dataclass(frozen=True, kw_only=True)
class UnitLoad:
    """Bounds on the working time for which campaigns hold a unit, a pool or a resource over the whole horizon.

    A pool's time is the sum of its units' times, and a resource's is the amount times the time. Full service means that
    all demand and sales orders are served, and no safety stock is missing at the end. Long campaigns are as few as
    `max_batches` allows, and short campaigns as many as `min_batches` allows.
    """

    unit: str
    """The id of the unit or resource. A pool is named by its units, as in "R1 + R2"."""
    available: float
    """The horizon less shutdowns and pauses."""
    least: float
    """For what can neither be left in backlog nor given up, in long campaigns. No feasible plan needs less."""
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
    """The fewest units that keep apart the same processes as the real ones do, each as the ids of its processes.

    Empty where processes choose from pools.
    """
    loads: tuple[UnitLoad, ...]
    """The bottleneck first: in order of the share of the available time that full service takes."""
    pool_loads: tuple[UnitLoad, ...] = ()
    """The same for each pool of several units, and for each union of pools that share units."""
    resource_loads: tuple[UnitLoad, ...] = ()
    """The same for each resource."""
    manufacturing_costs: Mapping[str, float | None]
    """Each product's minimal manufacturing cost. None where the recipes leave a by-product's cost open."""
    shortfalls: tuple[Shortfall, ...]
    """If there are none, demand may still be impossible to meet."""
    unfinished: tuple[str, ...]
    """The names of the fields above that are empty or incomplete, mostly because time ran out.

    "loads" stands for those of pools and resources too.
    """
