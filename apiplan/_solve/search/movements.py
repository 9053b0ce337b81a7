"""The movements of a product that no plan changes, as the records Movement and Claim of waiting.pxd."""

import math

import numpy as np

from apiplan._model.limits import TOLERANCE
from apiplan._model.product import may_be_lost
from apiplan._plant.plant import Plant
from apiplan._plant.tables import Floats, Tables, largest_order

#: What can be ordered where there is no limit.
PLENTY = 1e30


def receipts(tables: Tables, index: int) -> Floats:
    """The first is the initial stock. Raw materials are ordered as early and as much as they may be."""
    product = tables.instance.products[index]
    rows = [row for row in tables.movements[index] if row[1] > 0]
    if product.purchase:
        most, times = largest_order(product.purchase), tables.period_ends[product.purchase.lead_periods + 1 :]
        rows += [(time, PLENTY) for time in times[:1]] if most == math.inf else [(time, most) for time in times]
    return np.array([(0.0, product.initial_stock), *sorted(rows), (math.inf, PLENTY)])


def firm_demand(tables: Tables, index: int) -> tuple[Floats, Floats]:
    """The rows of `due` and `late_limit`, or zeros if the demand may be given up."""
    is_firm = not may_be_lost(tables.instance.products[index])
    return tables.due[index] * is_firm, tables.late_limit[index] * is_firm


def firm_orders(plant: Plant, index: int) -> Floats:
    """The deadline and the quantity of each sales order that must be shipped."""
    if (sales := plant.sales.get(index)) is None:
        return np.empty((0, 2))
    rows = sales.records[(sales.records["is_firm"] > 0) & (sales.records["period"] == 0)]
    return np.column_stack([sales.times[rows["last_point"]], rows["quantity"]])


def claims(plant: Plant, index: int) -> Floats:
    """A write-off comes just before the draws of its instant, and a period's demand just after them."""
    tables = plant.tables
    leaving = [(time, -quantity, False) for time, quantity in tables.movements[index] if quantity < 0]
    leaving += [(time + 1.5 * TOLERANCE, quantity, True) for time, quantity in firm_orders(plant, index)]
    times, quantities, is_order = np.reshape(sorted(leaving), (-1, 3)).T
    written_off = np.cumsum([0.0, *quantities])
    (due, late_limit), ends = firm_demand(tables, index), tables.period_ends + TOLERANCE
    owed = due + written_off[np.searchsorted(times - is_order * TOLERANCE, ends, side="right")]
    required = owed - late_limit
    changes = (np.diff(owed, prepend=0) > 0) | (np.diff(required, prepend=0) > 0)
    changes[:2] = False, owed[1] > 0
    early = times - TOLERANCE
    due_before = due[np.maximum(np.searchsorted(ends, early) - 1, 0)]
    gone = due_before + written_off[1:]
    rows = [
        *zip(ends[changes], owed[changes], required[changes], strict=True),
        *zip(early, gone, np.where(is_order, gone, -math.inf), strict=True),
    ]
    return np.array([*sorted(rows), (math.inf, 0.0, 0.0)])
