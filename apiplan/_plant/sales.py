"""The sales of each product that has sales orders or may lose demand, as the records Sale of records.pxd."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apiplan._model import SalesOrder
from apiplan._model.limits import TOLERANCE
from apiplan._model.product import may_be_lost
from apiplan._plant.tables import Floats, Tables

SALE = np.dtype(
    [
        *((name, np.float64) for name in ("quantity", "due", "loss", "late_rate")),
        *((name, np.intc) for name in ("point", "last_point", "period", "order", "is_firm")),
        *((name, np.intc) for name in ("by_value", "by_urgency", "exit")),
    ]
)


class Sales(NamedTuple):
    records: NDArray[np.void]
    #: Of the points, from 0 on. At one instant, sales orders come before the end of a period.
    times: Floats
    period_points: NDArray[np.intc]
    #: With a shelf life or a storage limit: the times and quantities of its history's exits and of its sales orders.
    exits: Floats
    #: What it costs to ship all its sales orders when they are due, their lateness aside.
    fixed_cost: float


class _Sale(NamedTuple):
    time: float
    period: int
    deadline: float
    quantity: float
    due: float
    loss: float
    late_rate: float
    order: int
    is_firm: bool


def sales_by_product(tables: Tables) -> dict[int, Sales]:
    orders = defaultdict(list)
    for index, order in enumerate(tables.instance.sales_orders):
        if order.due <= tables.end + TOLERANCE:
            orders[tables.product_index[order.product]].append((index, order))
    return {
        row: _Seller(tables, row).sales(orders[row])
        for row, product in enumerate(tables.instance.products)
        if orders[row] or (may_be_lost(product) and tables.due[row, -1])
    }


class _Seller:
    def __init__(self, tables: Tables, row: int) -> None:
        self._tables, self._row, self._product = tables, row, tables.instance.products[row]
        self._holding = self._product.holding_cost / tables.length

    def _cost_of_serving(self, time: float) -> float:
        """Of one unit: it leaves with its value, and is no longer held."""
        return self._tables.value[self._row] - self._holding * (self._tables.end - time)

    def _worth_waiting(self, sale: _Sale) -> _Sale:
        """One that may be given up is served no later than pays."""
        if sale.is_firm or not sale.late_rate or sale.loss <= 0:
            return sale
        return sale._replace(deadline=min(sale.deadline, max(sale.time, sale.due + sale.loss / sale.late_rate)))

    def _of_order(self, index: int, order: SalesOrder) -> _Sale:
        time, end = min(max(order.due, 0.0), self._tables.end), self._tables.end
        return _Sale(
            time=time,
            period=0,
            deadline=end if order.latest is None else min(order.latest, end),
            quantity=order.quantity,
            due=order.due,
            loss=(order.lost_cost or 0.0) / order.quantity - self._cost_of_serving(order.due),
            late_rate=order.late_cost / order.quantity / self._tables.length + self._holding,
            order=index,
            is_firm=order.lost_cost is None,
        )

    def _of_period(self, period: int, quantity: float) -> _Sale:
        tables, backlog = self._tables, self._product.backlog
        last, lost_cost = period + (backlog.max_periods if backlog else 0), backlog.lost_cost if backlog else None
        may_stay = last > tables.periods and lost_cost is None
        time = float(tables.period_ends[period])
        return _Sale(
            time=time,
            period=period,
            deadline=math.inf if may_stay else float(tables.period_ends[min(last, tables.periods)]),
            quantity=quantity,
            due=time,
            loss=(lost_cost or 0.0) - self._cost_of_serving(time),
            late_rate=(backlog.cost + backlog.penalty if backlog else 0.0) / tables.length + self._holding,
            order=-1,
            is_firm=lost_cost is None,
        )

    def sales(self, orders: list[tuple[int, SalesOrder]]) -> Sales:
        ends, demand = self._tables.period_ends, np.diff(self._tables.due[self._row]).tolist()
        rows = [self._of_order(*order) for order in orders]
        cost = sum(sale.quantity * self._cost_of_serving(sale.due) for sale in rows)
        rows += [self._of_period(period, quantity) for period, quantity in enumerate(demand, 1) if quantity > 0]
        rows = sorted(map(self._worth_waiting, rows))
        time, period, deadline = np.array([sale[:3] for sale in rows]).T
        # The end of a period sorts just after the shipments that count as its instant.
        shipping = np.unique(np.maximum([*time[period == 0], *deadline[period == 0]], 0))
        keys = np.concatenate([[-math.inf], shipping, ends[1:] + TOLERANCE])
        order = keys.argsort(kind="stable")
        period_points = np.append(0, np.flatnonzero(order > len(shipping))).astype(np.intc)
        keys, times = keys[order], np.concatenate([[0.0], shipping, ends[1:]])[order]

        records = np.zeros(len(rows), SALE)
        for name in ("quantity", "due", "loss", "late_rate", "period", "order", "is_firm"):
            records[name] = [getattr(sale, name) for sale in rows]
        last_period = period_points[ends.searchsorted(deadline + TOLERANCE, side="right") - 1]
        records["point"] = np.where(period > 0, period_points[records["period"]], keys.searchsorted(time))
        last_point = np.where(deadline < -TOLERANCE, 0, keys.searchsorted(np.maximum(deadline, 0)))
        records["last_point"] = np.where((period > 0) & (deadline < math.inf), last_period, last_point)
        records = records[records["point"].argsort(kind="stable")]
        records["by_value"] = _by_value(records)
        records["by_urgency"] = np.argsort(-records["late_rate"], kind="stable")
        return Sales(records, times, period_points, self._exits(records, times), cost)

    def _exits(self, records: NDArray[np.void], times: Floats) -> Floats:
        """It also gives each sale its place among them. A period's demand has that of the last exit of its instant."""
        if (history := self._tables.histories.get(self._product.id)) is None:
            return np.empty((0, 2))
        shipped = np.column_stack([times[records["point"]], records["quantity"]])[records["period"] == 0]
        exits = np.vstack([[(0.0, 0.0)], np.reshape(history.exits, (-1, 2)), shipped])
        instants, places = np.unique(exits[:, 0], return_inverse=True)
        records["exit"] = instants.searchsorted(times[records["point"]], side="right") - 1
        return np.column_stack([instants, np.bincount(places, exits[:, 1])])


def _by_value(records: NDArray[np.void]) -> NDArray[np.intp]:
    """First firm demand, then firm orders by their deadline, and then the others by their worth.

    Of equal ones the later comes first, so that a lack is given up where it arises and delays nothing after it.
    """
    is_firm, worth = records["is_firm"] > 0, records["loss"]
    rank = np.where(is_firm, records["last_point"], -np.round(worth / (np.abs(worth).max() or 1), 2))
    later = np.where(is_firm, -records["late_rate"], -records["point"])
    return np.lexsort((later, rank, is_firm & (records["period"] == 0), ~is_firm))
