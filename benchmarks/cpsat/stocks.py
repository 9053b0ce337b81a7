"""Backlog, safety-stock tiers and the reach of orders, for one product in a model.

Releases are counted at safety-stock checks or, without those, where demand is due, and wherever the hinted plan would
otherwise seem to be in backlog. Other periods use the last count, which errs on the safe side. Periods that share their
counts share one convex cost, and where that has many corners, chords join all but those near the hint.

A raw material's stock is taken with the largest orders that lead time and limit allow, and its interest runs from the
batch that takes it. The orders themselves follow from the campaigns, as late as possible.
"""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass, field

from benchmarks.cpsat.plan import Plan
from benchmarks.cpsat.plant import Flow
from benchmarks.cpsat.slots import Slot
from benchmarks.cpsat.variables import Builder, Term

Flows = list[tuple[Slot, Flow]]


@dataclass
class _Group:
    """What the free slots add to the stock in some periods, the least allowed, and a price for each level."""

    change: Term
    floor: int
    prices: defaultdict[int, float] = field(default_factory=lambda: defaultdict(float))


class Stock:
    def __init__(self, builder: Builder, plan: Plan, index: int, makers: Flows, users: Flows) -> None:
        """The makers and users are the free slots alone."""
        self.builder, self.plant, self.index = builder, plan.plant, index
        self.product, self.balance = plan.plant.products[index], plan.balances[index]
        self.makers, self.users = makers, users
        self._groups: dict[tuple[int, ...], _Group] = {}
        self._most_extra = sum(flow.quantity * slot.batches.high for slot, flow in users)

    def add(self) -> None:
        product = self.product
        if product.purchase:
            self._limit_draws()
        if product.due[-1] or any(product.target):
            self._price_periods()
        for group in self._groups.values():
            self._charge(group)

    def _limit_draws(self) -> None:
        for period, left in enumerate(self.balance.lowest[:-1]):
            if left < self._most_extra:
                time = (period + 1) * self.plant.period_length - 1
                group = self._group(time, time)
                group.floor = max(group.floor, group.change.now - left)

    def _price_periods(self) -> None:
        product, counted, checked = self.product, 0, any(self.product.target)
        for period, hinges in enumerate(product.hinges):
            time, net = period * self.plant.period_length, self.balance.net[period]
            if not hinges or (product.purchase and net - self._most_extra >= product.target[period]):
                continue
            others = net - _moved(self.makers, time) + _moved(self.users, time)
            matters = product.target[period] if checked else product.due[period] > product.due[period - 1]
            if matters or net - _moved(self.makers, time) + _moved(self.makers, counted) < 0:
                counted = time
            group, floor = self._group(counted, time), product.floor[period]
            if net >= floor:
                group.floor = max(group.floor, floor - others)
            else:
                group.prices[floor - others] += self.plant.breach_price[self.index]
            for level, price in hinges:
                group.prices[level - others] += max(0.0, price)

    def _group(self, released_by: int, taken_by: int) -> _Group:
        counts = [(s.count_by(flow, released_by, released=True), flow.quantity) for s, flow in self.makers]
        counts += [(s.count_by(flow, taken_by, released=False), -flow.quantity) for s, flow in self.users]
        key = tuple(id(count) for count, _ in counts)
        if key not in self._groups:
            change = sum((count * quantity for count, quantity in counts), Term.of(0))
            self._groups[key] = _Group(change, change.low)
        return self._groups[key]

    def _charge(self, group: _Group) -> None:
        builder, change = self.builder, group.change
        if change.fixed:
            return
        builder.require(change - group.floor)
        levels = sorted({min(level, change.high) for level in group.prices if level > group.floor})
        here = bisect_left(levels, change.now)
        near = {here + step for step in (-16, -8, -4, -2, -1, 0, 1, 3, 7, 15)} | {0, len(levels) - 1}
        corners = [level for place, level in enumerate(levels) if place in near or len(levels) < 8]
        prices = dict.fromkeys(corners, 0.0)
        for level, price in group.prices.items():
            if level > group.floor:
                level = min(level, change.high)
                above = bisect_left(corners, level)
                upper, lower = corners[above], corners[above - 1]
                share = 1.0 if level == upper else (level - lower) / (upper - lower)
                prices[upper] += price * share
                prices[lower] += price * (1 - share)
        for level, price in prices.items():
            if level == change.high:
                builder.charge(change, -price)
            elif price:
                missing = builder.integer(0, level - group.floor, max(0, level - change.now))
                builder.require(missing + change - level)
                builder.charge(missing, price)


def _moved(flows: Flows, time: int) -> int:
    return sum(flow.quantity * slot.campaign.count_by(flow, time) for slot, flow in flows)
