"""The orders of raw materials."""

import math

from apiplan._solve.milp.exact.network import Network
from apiplan._solve.milp.program import Linear, Program


class Orders:
    """`most_batches` has a bound for each process."""

    def __init__(self, program: Program, network: Network, most_batches: list[int]) -> None:
        self._program, self._network, self._most_batches = program, network, most_batches
        #: By product, then by period of delivery.
        self.quantities: list[dict[int, Linear]] = [{} for _ in network.products]
        self._delivered: list[dict[int, Linear]] = [{} for _ in network.products]
        for product in network.stored:
            largest = self._largest_useful(product) if network.order_periods(product) else 0.0
            for period in network.order_periods(product):
                self._size_order(product, period, largest)
                self._add_up(product, period)

    def delivered(self, product: int, period: int) -> Linear:
        """What has been ordered for this period and those before."""
        return self._delivered[product].get(period, Linear({}))

    def _largest_useful(self, product: int) -> float:
        """An order of this size covers all that can ever be needed, so a larger one only costs more."""
        tables = self._network.tables
        used = sum(user.quantity * self._most_batches[user.process] for user in self._network.users[product])
        written_off = sum(max(-quantity, 0.0) for _, quantity in tables.movements[product])
        return float(used + written_off + tables.due[product, -1] + tables.target[product].max())

    def _size_order(self, product: int, period: int, largest_useful: float) -> None:
        program, terms = self._program, self._network.products[product].purchase
        assert terms is not None
        name = f"{self._network.product_labels[product]}.{period}"
        allowed = math.inf if terms.max_quantity is None else terms.max_quantity
        largest = min(allowed, max(largest_useful, terms.min_quantity))
        quantity = self.quantities[product][period] = program.variable(0, largest, name=f"order.{name}")
        if terms.min_quantity:
            placed = program.binary(f"placed.{name}")
            program.require(quantity >= terms.min_quantity * placed)
            program.require(quantity <= largest * placed)

    def _add_up(self, product: int, period: int) -> None:
        delivered = self._program.variable(name=f"delivered.{self._network.product_labels[product]}.{period}")
        self._program.require(delivered.equals(self.delivered(product, period - 1) + self.quantities[product][period]))
        self._delivered[product][period] = delivered
