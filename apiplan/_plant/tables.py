"""The part of an instance that no plan changes, as arrays over products and periods."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apiplan._model import Instance, PeriodQuantity, Product, Purchase, stock_values
from apiplan._model.horizon import periods_of
from apiplan._model.limits import TOLERANCE
from apiplan._plant.calendars import Clocks
from apiplan._plant.changeovers import Matrices
from apiplan._plant.made_up_units import MadeUpUnits

Floats = NDArray[np.float64]
Movement = tuple[float, float]  # time, signed quantity


class History(NamedTuple):
    """What comes and goes whatever the plan, for shelf life and storage limits. In order of time, without signs."""

    #: They begin with `opening_lots`.
    lots: list[Movement]
    exits: list[Movement]


def opening_lots(product: Product) -> list[Movement]:
    """The stock at time 0, oldest first. A lot's time is a shelf life before it expires."""
    life = product.shelf_life or 0.0
    lots = [
        (0.0 if lot.expires is None else min(lot.expires - life, 0.0), lot.quantity) for lot in product.initial_lots
    ]
    return [*sorted(lots), (0.0, product.initial_stock)]


def smallest_order(terms: Purchase) -> float:
    """In whole packs."""
    pack = terms.multiple
    return math.ceil(terms.min_quantity / pack - 1e-9) * pack if pack else terms.min_quantity


def largest_order(terms: Purchase) -> float:
    """0 if no whole number of packs lies within its limits."""
    most = math.inf if terms.max_quantity is None else terms.max_quantity
    if terms.multiple and most < math.inf:
        most = math.floor(most / terms.multiple + 1e-9) * terms.multiple
    return most if most >= terms.min_quantity * (1 - 1e-9) else 0.0


def is_limited(product: Product) -> bool:
    return not product.zero_wait and (product.shelf_life is not None or product.max_stock is not None)


class Tables:
    """Each matrix has a row per product, and a column for time 0 and for each period's end."""

    def __init__(self, instance: Instance, histories: Mapping[str, History] | None = None) -> None:
        """`histories` are for an instance that sums up its past, and so has lost the ages of its lots."""
        horizon = instance.horizon
        self.instance = instance
        self.periods = horizon.periods
        self.length = horizon.period_length
        self.end = horizon.end
        self.rate = instance.interest_rate / (horizon.periods_per_year * self.length) if instance.interest_rate else 0.0
        self.product_index = {product.id: index for index, product in enumerate(instance.products)}
        self.process_index = {process.id: index for index, process in enumerate(instance.processes)}
        self.unit_index = {unit.id: index for index, unit in enumerate(instance.units)}
        #: From time 0 on.
        self.period_ends: Floats = np.array([*map(periods_of(horizon).end_of, range(self.periods + 1))])
        self.clocks, self.made_up = Clocks(instance), MadeUpUnits(instance)
        self.resource_index = {resource.id: index for index, resource in enumerate(instance.resources)}

        values = stock_values(instance)
        #: What using up one unit costs: its price if it is bought, else its stock value.
        self.value = [_unit_value(product, values[product.id]) for product in instance.products]
        #: Interest and holding cost of one unit for one unit of time.
        self.carry = [
            value * self.rate + product.holding_cost / self.length
            for product, value in zip(instance.products, self.value, strict=True)
        ]
        #: Adjustments, fixed deliveries and the release of initial lots inside the horizon, in order of time.
        self.movements = [sorted(self._adjustments(p) + self._deliveries(p) + _releases(p)) for p in instance.products]
        self.changeovers = Matrices(instance)
        #: By id, for the products with a shelf life or a storage limit.
        self.histories = histories or {
            product.id: self._history(product) for product in instance.products if is_limited(product)
        }

        shape = (len(instance.products), self.periods + 1)
        self.due, self.base, self.late_limit, self.target, self.keep = (np.zeros(shape) for _ in range(5))
        #: The share of the safety stock that is worth keeping even if it expires unused.
        self.lasting = [
            _share_worth(product, self.length * (carry + value / (product.shelf_life or math.inf)))
            for product, carry, value in zip(instance.products, self.carry, self.value, strict=True)
        ]
        self._demand = {product.id: _Cumulative.of_periods(product.demand) for product in instance.products}
        for row, product in enumerate(instance.products):
            self._fill(row, product)
        self.fixed_costs = self._fixed_costs()
        #: What a plan pays that loses no demand. It bounds the cost, where stock is valued at no more than it costs.
        self.value_of_demand = self.fixed_costs["raw_material"] + self.fixed_costs["stock_change"]
        moved = [sum(abs(quantity) for _, quantity in movements) for movements in self.movements]
        #: By product: the quantity of the sales orders that are due inside the horizon.
        self.ordered: Floats = np.zeros(len(instance.products))
        for order in instance.sales_orders:
            self.ordered[self.product_index[order.product]] += order.quantity * (order.due <= self.end + TOLERANCE)
        #: Initial stock, demand and the sizes of all movements that no plan changes.
        self.fixed_flow: Floats = self.due[:, -1] + moved + [product.initial_stock for product in instance.products]
        flow = self.fixed_flow + self.ordered
        #: The quantity that counts as 1 when overdue demand of several products is added up.
        self.lateness_unit: Floats = np.where(flow > 0, flow / self.periods, 1.0)

    def _adjustments(self, product: Product) -> list[Movement]:
        return [(row.time, row.quantity) for row in product.adjustments if row.time <= self.end + TOLERANCE]

    def _deliveries(self, product: Product) -> list[Movement]:
        return self._at_period_ends(product.purchase.fixed_deliveries if product.purchase else ())

    def _at_period_ends(self, rows: Iterable[PeriodQuantity]) -> list[Movement]:
        return [(float(self.period_ends[row.period]), row.quantity) for row in rows if row.period <= self.periods]

    def _history(self, product: Product) -> History:
        demand, movements = (
            self._at_period_ends(product.demand),
            sorted(self._adjustments(product) + self._deliveries(product)),
        )
        return History(
            [*opening_lots(product), *(move for move in movements if move[1] > 0)],
            sorted(demand + [(time, -quantity) for time, quantity in movements if quantity < 0]),
        )

    def _fill(self, row: int, product: Product) -> None:
        periods = np.arange(self.periods + 1)
        due = self.due[row] = self._demand[product.id].at(periods)
        moved = _Cumulative(self.movements[row]).at(self.period_ends + TOLERANCE)
        self.base[row] = product.initial_stock + moved - due
        if product.backlog:
            self.late_limit[row] = due - due[np.maximum(0, periods - product.backlog.max_periods)]
            self.late_limit[row, -1] *= product.backlog.lost_cost is None
        self.target[row] = self._safety_target(product)

        carry = self.carry[row] * self.length
        share = _share_worth(product, carry)
        self.keep[row] = share * self.target[row]
        if product.purchase:
            self.keep[row, -1] = self.target[row, -1]  # a delivery at the very end costs nothing to carry
            backlog = product.backlog
            if backlog and backlog.lost_cost is None and not share and backlog.cost + backlog.penalty < carry:
                self.keep[row, :-1] = -self.late_limit[row, :-1]
        if product.max_stock is not None:
            self.keep[row] = np.minimum(self.keep[row], product.max_stock)

    def _safety_target(self, product: Product) -> Floats:
        periods = np.arange(self.periods + 1)
        target = np.zeros(self.periods + 1)
        rule = product.safety_stock
        if not rule or not any(tier.cost + tier.penalty for tier in rule.tiers):
            return target
        if rule.levels:
            levels = sorted((level.period, level.quantity) for level in rule.levels)
            quantities = np.array([0.0, *(quantity for _, quantity in levels)])
            target += quantities[np.searchsorted([period for period, _ in levels], periods, side="right")]
        for covered, factor in [(product.id, 1.0), *((cover.product, cover.factor) for cover in rule.covers)]:
            demand = self._demand[covered]
            target += factor * (demand.at(periods + rule.cover_periods) - demand.at(periods))
        checked = (periods > 0) & ((self.periods - periods) % self.instance.horizon.safety_stock_check_every == 0)
        return np.where(checked, target, 0.0)

    def _fixed_costs(self) -> dict[str, float]:
        costs = dict.fromkeys(("raw_material", "stock_change", "capital", "holding"), 0.0)
        for row, product in enumerate(self.instance.products):
            adjusted = sum(quantity for _, quantity in self._adjustments(product))
            spent = self.value[row] * (float(self.due[row, -1]) - adjusted)
            costs["raw_material" if product.purchase else "stock_change"] += spent
            delivered = sum(quantity * (self.end - time) for time, quantity in self._deliveries(product))
            costs["capital"] += self.value[row] * self.rate * delivered
            opening = sum(quantity for _, quantity in opening_lots(product))
            arrivals = [(0.0, opening), *self._adjustments(product), *self._deliveries(product)]
            held = sum(quantity * (self.end - time) for time, quantity in arrivals)
            held -= float((self.due[row, :-1] * np.diff(self.period_ends)).sum())
            costs["holding"] += product.holding_cost * held / self.length
        return costs


def _releases(product: Product) -> list[Movement]:
    return [(max(lot.released, 0.0), lot.quantity) for lot in product.initial_lots]


def _share_worth(product: Product, cost: float) -> float:
    """The share of the safety stock whose lack is dearer than this cost per unit and period."""
    tiers = product.safety_stock.tiers if product.safety_stock else ()
    return max((tier.up_to for tier in tiers if tier.cost + tier.penalty > cost), default=0.0)


def _unit_value(product: Product, stock_value: float) -> float:
    if product.purchase:
        return product.purchase.price
    return 0.0 if product.zero_wait else stock_value


class _Cumulative:
    """The sum of all quantities up to and at a point."""

    def __init__(self, ordered: list[tuple[float, float]]) -> None:
        self._points = np.array([point for point, _ in ordered], dtype=np.float64)
        self._sums = np.cumsum([0.0, *(quantity for _, quantity in ordered)])

    @classmethod
    def of_periods(cls, rows: Iterable[PeriodQuantity]) -> "_Cumulative":
        return cls(sorted((row.period, row.quantity) for row in rows))

    def at(self, points: Floats | NDArray[np.int64]) -> Floats:
        return self._sums[np.searchsorted(self._points, points, side="right")]
