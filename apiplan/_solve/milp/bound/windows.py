"""The times in which each unit is open, and in which each process can run batches at all."""

import heapq
import math
from collections.abc import Iterable

import numpy as np

from apiplan._plant.tables import Floats
from apiplan._solve.milp.bound.network import TIME_SLACK, Network

Span = tuple[float, float]


def time_until(spans: list[Span], times: Floats) -> Floats:
    """How much of the ordered spans lies before each time."""
    if not spans:
        return np.zeros(len(times))
    sums = np.cumsum([0.0, *(end - start for start, end in spans)])
    return np.asarray(np.interp(times, np.ravel(spans), np.repeat(sums, 2)[1:-1]), dtype=np.float64)


def open_spans(network: Network) -> dict[int, list[Span]]:
    """For each unit, the horizon less its shutdowns."""
    shutdowns = network.tables.made_up.shutdowns
    return {unit: _gaps(closed, network.tables.end) for unit, closed in enumerate(shutdowns)}


class Windows:
    """`batches[process]` leaves room for set-up, cleaning and QC, and begins once each input can be there.

    Without `wait_for_purchases`, raw materials count as on hand from the start.
    """

    def __init__(self, network: Network, *, wait_for_purchases: bool = True) -> None:
        self._network = network
        self.units = open_spans(network)
        self.batches: list[list[Span]] = [[] for _ in network.patterns]
        self._missing = [
            {
                flow.product
                for flow in pattern.inputs
                if wait_for_purchases or not network.products[flow.product].purchase
            }
            for pattern in network.patterns
        ]
        #: The time, the product, and the process that can have it then.
        self._arrivals = [
            (self._time_in_stock(product, network.users[product][process]), product, process)
            for process, products in enumerate(self._missing)
            for product in products
        ]
        heapq.heapify(self._arrivals)
        self._released = [math.inf] * len(network.products)
        for process in [process for process, products in enumerate(self._missing) if not products]:
            self._open(process, 0.0)
        while self._arrivals and self._arrivals[0][0] < math.inf:
            time, product, process = heapq.heappop(self._arrivals)
            if product in self._missing[process]:
                self._missing[process].remove(product)
                if not self._missing[process]:
                    self._open(process, time)

    def _time_in_stock(self, product: int, quantity: float) -> float:
        """When there can first be this much without production."""
        network = self._network
        network.check()
        terms = network.products[product].purchase
        ordered = (terms.lead_periods + 1) * network.tables.length if terms else math.inf
        stock = network.slack[product]
        for time, change in [(0.0, network.products[product].initial_stock), *network.tables.movements[product]]:
            stock += max(change, 0.0)
            if stock >= quantity:
                return min(time, ordered)
        return ordered

    def _open(self, index: int, supplied: float) -> None:
        network = self._network
        network.check()
        process, pattern, end = network.processes[index], network.patterns[index], network.tables.end
        closed = sorted(gap for use in pattern.uses for gap in _gaps(self.units[use.unit], end))
        last = end - pattern.tail + process.setup_time
        for opens, closes in _gaps(closed, end):
            first, final = max(opens + process.setup_time, supplied), min(closes - process.cleaning_time, last)
            if final - first >= max(pattern.min_batches * pattern.cycle_time - TIME_SLACK, pattern.cycle_time / 2):
                self.batches[index].append((first, final))
        for product, offset, _ in pattern.outputs if self.batches[index] else ():
            release = self.batches[index][0][0] + offset - process.setup_time
            if release < self._released[product]:
                self._released[product] = release
                for user in network.users[product]:
                    heapq.heappush(self._arrivals, (release, product, user))


def _gaps(spans: Iterable[Span], end: float) -> list[Span]:
    """What spans, in order of their start, leave free of the time from 0 to `end`."""
    gaps, free_from = [], 0.0
    for start, stop in [*spans, (end, end)]:
        if min(start, end) > free_from:
            gaps.append((free_from, min(start, end)))
        free_from = max(free_from, stop)
    return gaps
