"""When a product's sales orders are shipped, which are given up, and how much of its demand is."""

from bisect import bisect_left

import numpy as np

from apiplan._model import SalesOrder
from apiplan._model.limits import TOLERANCE
from apiplan._solve.milp.bound.grid import Grid
from apiplan._solve.milp.bound.network import Network
from apiplan._solve.milp.program import Linear, Program, total


class Sales:
    """The plant's fixed cost is for serving everything when it is due, so only the difference is charged.

    An order that is shipped in a bucket leaves the stock at its end, and is late until its start.
    """

    def __init__(self, program: Program, network: Network, grid: Grid, product: int) -> None:
        self._program, self._network, self._grid, self._tables = program, network, grid, network.tables
        self._index, self._scale = product, network.scale[product]
        self._holding = network.products[product].holding_cost / network.tables.length
        self._due = [0.0] * len(grid.times)
        self._shipped: list[list[Linear]] = [[] for _ in grid.times]
        for order in network.orders[product]:
            self._ship(order)
        #: By point: the quantity of the orders that have fallen due, and the part of it that has not been shipped.
        self.ordered: list[float] = np.cumsum(self._due).tolist()
        self.unshipped = self._sums([due - total(parts) for due, parts in zip(self._due, self._shipped, strict=True)])
        #: By period: the demand that has been given up until its end.
        self.lost = self._sums(self._give_up())

    def _ship(self, order: SalesOrder) -> None:
        program, times = self._program, self._grid.times
        first, last = (
            bisect_left(times, time - TOLERANCE / 1000, 1, self._grid.buckets)
            for time in (order.due, self._network.deadline(order))
        )
        points = range(first, max(first, last) + 1)
        shares = [program.variable(int(order.lost_cost is None and len(points) == 1), 1, integer=True) for _ in points]
        late_rate = order.late_cost / self._tables.length + self._holding * order.quantity
        self._due[first] += order.quantity
        for point, share in zip(points, shares, strict=True):
            self._shipped[point].append(order.quantity * share)
            program.charge(late_rate * (max(times[point - 1] - order.due, 0.0) - TOLERANCE) * share)
        lost = program.variable(0, int(order.lost_cost is not None))
        program.require(total([lost, *shares]).equals(1))
        program.charge(((order.lost_cost or 0.0) - order.quantity * self._cost_of_serving(order.due)) * lost)

    def _give_up(self) -> list[Linear]:
        lost = [Linear({})] * (self._tables.periods + 1)
        if (price := self._network.lost_cost(self._index)) is not None:
            for period, demand in enumerate(np.diff(self._tables.due[self._index]).tolist(), 1):
                lost[period] = self._scale * self._program.variable(0, demand / self._scale)
                self._program.charge((price - self._cost_of_serving(self._tables.period_ends[period])) * lost[period])
        return lost

    def _cost_of_serving(self, time: float) -> float:
        """Of one unit: it leaves with its value, and is no longer held."""
        return self._tables.value[self._index] - self._holding * (self._tables.end - time)

    def _sums(self, changes: list[Linear]) -> list[Linear]:
        """Each is a constant or one variable, and so never negative in its terms, which the lots rely on."""
        sums, reached = [], Linear({})
        for change in changes:
            if change.terms or (reached.terms and change.constant):
                before, reached = reached, self._scale * self._program.variable()
                self._program.require(((reached - before - change) / self._scale).equals(0))
            elif change.constant:
                reached += change
            sums.append(reached)
        return sums
