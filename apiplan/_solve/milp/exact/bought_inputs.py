"""The material rule for products that no process makes.

Their supply changes at fixed times only. Between two changes stock can only fall, so one row before each change does.
"""

from collections import defaultdict
from typing import NamedTuple

from apiplan._solve.milp.exact.counts import Counts, Moment
from apiplan._solve.milp.exact.network import Network
from apiplan._solve.milp.exact.orders import Orders
from apiplan._solve.milp.exact.slots import Slot
from apiplan._solve.milp.program import Linear, Program, total


class _Edge(NamedTuple):
    """Parts the batches that see a change from those that do not."""

    time: float
    #: A batch at that very time comes before the edge.
    inclusive: bool


class BoughtInputs:
    def __init__(
        self, program: Program, network: Network, slots: list[list[Slot]], counts: Counts, orders: Orders
    ) -> None:
        self._program, self._network, self._slots = program, network, slots
        self._counts, self._orders = counts, orders
        for product in network.stored:
            if network.users[product] and not network.makers[product]:
                self._cover_stretches(product)

    def _cover_stretches(self, product: int) -> None:
        network, tables = self._network, self._network.tables
        fixed, ordered = network.products[product].initial_stock, Linear({})
        begins, deficit = _Edge(0.0, False), 0.0  # how far demand and write-offs can have taken stock below 0
        for number, (edge, change) in enumerate(sorted(self._changes(product).items()), start=1):
            period = network.period_of(edge.time)
            late = float(tables.late_limit[product, period]) if edge.inclusive else None
            if late != 0:  # else the row of the period's end asks for more
                drawn = self._counts.drawn(
                    network.users[product], Moment.at(edge.time), strictly_before=not edge.inclusive
                )
                excused = deficit * self._idle(product, begins, drawn, number) if deficit else 0.0
                self._program.require(fixed + ordered - drawn + excused >= 0)
            begins, fixed, deficit = edge, fixed + change, max(0.0, deficit - change)
            if late is not None:
                deficit = min(deficit, late)
            if edge.time == period * tables.length:
                ordered = self._orders.delivered(product, period)

    def _changes(self, product: int) -> dict[_Edge, float]:
        network, length = self._network, self._network.tables.length
        changes: defaultdict[_Edge, float] = defaultdict(float)
        changes.update({_Edge(period * length, False): 0.0 for period in network.order_periods(product)})
        changes.update({_Edge(period * length, True): 0.0 for period in network.checked_periods(product)})
        for step in network.steps(product):
            changes[_Edge(step.time, step.is_demand)] += step.quantity
        return changes

    def _idle(self, product: int, begins: _Edge, drawn: Linear, number: int) -> Linear:
        """Whether no batch starts in a stretch. Only then may its stock be below 0."""
        network, users = self._network, self._network.users[product]
        moment = Moment.at(begins.time if begins.inclusive else begins.time - network.margin)
        most = sum(user.quantity * slot.largest for user in users for slot in self._slots[user.process])
        earlier = total(
            user.quantity * self._counts.at_most(slot, user.offset, moment)
            for user in users
            for slot in self._slots[user.process]
        )
        idle = self._program.binary(f"idle.{network.product_labels[product]}.{number}")
        self._program.require(drawn - earlier <= most * (1 - idle))
        return idle
