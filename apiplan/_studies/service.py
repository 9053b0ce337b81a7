"""How much of the demand and the sales orders a plan serves on time."""

from typing import NamedTuple

import numpy as np

from apiplan._model import Evaluation, Plan
from apiplan._model.limits import TOLERANCE
from apiplan._plant.tables import Floats, Tables
from apiplan._solve.explanation.deficits import backlog_of


class Service(NamedTuple):
    """Both are products x periods. A sales order counts in the period in which it is due."""

    demand: Floats
    late: Floats
    """The part of each period's demand that is late or given up. Older demand is served first."""

    def level(self, product: int | None = None) -> float | None:
        """The share of the quantity that is on time, of one product or of all. None without demand."""
        rows = slice(None) if product is None else product
        total = float(self.demand[rows].sum())
        return 1 - float(self.late[rows].sum()) / total if total else None


def service_of(tables: Tables, evaluation: Evaluation, plan: Plan | None = None) -> Service:
    """Sales orders and lost demand count only with the `plan`."""
    demand = np.diff(tables.due, axis=1)
    late = backlog_of(evaluation)
    for row in plan.lost_demand if plan else ():
        if row.period <= tables.periods:
            late[tables.product_index[row.product], row.period - 1] += row.quantity
    late = np.minimum(demand, late)
    shipped = {row.sales_order: row.time for row in plan.shipments} if plan else {}
    for order in tables.instance.sales_orders if plan else ():
        if order.due <= tables.end + TOLERANCE:
            cell = tables.product_index[order.product], tables.period_ends[1:-1].searchsorted(order.due - TOLERANCE)
            demand[cell] += order.quantity
            late[cell] += order.quantity * (shipped.get(order.id, np.inf) > order.due + TOLERANCE)
    return Service(demand, late)
