"""The first hint: economic lot sizes, most urgent product first, each lot with its whole supply chain.

A chain goes forward into free time on the units, from a lead time before the lot is needed. Where that is late it
starts sooner, or the lot shrinks. Units and materials always suffice; backlog may be over its limit.
"""

import math
from bisect import bisect_left, bisect_right
from itertools import accumulate
from random import Random

from benchmarks.cpsat.chains import Chains
from benchmarks.cpsat.plan import Plan
from benchmarks.cpsat.plant import Plant


class Greedy:
    """One pass. Lot sizes, priorities, margins and the liking for each recipe are drawn at random."""

    def __init__(self, plant: Plant, random: Random) -> None:
        self.plant, self.chains = plant, Chains(plant, random)
        self.sold = [p for p, product in enumerate(plant.products) if product.due[-1] and plant.makers[p]]
        self.wanted = {p: self._requirement(p, 1.0) for p in self.sold}
        share = random.uniform(0.2, 0.9)
        self.urgent = {p: self._requirement(p, share) for p in self.sold}
        scale = 2 ** random.uniform(-0.3, 1.2)
        self.lots = {p: self._economic_lot(p) * scale * 2 ** random.gauss(0, 0.4) for p in self.sold}
        self.patience = 2 ** random.uniform(-3, 0.7)
        self.priority = random.choice([0, plant.horizon // 8, plant.horizon])
        self.margin = random.choice([0, 0, plant.horizon // 50, plant.horizon])

    def plan(self) -> Plan:
        waiting = list(self.sold)
        while waiting := [p for p in waiting if self.chains.stock(p) < self.wanted[p][-1]]:
            product = min(waiting, key=self._urgency)
            if not self._add_lot(product):
                waiting.remove(product)
        return Plan(self.plant, self.chains.campaigns)

    def _requirement(self, index: int, share: float) -> list[int]:
        product = self.plant.products[index]
        return list(accumulate((d + round(share * t) for d, t in zip(product.due, product.target, strict=True)), max))

    def _economic_lot(self, index: int) -> float:
        plant, product = self.plant, self.plant.products[index]
        fixed = sum(min(recipe.fixed_cost for recipe in plant.makers[p]) for p in plant.upstream(index))
        periods = plant.periods + 1 - bisect_right(product.due, 0)
        rate = product.due[-1] / (periods * plant.period_length)
        economic = math.sqrt(2 * fixed * rate / product.carrying) if product.carrying else math.inf
        return min(economic, self.wanted[index][-1])

    def _lot(self, product: int) -> int:
        """Whole periods of demand, spread evenly over the lots that remain."""
        wanted, stock = self.wanted[product], self.chains.stock(product)
        left = wanted[-1] - stock
        size = left / max(1, round(left / max(1, self.lots[product])))
        first = bisect_right(wanted, stock)
        return wanted[max(first, bisect_right(wanted, stock + size * 1.05) - 1)] - stock

    def _urgency(self, product: int) -> int:
        """Less is more urgent. Demand that may not be late has priority."""
        period = bisect_right(self.urgent[product], self.chains.stock(product))
        priority = 0 if any(self.plant.products[product].floor) else self.priority
        return period * self.plant.period_length - self.chains.lead_time(product, self._lot(product)) - priority

    def _lateness(self, product: int, stock: int) -> int:
        """Of the campaign placed last, against the period ends at which its batches are wanted."""
        recipe, start, batches = self.chains.campaigns[-1]
        _, quantity, offset = recipe.outputs[0]
        wanted, length = self.wanted[product], self.plant.period_length
        return max(
            start + offset + j * recipe.batch_time - bisect_left(wanted, stock + j * quantity + 1) * length
            for j in range(batches)
        )

    def _add_lot(self, product: int) -> bool:
        chains, length = self.chains, self.plant.period_length
        stock, mark, lot = chains.stock(product), len(chains.campaigns), self._lot(product)
        lot = min(lot, max(r.max_batches * r.outputs[0].quantity for r in self.plant.makers[product]))
        needed = bisect_right(self.wanted[product], stock) * length
        best, least = [], math.inf
        for halvings in range(5):
            handicap = halvings * self.patience * chains.lead_time(product, 1)
            if least <= handicap:
                break
            quantity = max(1, lot >> halvings)
            begin = needed - chains.lead_time(product, quantity) - self.margin
            for attempt in range(7):
                late = self._lateness(product, stock) if chains.make(product, quantity, max(0, begin)) else None
                if late is not None and max(0, late) + handicap < least:
                    best, least = chains.campaigns[mark:], max(0, late) + handicap
                chains.undo(mark)
                if least <= handicap or begin <= 0:
                    break
                begin -= self.plant.horizon * 2**attempt // 128
        for campaign in best:
            chains.add(campaign)
        return bool(best)
