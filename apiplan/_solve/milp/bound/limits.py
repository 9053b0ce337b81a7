"""A product's shelf life and storage limit. Any stock may be written off here, and some must be."""

import math
from bisect import bisect_right

from apiplan._plant.tables import TOLERANCE, Movement
from apiplan._solve.milp.bound.grid import Grid
from apiplan._solve.milp.bound.network import TIME_SLACK, Network
from apiplan._solve.milp.bound.progress import Progress
from apiplan._solve.milp.bound.sales import Sales
from apiplan._solve.milp.program import Linear, Program


class Limits:
    """Batches that are under way are taken to have drawn their inputs, and not to have given their outputs."""

    def __init__(
        self, program: Program, network: Network, grid: Grid, progress: Progress, sales: Sales, product: int
    ) -> None:
        self._program, self._network, self._grid, self._progress, self._sales = program, network, grid, progress, sales
        self._index, self._product, self._scale = product, network.products[product], network.scale[product]
        self._lots, self._exits = network.tables.histories[self._product.id]
        self._under_way = [
            sum(size * network.under_way(process) for process, size in owners[product].items())
            for owners in (network.makers, network.users)
        ]
        #: By point: what the plan has ordered and made so far.
        self._points, self._ordered, self._made = [0], [Linear({})], [Linear({})]
        self._used = self._expired = Linear({})

    def expire(self, point: int, ordered: Linear) -> Linear:
        """What expires since the last point that was given, in which time so much is `ordered`."""
        network, times, before, life = self._network, self._grid.times, self._points[-1], self._product.shelf_life
        made, used = (self._progress.flow(o[self._index], before, point) for o in (network.makers, network.users))
        expired = self._scale * self._program.variable(0, 0 if life is None else math.inf)
        unheld = self._product.holding_cost * (network.tables.end - times[before]) / network.tables.length
        self._program.charge((network.tables.value[self._index] - unheld) * expired)
        self._points.append(point)
        self._ordered.append(self._summed(self._ordered[-1] + ordered))
        self._made.append(self._summed(self._made[-1] + made))
        self._used, self._expired = self._summed(self._used + used), self._summed(self._expired + expired)
        shipped = self._sales.ordered[point] - self._sales.unshipped[point]
        if (most := self._product.max_stock) is not None:
            self._leave(max(most, _until(self._lots, 0)), times[point], times[point], shipped)
        if life is not None:
            self._leave(0, times[point] - life, times[point], shipped)
            for made_at in {time for time, _ in self._lots if times[before] < time + life < times[point]}:
                due = [o.quantity for o in network.orders[self._index] if o.due <= made_at + life + TIME_SLACK]
                self._leave(0, made_at, made_at + life, sum(due))
        return expired

    def _leave(self, most: float, arrived_by: float, time: float, shipped: Linear | float) -> None:
        """Of what has arrived by one time, at most so much is left at a later one."""
        network, last = self._network, bisect_right(self._grid.times, arrived_by + TOLERANCE / 1000) - 1
        place, lost = max(0, bisect_right(self._points, last) - 1), self._sales.lost[network.periods_over(time)]
        gone = self._used + self._under_way[1] + self._expired + _until(self._exits, time + TIME_SLACK) - lost + shipped
        left = self._ordered[place] + _until(self._lots, arrived_by + TOLERANCE / 1000) - gone
        for made in (0.0, self._made[place] - self._under_way[0]):
            self._program.require((left + made - most - 2 * network.slack[self._index]) / self._scale <= 0)

    def _summed(self, quantity: Linear) -> Linear:
        return self._scale * self._program.shortened(quantity / self._scale)


def _until(movements: list[Movement], time: float) -> float:
    return sum(quantity for at, quantity in movements if at <= time)
