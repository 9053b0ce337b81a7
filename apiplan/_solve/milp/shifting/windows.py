"""The earliest and latest start of each job (6.3.1.3). The narrower they are, the fewer variables are needed."""

import math

import numpy as np

from apiplan._model.limits import TOLERANCE
from apiplan._solve.milp.shifting.layout import Layout, Stream

_MAX_PASSES = 20


class Windows:
    """Jobs in `free` may move by up to `reach`; the others stay. Each window holds the job's present start."""

    def __init__(self, layout: Layout, free: range, reach: float) -> None:
        self._layout, self._free = layout, free
        self._tables = layout.plant.tables
        self._shutdowns = layout.plant.tables.made_up.shutdowns
        self._arcs = sorted(item for item in layout.arcs.items() if item[0][0] in free or item[0][1] in free)
        self.low, self.high = list(layout.starts), list(layout.starts)
        for job in free:
            last = self._tables.end - layout.patterns[job].tail - layout.lengths[job]
            self.low[job] = min(layout.starts[job], max(0.0, layout.starts[job] - reach))
            self.high[job] = max(layout.starts[job], min(last, layout.starts[job] + reach))
        self._propagate()
        for product in layout.products_of(free):
            if layout.plant.instance.products[product].purchase:
                self._wait_for_deliveries(product)
            else:
                self._meet_demand(product)
        self._propagate()
        self._lags = self._least_lags()

    def lead(self, job: int, other: int) -> tuple[float, float]:
        """The least and the most by which the job can start after the other."""
        least, most = self.low[job] - self.high[other], self.high[job] - self.low[other]
        if job in self._free and other in self._free:
            job, other = job - self._free.start, other - self._free.start
            return max(least, self._lags[other][job]), min(most, -self._lags[job][other])
        return least, most

    def _least_lags(self) -> list[list[float]]:
        """The longest paths between the free jobs, along the sequences on units (Floyd and Warshall)."""
        lags = np.full((len(self._free), len(self._free)), -np.inf)
        np.fill_diagonal(lags, 0)
        for (first, second), lag in self._arcs:
            if first in self._free and second in self._free:
                lags[first - self._free.start, second - self._free.start] = lag
        for via in range(len(lags)):
            lags = np.maximum(lags, lags[:, via, None] + lags[via])
        return list(lags.tolist())

    def barred_starts(self, job: int) -> list[tuple[float, float]]:
        """The open intervals of starts, within the window, at which the job would meet a shutdown."""
        barred = {
            (start - use.closes - self._layout.lengths[job], end - use.opens)
            for use in self._layout.patterns[job].uses
            for start, end in self._shutdowns[use.unit]
        }
        return sorted((a, b) for a, b in barred if a + TOLERANCE < self.high[job] and b - TOLERANCE > self.low[job])

    def _not_before(self, job: int, start: float) -> bool:
        start = min(start, self._layout.starts[job])
        if start <= self.low[job]:
            return False
        self.low[job] = start
        return True

    def _not_after(self, job: int, start: float) -> bool:
        start = max(start, self._layout.starts[job])
        if start >= self.high[job]:
            return False
        self.high[job] = start
        return True

    def _propagate(self) -> None:
        for _ in range(_MAX_PASSES):
            changes = [self._not_before(second, self.low[first] + lag) for (first, second), lag in self._arcs]
            changes += [self._not_after(first, self.high[second] - lag) for (first, second), lag in self._arcs[::-1]]
            for job in self._free:
                for before, after in self.barred_starts(job):
                    changes.append(self.low[job] > before + TOLERANCE and self._not_before(job, after))
                    changes.append(self.high[job] < after - TOLERANCE and self._not_after(job, before))
            if not any(changes):
                return

    def _fewest(self, streams: list[Stream], time: float) -> float:
        return sum(stream.quantity * stream.count_by(self.high[stream.job], time) for stream in streams)

    def _most(self, streams: list[Stream], time: float) -> float:
        return sum(stream.quantity * stream.count_by(self.low[stream.job], time) for stream in streams)

    def _periods_of(self, stream: Stream) -> range:
        first = (self.low[stream.job] + stream.offset) / self._tables.length
        last = (self.high[stream.job] + stream.offset + (stream.batches - 1) * stream.step) / self._tables.length
        return range(max(1, math.floor(first)), min(self._tables.periods, math.ceil(last)) + 1)

    def _meet_demand(self, product: int) -> None:
        """A job releases in time what the others, at their best, leave of the demand that may not be late."""
        made, used = self._layout.made[product], self._layout.used[product]
        for stream in made:
            for period in self._periods_of(stream) if stream.job in self._free else ():
                time = period * self._tables.length
                others = self._most(made, time) - self._most([stream], time) - self._fewest(used, time)
                missing = -self._tables.late_limit[product, period] - self._tables.base[product, period] - others
                batches = math.ceil(missing / stream.quantity - 1e-6)
                if batches > 0:
                    self._not_after(stream.job, time - stream.offset - (batches - 1) * stream.step)

    def _wait_for_deliveries(self, product: int) -> None:
        """A job takes no more before a delivery than the largest orders, and the others at their least, leave it."""
        used, row = self._layout.used[product], self._layout.plant.instance.products[product]
        assert row.purchase is not None
        for stream in used:
            for period in self._periods_of(stream) if stream.job in self._free else ():
                orders = max(0, period - 1 - row.purchase.lead_periods)
                if orders and row.purchase.max_quantity is None:
                    break
                time = period * self._tables.length
                just_before = time - 2 * TOLERANCE
                supply = row.initial_stock + orders * (row.purchase.max_quantity or 0.0)
                supply += sum(size for at, size in self._tables.movements[product] if size > 0 and at < just_before)
                supply -= self._fewest(used, just_before) - self._fewest([stream], just_before)
                batches = math.floor(supply / stream.quantity + 1e-6)
                if batches < stream.batches:
                    self._not_before(stream.job, time - stream.offset - batches * stream.step)
