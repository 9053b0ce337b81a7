"""Backlog and missing safety stock at a period's end, with their costs."""

from typing import NamedTuple

from apiplan._solve.milp.exact.network import Network
from apiplan._solve.milp.program import Linear, Program, total


class _Layer(NamedTuple):
    """A range of net stock in which each missing unit has one price."""

    missing: Linear
    width: float
    price: float


class Shortfalls:
    def __init__(self, program: Program, network: Network) -> None:
        self._program, self._network = program, network
        #: By product, then by period.
        self.backlogs: list[dict[int, Linear]] = [{} for _ in network.products]

    def meet_target(self, product: int, period: int, net: Linear) -> None:
        """What `net` lacks of the safety stock is paid for, and so is backlog, as far as it is allowed."""
        layers = [layer for layer in [self.backlog(product, period), *self._tiers(product, period)] if layer.width]
        top = sum(layer.width for layer in layers) - self._network.tables.late_limit[product, period]
        self._program.require(net + total(layer.missing for layer in layers) >= top)
        self._empty_from_the_top(layers, self._name(product, period))

    def backlog(self, product: int, period: int) -> _Layer:
        tables, row = self._network.tables, self._network.products[product]
        price = self._price(row.backlog.cost, row.backlog.penalty, period) if row.backlog else 0.0
        waiting = row.holding_cost if period < tables.periods else 0.0
        name = f"backlog.{self._name(product, period)}"
        layer = self._layer(name, float(tables.late_limit[product, period]), price + waiting)
        self.backlogs[product][period] = layer.missing
        return layer

    def _tiers(self, product: int, period: int) -> list[_Layer]:
        tables, rule = self._network.tables, self._network.products[product].safety_stock
        target, every = float(tables.target[product, period]), tables.instance.horizon.safety_stock_check_every
        layers, below = [], 0.0
        for number, tier in enumerate(rule.tiers if rule else (), start=1):
            name, price = f"short.{self._name(product, period)}.{number}", self._price(tier.cost, tier.penalty, period)
            layers.append(self._layer(name, (tier.up_to - below) * target, every * price))
            below = tier.up_to
        return layers

    def _empty_from_the_top(self, layers: list[_Layer], name: str) -> None:
        """Where a lower layer is the cheaper, the solver must be kept from emptying it first."""
        for split in range(1, len(layers)):
            lower, upper = layers[:split], layers[split:]
            if min(layer.price for layer in lower) < max(layer.price for layer in upper):
                reached = self._program.binary(f"below.{name}.{split}")
                for layer in lower:
                    self._program.require(layer.missing <= layer.width * reached)
                for layer in upper:
                    self._program.require(layer.missing >= layer.width * reached)

    def _layer(self, name: str, width: float, price: float) -> _Layer:
        missing = self._program.variable(0, width, name=name)
        self._program.charge(price * missing)
        return _Layer(missing, width, price)

    def _price(self, cost: float, penalty: float, period: int) -> float:
        tables = self._network.tables
        return cost * (1 + tables.rate * (tables.periods - period) * tables.length) + penalty

    def _name(self, product: int, period: int) -> str:
        return f"{self._network.product_labels[product]}.{period}"
