"""A product's balance at the points of a grid, with its orders, sales, backlog and missing safety stock."""

import math
from typing import NamedTuple

from apiplan._model.limits import TOLERANCE
from apiplan._solve.milp.bound.grid import Grid
from apiplan._solve.milp.bound.limits import Limits
from apiplan._solve.milp.bound.network import TIME_SLACK, Network
from apiplan._solve.milp.bound.progress import Progress
from apiplan._solve.milp.bound.sales import Sales
from apiplan._solve.milp.program import Linear, Program, total


class Need(NamedTuple):
    """A quantity that is `wanted`, but for what is `lacking`."""

    wanted: float
    lacking: Linear
    #: About what a unit that lacks costs. It only decides where the relaxation looks closely.
    price: float = 0.0


class Check(NamedTuple):
    """By a point, releases and orders exceed use in batches by at least each level.

    The second level is without what may lack most cheaply.
    """

    point: int
    levels: tuple[Need, Need]


class Stock:
    """Use is counted by progress, which is never too much, and so are releases, which is never too little."""

    def __init__(self, program: Program, network: Network, grid: Grid, progress: Progress, product: int) -> None:
        self._program, self._network, self._grid, self._progress = program, network, grid, progress
        self._index, self._product, self._tables = product, network.products[product], network.tables
        self._makers, self._users = network.makers[product], network.users[product]
        self._scale, self._slack = network.scale[product], network.slack[product]
        self._backlogs = {0: Linear({}, max(0.0, -float(self._tables.base[product, 0])))}
        #: For each point, the point by which a batch must be done to be released in time.
        self.done_by = grid.earlier(self._product.qc_time + min(map(network.overhang, self._makers), default=0.0))
        self._sales = Sales(program, network, grid, product)
        is_limited = self._product.id in self._tables.histories
        self._limits = Limits(program, network, grid, progress, self._sales, product) if is_limited else None
        self.checks: list[Check] = []
        self._balance()

    def unserved(self, period: int) -> Linear:
        """The backlog and all demand given up so far. Where the grid skips a period, the most that backlog can be."""
        backlog = self._backlogs.get(period) or Linear({}, float(self._tables.late_limit[self._index, period]))
        return backlog + self._sales.lost[period]

    def _balance(self) -> None:
        grid, period_ends = self._grid, set(self._grid.period_ends)
        before, gained = 0, Linear({})
        is_drawn = self._users or self._network.orders[self._index]
        for point in range(1, grid.buckets + 1) if self._makers and is_drawn else grid.period_ends:
            period = grid.periods[point]
            levels = self._period_end(point) if point in period_ends else (self._inside_period(point),) * 2
            self.checks.append(Check(point, levels))
            earlier_orders = self._order(grid.periods[before], period - 1)
            last_order = self._order(period - 1, period)
            made = self._progress.flow(self._makers, self.done_by[before], self.done_by[point])
            moved = total((gained, made, earlier_orders, last_order, -self._progress.flow(self._users, before, point)))
            if self._limits:
                moved -= self._limits.expire(point, earlier_orders + last_order)
            gained = (
                levels[0].wanted - levels[0].lacking + self._scale * self._program.variable(0, self._most_surplus())
            )
            self._program.require(((moved - gained) / self._scale).equals(0))
            if point in period_ends and is_drawn and (self._product.purchase or self._product.backlog):
                inside = self._inside_period(point)
                self._program.require((gained - last_order + inside.lacking - inside.wanted) / self._scale >= 0)
            before = point

    def _most_surplus(self) -> float:
        """Steady makers of a zero-wait product are one batch ahead of its users, and others by what is under way."""
        network, ahead = self._network, min(len(self._makers), len(self._users))
        if not self._product.zero_wait:
            return math.inf
        if not all(map(network.is_steady, owners := [*self._makers, *self._users])):
            ahead = sum(map(network.under_way, owners))
        return ahead + 2 * self._slack / self._scale

    def _inside_period(self, point: int) -> Need:
        """Nothing deepens the backlog of the period before. Only shipments can draw on the closing deliveries."""
        past = self._grid.periods[point] - 1
        began = self._tables.period_ends[past] + TOLERANCE
        received = self._network.receipts(self._index, began, self._grid.times[point] + TIME_SLACK)
        shipped_by = point - 1 if self._product.purchase else point
        wanted = self._sales.ordered[shipped_by] - float(self._tables.base[self._index, past]) - received - self._slack
        return Need(wanted, self.unserved(past) + self._sales.unshipped[shipped_by])

    def _period_end(self, point: int) -> tuple[Need, Need]:
        period = self._grid.periods[point]
        backlog = self._allow_backlog(period)
        self._backlogs[period] = backlog.lacking
        given = float(self._tables.base[self._index, period]) + self._slack
        unsold = self._sales.lost[period] + self._sales.unshipped[point]
        late_costs = [order.late_cost / order.quantity for order in self._network.orders[self._index]]
        price = min([*late_costs, *[backlog.price] * bool(self._product.backlog)], default=0.0)
        price += self._tables.value[self._index] * (point == self._grid.buckets)
        levels = [Need(self._sales.ordered[point] - given - backlog.wanted, unsold, price)]
        for part in [backlog._replace(price=price), *self._allow_missing_safety_stock(period)]:
            below = levels.pop()
            levels += [below._replace(price=max(0.0, below.price - part.price))]
            levels += [Need(below.wanted + part.wanted, below.lacking + part.lacking, part.price)]
        return levels[-1], levels[-2]

    def _allow_backlog(self, period: int) -> Need:
        terms, most = self._product.backlog, float(self._tables.late_limit[self._index, period])
        if terms is None:
            return Need(0.0, Linear({}))
        backlog, price = self._quantity(most), terms.cost * (1 + self._interest(period)) + terms.penalty
        holding = self._product.holding_cost * self._network.lengths[period] if period < self._tables.periods else 0.0
        self._program.charge((price + holding) * backlog)
        return Need(most, backlog, price + holding)

    def _allow_missing_safety_stock(self, period: int) -> list[Need]:
        """By tier."""
        target, floor, parts = float(self._tables.target[self._index, period]), 0.0, []
        every = self._tables.instance.horizon.safety_stock_check_every
        for tier in self._product.safety_stock.tiers if self._product.safety_stock and target > 0 else ():
            if price := every * (tier.cost * (1 + self._interest(period)) + tier.penalty):
                size, floor = tier.up_to * target - floor, tier.up_to * target
                parts.append(Need(size, self._quantity(size), price))
                self._program.charge(price * parts[-1].lacking)
        return parts

    def _order(self, after: int, until: int) -> Linear:
        """The orders of a span of periods, at the cost of the last."""
        if self._product.purchase is None:
            return Linear({})
        order = self._quantity(self._network.most_ordered(self._index, after, until))
        holding = self._product.holding_cost * self._time_left(until) / self._tables.length
        self._program.charge((self._product.purchase.price * self._interest(until) + holding) * order)
        return order

    def _quantity(self, most: float) -> Linear:
        return self._scale * self._program.variable(0, max(most, 0.0) / self._scale)

    def _interest(self, period: int) -> float:
        return self._tables.rate * self._time_left(period)

    def _time_left(self, period: int) -> float:
        return self._tables.end - float(self._tables.period_ends[period])
