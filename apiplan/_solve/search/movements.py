"""The movements of a product that no plan changes, as the records Movement and Claim of waiting.pxd."""

import math

import numpy as np

from apiplan._plant.tables import TOLERANCE, Floats, Tables

#: What can be ordered where there is no limit.
PLENTY = 1e30


def receipts(tables: Tables, index: int) -> Floats:
    """The first is the initial stock. Raw materials are ordered as early and as much as they may be."""
    product = tables.instance.products[index]
    rows = [row for row in tables.movements[index] if row[1] > 0]
    if product.purchase:
        most, times = product.purchase.max_quantity, tables.period_ends[product.purchase.lead_periods + 1 :]
        rows += [(time, PLENTY) for time in times[:1]] if most is None else [(time, most) for time in times]
    return np.array([(0.0, product.initial_stock), *sorted(rows), (math.inf, PLENTY)])


def claims(tables: Tables, index: int) -> Floats:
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
