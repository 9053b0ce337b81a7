"""A product's balance at the points of a grid, with its orders, backlog and missing safety stock."""

import math
from typing import NamedTuple

from apiplan._plant.tables import TOLERANCE
from apiplan._solve.milp.bound.grid import Grid
from apiplan._solve.milp.bound.network import TIME_SLACK, Network
from apiplan._solve.milp.bound.progress import Progress
from apiplan._solve.milp.program import Linear, Program, total


class Check(NamedTuple):
    """By a point, releases and orders exceed use by at least `wanted - lacking`."""

    point: int
    wanted: float
    lacking: Linear


class Stock:
    """Use is counted by progress, which is never too much, and so are releases, which is never too little."""

    def __init__(self, program: Program, network: Network, grid: Grid, progress: Progress, product: int) -> None:
        self._program, self._network, self._grid, self._progress = program, network, grid, progress
        self._index, self._product, self._tables = product, network.products[product], network.tables
        self._makers, self._users = network.makers[product], network.users[product]
        self._scale, self._slack = network.scale[product], network.slack[product]
        self._backlogs = {0: Linear({}, max(0.0, -float(self._tables.base[product, 0])))}
        #: For each point, the point by which a batch must be done to be released in time.
        self.done_by = grid.earlier(self._product.qc_time)
        self.checks: list[Check] = []
        self._balance()

    def backlog(self, period: int) -> Linear:
        """Where the grid skips a period, the most that it can be."""
        return self._backlogs.get(period) or Linear({}, float(self._tables.late_limit[self._index, period]))

    def _balance(self) -> None:
        grid, period_ends = self._grid, set(self._grid.period_ends)
        before, gained = 0, Linear({})
        for point in range(1, grid.buckets + 1) if self._makers and self._users else grid.period_ends:
            period = grid.periods[point]
            check = self._period_end(point) if point in period_ends else self._inside_period(point)
            self.checks.append(check)
            earlier_orders = self._order(grid.periods[before], period - 1)
            last_order = self._order(period - 1, period)
            made = self._progress.flow(self._makers, self.done_by[before], self.done_by[point])
            moved = total((gained, made, earlier_orders, last_order, -self._progress.flow(self._users, before, point)))
            gained = check.wanted - check.lacking + self._scale * self._program.variable(0, self._most_surplus())
            self._program.require(((moved - gained) / self._scale).equals(0))
            if point in period_ends and self._users and (self._product.purchase or self._product.backlog):
                inside = self._inside_period(point)
                self._program.require((gained - last_order + inside.lacking - inside.wanted) / self._scale >= 0)
            before = point

    def _most_surplus(self) -> float:
        """The makers of a zero-wait product are one batch ahead of its users."""
        ahead = min(len(self._makers), len(self._users))
        return ahead + 2 * self._slack / self._scale if self._product.zero_wait else math.inf

    def _inside_period(self, point: int) -> Check:
        """Batches cannot draw on the deliveries at the period's end, nor deepen the backlog of the period before."""
        past = self._grid.periods[point] - 1
        began = past * self._tables.length + TOLERANCE
        received = self._network.receipts(self._index, began, self._grid.times[point] + TIME_SLACK)
        return Check(point, -float(self._tables.base[self._index, past]) - received - self._slack, self.backlog(past))

    def _period_end(self, point: int) -> Check:
        period = self._grid.periods[point]
        self._backlogs[period] = self._allow_backlog(period)
        target, missing = self._allow_missing_safety_stock(period)
        wanted = target - float(self._tables.base[self._index, period]) - self._slack
        return Check(point, wanted, missing + self._backlogs[period])

    def _allow_backlog(self, period: int) -> Linear:
        terms = self._product.backlog
        if terms is None:
            return Linear({})
        backlog = self._quantity(float(self._tables.late_limit[self._index, period]))
        holding = self._product.holding_cost if period < self._tables.periods else 0.0
        self._program.charge((terms.cost * (1 + self._interest(period)) + terms.penalty + holding) * backlog)
        return backlog

    def _allow_missing_safety_stock(self, period: int) -> tuple[float, Linear]:
        target, floor, parts = float(self._tables.target[self._index, period]), 0.0, []
        every = self._tables.instance.horizon.safety_stock_check_every
        for tier in self._product.safety_stock.tiers if self._product.safety_stock and target > 0 else ():
            if tier.cost + tier.penalty > 0:
                parts.append(self._quantity(tier.up_to * target - floor))
                self._program.charge(every * (tier.cost * (1 + self._interest(period)) + tier.penalty) * parts[-1])
                floor = tier.up_to * target
        return floor, total(parts)

    def _order(self, after: int, until: int) -> Linear:
        """The orders of a span of periods, at the cost of the last."""
        if self._product.purchase is None:
            return Linear({})
        order = self._quantity(self._network.most_ordered(self._index, after, until))
        holding = self._product.holding_cost * (self._tables.periods - until)
        self._program.charge((self._product.purchase.price * self._interest(until) + holding) * order)
        return order

    def _quantity(self, most: float) -> Linear:
        return self._scale * self._program.variable(0, max(most, 0.0) / self._scale)

    def _interest(self, period: int) -> float:
        return self._tables.rate * (self._tables.periods - period) * self._tables.length
