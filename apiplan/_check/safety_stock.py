"""The safety stock that a plan lacks. That breaks no rule, but each tier has its price."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from apiplan._check.arrays import Floats, Ints, Lists, floats, ints
from apiplan._check.cache import per_instance
from apiplan._check.stock import Stock
from apiplan._model import Instance, PeriodQuantity, Product, SafetyStock


class Shortfalls(NamedTuple):
    """One entry for each tier at each check that finds too little."""

    #: Of the period, from 0.
    column: Ints
    cost: Floats
    penalty: Floats


_NONE = Shortfalls(ints([]), floats([]), floats([]))


def shortfalls_of(stock: Stock) -> Shortfalls:
    instance = stock.ledger.timetable.instance
    targets = _targets(instance)
    if not len(targets.product):
        return _NONE
    held = np.maximum(stock.net.ravel()[targets.cell], 0.0)
    short = (held < targets.quantity).nonzero()[0]
    owner, tier = targets.tiers.items_of(targets.product[short])
    check = short[owner]
    target = targets.quantity[check]
    missing = np.maximum(0.0, targets.up_to[tier] * target - np.maximum(held[check], targets.above[tier] * target))
    missing *= instance.horizon.safety_stock_check_every
    return Shortfalls(targets.column[check], missing * targets.cost[tier], missing * targets.penalty[tier])


class _Targets:
    def __init__(self, instance: Instance) -> None:
        rules = [product.safety_stock or _NO_RULE for product in instance.products]
        tiers = [tier for rule in rules for tier in rule.tiers]
        self.tiers = Lists([len(rule.tiers) for rule in rules])
        #: By tier. It holds the share of the target between `above` and `up_to`.
        self.up_to = floats([tier.up_to for tier in tiers])
        self.above = floats([share for rule in rules for share in [0.0, *(tier.up_to for tier in rule.tiers)][:-1]])
        self.cost, self.penalty = floats([tier.cost for tier in tiers]), floats([tier.penalty for tier in tiers])

        horizon, products = instance.horizon, {product.id: product for product in instance.products}
        checked = np.arange(horizon.periods, 0, -horizon.safety_stock_check_every)[::-1]
        targets, demands = np.zeros((len(rules), len(checked))), _Demands(products)
        for row, (name, rule) in enumerate(zip(products, rules, strict=True)):
            if any(tier.cost + tier.penalty for tier in rule.tiers):
                targets[row] = _target(name, rule, checked, demands)
        #: By check that has a target. `cell` counts through a matrix of products x periods.
        self.product, place = targets.nonzero()
        self.column, self.quantity = checked[place] - 1, targets[self.product, place]
        self.cell = self.product * horizon.periods + self.column


_NO_RULE = SafetyStock()
_targets = per_instance(_Targets)


class _Demands:
    """The demand of each product, with the forecast beyond the horizon."""

    def __init__(self, products: dict[str, Product]) -> None:
        self._products = products
        self._totals: dict[str, tuple[Ints, Floats]] = {}

    def between(self, product: str, after: Ints, last: Ints) -> Floats:
        if product not in self._totals:
            periods, quantities = _steps(self._products[product].demand)
            self._totals[product] = periods, quantities.cumsum()
        periods, totals = self._totals[product]
        return totals[periods.searchsorted(last, side="right")] - totals[periods.searchsorted(after, side="right")]


def _target(product: str, rule: SafetyStock, periods: Ints, demands: _Demands) -> Floats:
    since, levels = _steps(rule.levels)
    target = levels[since.searchsorted(periods, side="right")]
    for covered, factor in [(product, 1.0), *((cover.product, cover.factor) for cover in rule.covers)]:
        target += factor * demands.between(covered, periods, periods + rule.cover_periods)
    return target


def _steps(rows: Sequence[PeriodQuantity]) -> tuple[Ints, Floats]:
    """The periods in order, and their quantities after a 0 for the time before the first."""
    ordered = sorted((row.period, row.quantity) for row in rows)
    return ints([period for period, _ in ordered]), floats([0.0, *(quantity for _, quantity in ordered)])
