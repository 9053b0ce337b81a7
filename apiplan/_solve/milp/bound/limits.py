"""A product's shelf life and storage limit."""

import math
from bisect import bisect_left, bisect_right

from apiplan._model.limits import TOLERANCE
from apiplan._plant.tables import Movement
from apiplan._solve.milp.bound.grid import Grid
from apiplan._solve.milp.bound.network import TIME_SLACK, Network
from apiplan._solve.milp.bound.progress import Progress
from apiplan._solve.milp.bound.sales import Sales
from apiplan._solve.milp.program import Linear, Program, total


class Limits:
    """A batch that is under way has drawn all its inputs, and has given none of its outputs."""

    def __init__(
        self, program: Program, network: Network, grid: Grid, progress: Progress, sales: Sales, product: int
    ) -> None:
        self._program, self._network, self._grid, self._progress, self._sales = program, network, grid, progress, sales
        self._index, self._product, self._scale = product, network.products[product], network.scale[product]
        self._lots, self._exits = network.tables.histories[self._product.id]
        #: By point: what the plan has ordered and made so far, and the part of that from batches that have ended.
        self._points, self._ordered, self._made, self._ended = [0], [Linear({})], [Linear({})], [Linear({})]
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
        self._ended.append(self._made[-1] - self._under_way(network.makers[self._index], point, -1))
        self._used, self._expired = self._summed(self._used + used), self._summed(self._expired + expired)
        gone = self._used + self._under_way(network.users[self._index], point, 1) + self._expired
        shipped, now = self._sales.ordered[point] - self._sales.unshipped[point], times[point]
        if (most := self._product.max_stock) is not None:
            # Batches must fit before the demand of the period's end leaves, and deliveries only after that.
            time = now if self._product.purchase else now - 3 * TOLERANCE
            self._leave(max(most, _until(self._lots, 0)), point, time, time, gone + shipped)
        for time in {now, *(at + life for at, _ in self._lots if times[before] < at + life < now)} if life else ():
            due = sum(order.quantity for order in network.orders[self._index] if order.due <= time + TIME_SLACK)
            last = bisect_right(times, time - (life or 0) + TOLERANCE / 1000) - 1
            self._leave(0, last, time - (life or 0), time, gone + (shipped if time == now else due))
        if life is not None:  # and nothing expires sooner
            place = bisect_left(self._points, bisect_left(times, now - life - TOLERANCE / 1000))
            old = self._ordered[place] + self._made[place] + _until(self._lots, now - life + TIME_SLACK)
            self._program.require((self._expired - old - network.slack[self._index]) / self._scale <= 0)
        return expired

    def _leave(self, most: float, point: int, arrived_by: float, time: float, gone: Linear) -> None:
        """Of what the plan has brought by a point, and the instance by a time, so much is left later at most."""
        network, place = self._network, max(0, bisect_right(self._points, point) - 1)
        gone += _until(self._exits, time + 2 * TOLERANCE) - self._sales.lost[network.periods_over(time)]
        left = self._ordered[place] + self._ended[place] + _until(self._lots, arrived_by + TOLERANCE / 1000) - gone
        self._program.require((left - most - 2 * network.slack[self._index]) / self._scale <= 0)

    def _under_way(self, owners: dict[int, float], point: int, side: int) -> Linear:
        """At most the progress, before or after a point, of the batches that run then."""
        network, times, parts = self._network, self._grid.times, []
        for process, size in owners.items():
            reach = times[point] + side * (network.processes[process].batch_time + network.paused[process] + TIME_SLACK)
            first, last = sorted((point, max(0, bisect_right(times, reach) - (side < 0))))
            parts.append(size * (batches := self._program.variable(0, network.under_way(process))))
            self._program.require(batches <= self._progress.flow({process: 1}, first, last))
        return total(parts)

    def _summed(self, quantity: Linear) -> Linear:
        return self._scale * self._program.shortened(quantity / self._scale)


def _until(movements: list[Movement], time: float) -> float:
    return sum(quantity for at, quantity in movements if at <= time)
