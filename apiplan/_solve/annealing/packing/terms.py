"""What no plan changes, in the form that the packer reads."""

import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from apiplan._plant.patterns import unit_shutdowns
from apiplan._plant.plant import Plant
from apiplan._plant.tables import TOLERANCE, Floats, Tables
from apiplan._solve.jobs import Job

#: What can be ordered where there is no limit.
PLENTY = 1e30


class Stop(NamedTuple):
    """A shutdown, with all units that have it."""

    start: float
    end: float
    units: list[int]


class Terms:
    def __init__(self, plant: Plant, sample: Sequence[Job]) -> None:
        """`sample` is any plan. It tells how large jobs usually are, which is the measure of faults."""
        products = range(plant.product_count)
        #: By product, the rows of the records Movement and Claim in state.pxd. Each list ends at an infinite time.
        self.receipts = [_receipts(plant.tables, product) for product in products]
        self.claims = [_claims(plant.tables, product) for product in products]
        #: In order of their start. The last is the end of the horizon.
        self.stops = _stops(plant)
        patterns = [recipe.pattern for recipe in plant.recipe_list]
        sizes = [(patterns[recipe], batches) for recipe, _, batches in sample]
        sizes = sizes or [(pattern, pattern.min_batches) for pattern in patterns]
        #: How long a usual job holds its unit.
        self.duration = fmean([p.uses[0].closes + batches * p.batch_time for p, batches in sizes] or [1.0])
        #: By product: what a usual job makes or takes of it.
        self.lots = _batch_sizes(plant) * fmean([batches for _, batches in sizes] or [1.0])
        #: The jobs and stops of such a plan, and its movements of stock.
        self.tasks = len(sizes) + len(self.stops)
        self.movements = sum(batches * (len(p.inputs) + len(p.outputs)) for p, batches in sizes)
        self.movements += sum(map(len, self.receipts + self.claims))


def _receipts(tables: Tables, index: int) -> Floats:
    """The first is the initial stock. Raw materials are ordered as early and as much as they may be."""
    product = tables.instance.products[index]
    rows = [row for row in tables.movements[index] if row[1] > 0]
    if product.purchase:
        most, times = product.purchase.max_quantity, tables.period_ends[product.purchase.lead_periods + 1 :]
        rows += [(time, PLENTY) for time in times[:1]] if most is None else [(time, most) for time in times]
    return np.array([(0.0, product.initial_stock), *sorted(rows), (math.inf, PLENTY)])


def _claims(tables: Tables, index: int) -> Floats:
    """A write-off comes just before the draws of its instant, and a period's demand just after them."""
    times = np.array([time for time, quantity in tables.movements[index] if quantity < 0])
    written_off = np.cumsum([0.0, *(-quantity for _, quantity in tables.movements[index] if quantity < 0)])
    due, ends = tables.due[index], tables.period_ends + TOLERANCE
    owed = due + written_off[np.searchsorted(times, ends, side="right")]
    required = owed - tables.late_limit[index]
    changes = (np.diff(owed, prepend=0) > 0) | (np.diff(required, prepend=0) > 0)
    changes[:2] = False, owed[1] > 0
    early = times - TOLERANCE
    due_before = due[np.maximum(np.searchsorted(ends, early) - 1, 0)]
    rows = [
        *zip(ends[changes], owed[changes], required[changes], strict=True),
        *zip(early, due_before + written_off[1:], np.full(len(times), -math.inf), strict=True),
    ]
    return np.array([*sorted(rows), (math.inf, 0.0, 0.0)])


def _stops(plant: Plant) -> list[Stop]:
    units, end = defaultdict(list), plant.tables.end
    for unit, intervals in enumerate(unit_shutdowns(plant.instance)):
        for interval in intervals:
            units[interval].append(unit)
    stops = [Stop(*interval, units[interval]) for interval in sorted(units) if interval[0] < end]
    return [*stops, Stop(end, end, list(range(plant.unit_count)))]


def _batch_sizes(plant: Plant) -> Floats:
    sizes = np.zeros(plant.product_count)
    for _, pattern in plant.recipe_list:
        for flow in pattern.inputs + pattern.outputs:
            sizes[flow.product] = max(sizes[flow.product], flow.quantity)
    return np.where(sizes > 0, sizes, plant.tables.lateness_unit)
