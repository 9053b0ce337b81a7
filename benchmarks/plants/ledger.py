"""Stock movements of a planted schedule, and the stock and demand that fit them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import accumulate

from apiplan import Horizon, Product
from benchmarks.plants.routes import Run


class Ledger:
    """Net movements by product and time. Times are compared exactly, so the generators use whole hours."""

    def __init__(self, products: Mapping[str, Product]) -> None:
        self._products = products
        self.movements: defaultdict[str, defaultdict[float, float]] = defaultdict(lambda: defaultdict(float))

    def book(self, run: Run) -> None:
        for time in run.batch_starts():
            for flow in run.process.inputs:
                self.movements[flow.product][time] -= flow.quantity
            for flow in run.process.outputs:
                release = time + run.process.batch_time + self._products[flow.product].qc_time
                self.movements[flow.product][release] += flow.quantity

    def shortage(self, product: str, further: Iterable[tuple[float, float]] = ()) -> float:
        """The least initial stock that keeps the product from running out, given `further` movements too."""
        movements = self.movements[product].copy()
        for time, quantity in further:
            movements[time] += quantity
        return max(0.0, -min(accumulate((movements[time] for time in sorted(movements)), initial=0.0)))

    def lack(self, run: Run) -> float:
        """How much more initial stock of made, storable inputs this run would call for."""
        return sum(
            self.shortage(flow.product, ((time, -flow.quantity) for time in run.batch_starts()))
            - self.shortage(flow.product)
            for flow in run.process.inputs
            if not (self._products[flow.product].purchase or self._products[flow.product].zero_wait)
        )

    def surplus(self, product: str, initial_stock: float, horizon: Horizon) -> dict[int, float]:
        """All stock that no batch takes, each part at the first period end from which it can be spared."""
        movements = self.movements[product]
        times = sorted(movements)
        level = lowest = initial_stock + sum(movements.values())
        spared = []
        for period in range(horizon.periods, 0, -1):
            while times and times[-1] > period * horizon.period_length:
                level -= movements[times.pop()]
                lowest = min(lowest, level)
            spared.append(lowest)
        totals = [0.0, *reversed(spared)]
        return {k: totals[k] - totals[k - 1] for k in range(1, len(totals)) if totals[k] > totals[k - 1]}

    def needs(self, product: str, horizon: Horizon) -> list[float]:
        """What batches take of a raw material, by the last period end at which it can arrive. Index 0 is time 0."""
        needs = [0.0] * (horizon.periods + 1)
        for time, quantity in self.movements[product].items():
            needs[math.floor(time / horizon.period_length)] -= quantity
        return needs
