"""Purchases, storage limits and shelf lives that the dispatcher's plan keeps."""

import math
from bisect import bisect_right
from collections import defaultdict
from dataclasses import replace
from itertools import accumulate
from random import Random

from apiplan import Instance, Lot, Order, Product, Purchase
from benchmarks.plants.contract.dispatcher import Dispatcher
from benchmarks.plants.contract.site import MONTH, WEEK


class Stocks:
    def __init__(self, rng: Random, plant: Instance, dispatcher: Dispatcher) -> None:
        self._rng, self._ends, self._ages = rng, plant.horizon.period_ends, dispatcher.ages
        self._batch = {flow.product: flow.quantity for process in plant.processes for flow in process.inputs}
        self._movements: defaultdict[str, list[tuple[int, float]]] = defaultdict(list)
        for run in dispatcher.runs:
            for start, end in run.batches:
                for flow in run.process.inputs:
                    self._movements[flow.product].append((start, -flow.quantity))
                for flow in run.process.outputs:
                    self._movements[flow.product].append((end, flow.quantity))
        #: The purchases of the raw materials that have been through `limited`.
        self.orders: list[Order] = []

    def limited(self, product: Product) -> Product:
        """A raw material with its terms, an intermediate with its limits, and any other product as it is."""
        rng, batch = self._rng, self._batch.get(product.id)
        if batch is None or product.zero_wait:
            return product
        if product.purchase:
            return self._bought(product, product.purchase, batch)
        if product.id in self._ages:
            return replace(product, shelf_life=WEEK * math.ceil(max(self._ages[product.id] + 1, MONTH) / WEEK))
        stock = batch * rng.choice([0, 0, 0, 2, 4])
        lots = [Lot(f"{product.id}/new", stock, released=rng.choice([0, 48, 120]))] if stock else []
        peak = max(accumulate((quantity for _, quantity in sorted(self._movements[product.id])), initial=stock))
        room = math.ceil(max(peak, 8 * batch) * rng.uniform(1, 1.3)) if rng.random() < 0.3 else None
        return replace(product, initial_lots=lots, max_stock=room)

    def _bought(self, product: Product, terms: Purchase, batch: float) -> Product:
        """Stock and a fixed delivery bridge the lead time. Then each month's needs arrive just before it."""
        rng, needs = self._rng, [0.0] * (len(self._ends) + 1)
        for time, quantity in self._movements[product.id]:
            needs[bisect_right(self._ends, time)] -= quantity
        pack, lead = rng.choice([0, 25, 200, 500]), terms.lead_periods
        least = (pack or 100) * rng.randint(0, 3)
        fixed = {lead: needs[lead]} if lead and needs[lead] and rng.random() < 0.5 else {}
        left = batch * rng.randint(0, 8)
        stock, largest = left + sum(needs[: lead + 1]) - sum(fixed.values()), max(least, 10 * batch)
        for period in range(lead + 1, len(needs)):
            left -= needs[period]
            if left < 0:
                quantity = max(least, (pack or 1) * math.ceil(-left / (pack or 1)))
                self.orders.append(Order(product.id, period, quantity))
                left, largest = left + quantity, max(largest, quantity)
        most = math.ceil(largest * rng.uniform(1, 1.5)) if rng.random() < 0.3 else None
        terms = replace(terms, min_quantity=least, max_quantity=most, multiple=pack, fixed_deliveries=fixed)
        return replace(product, initial_stock=stock, purchase=terms)
