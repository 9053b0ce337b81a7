"""By when each batch of a process must start, for the demand that can be no later."""

import numpy as np

from apiplan._model.graph import components
from apiplan._model.limits import TOLERANCE
from apiplan._plant.patterns import makers_and_users
from apiplan._plant.plant import Plant
from apiplan._plant.tables import Floats


class Deadlines:
    """Only a product's sole maker has any. Loops are cut where they close."""

    def __init__(self, plant: Plant, most_batches: int) -> None:
        self._plant, self._tables, self._rows = plant, plant.tables, plant.instance.processes
        self.makers, self.users = makers_and_users(plant.patterns, plant.product_count)
        #: By process, in rising order. Of more than `most_batches`, only so many are listed.
        self.starts: dict[int, Floats] = {}
        for group in components(range(len(self._rows)), self._followers):
            for process in group:
                own = [self._ends(flow.product, process, most_batches) for flow in plant.patterns[process].outputs]
                self.starts[process] = max(own, key=len, default=np.zeros(0)) - self._rows[process].batch_time

    def share_a_unit(self, one: int, other: int) -> bool:
        return one != other and not set(self._rows[one].units).isdisjoint(self._rows[other].units)

    def given(self, product: int) -> float:
        """All that comes without a campaign, with what the evaluator lets a stock miss."""
        tables = self._tables
        rate = sum(size / self._rows[p].batch_time for o in (self.makers, self.users) for p, size in o[product].items())
        slack = TOLERANCE + 2e-9 * (tables.fixed_flow[product] + rate * tables.end)
        receipts = sum(max(0.0, quantity) for _, quantity in tables.movements[product])
        return float(tables.instance.products[product].initial_stock + receipts + slack)

    def _followers(self, process: int) -> list[int]:
        return [user for flow in self._plant.patterns[process].outputs for user in self.users[flow.product]]

    def _ends(self, product: int, maker: int, most: int) -> Floats:
        tables, qc_time = self._tables, self._plant.instance.products[product].qc_time
        if len(self.makers[product]) > 1:
            return np.zeros(0)
        times = [tables.period_ends[1:] - qc_time]
        quantities = [np.diff(np.maximum.accumulate(tables.due[product] - tables.late_limit[product]))]
        for user in self.users[product].keys() & self.starts:
            row, starts = self._rows[user], self.starts[user]
            run = row.batch_time * np.arange(len(starts))
            gap = (row.setup_time + self._rows[maker].cleaning_time) * self.share_a_unit(maker, user)
            times.append(np.minimum.accumulate((starts - run)[::-1])[::-1] + run - max(qc_time, gap))
            quantities.append(np.full(len(starts), self.users[product][user]))
        order = np.concatenate(times).argsort()
        batches = (np.concatenate(quantities)[order].cumsum() - self.given(product)) / self.makers[product][maker]
        needed = np.arange(min(np.ceil(batches[-1]), most))
        ends: Floats = np.concatenate(times)[order][batches.searchsorted(needed, side="right")]
        return ends
