"""How much of the demand and the sales orders a plan serves on time."""

from typing import NamedTuple

import numpy as np

from apiplan._model import Evaluation, Plan
from apiplan._model.explanation import FulfilmentStatus
from apiplan._model.limits import TOLERANCE
from apiplan._plant.tables import Floats, Tables
from apiplan._solve.explanation.deficits import backlog_of, given_up_by
from apiplan._solve.explanation.fulfilments import statuses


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


def service_of(tables: Tables, evaluation: Evaluation, plan: Plan) -> Service:
    demand = np.diff(tables.due, axis=1)
    late = np.minimum(demand, backlog_of(evaluation) + given_up_by(tables, plan))
    for order, row in zip(tables.instance.sales_orders, statuses(tables.instance, plan, evaluation), strict=True):
        if order.due <= tables.end + TOLERANCE:
            cell = tables.product_index[order.product], tables.period_ends[1:-1].searchsorted(order.due - TOLERANCE)
            demand[cell] += order.quantity
            late[cell] += order.quantity * (row.status is not FulfilmentStatus.ON_TIME)
    return Service(demand, late)
