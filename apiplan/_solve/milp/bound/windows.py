"""The times in which each process can run batches at all."""

import heapq
import math

from apiplan._solve.milp.bound.capacities import Capacities
from apiplan._solve.milp.bound.network import TIME_SLACK, Network
from apiplan._solve.milp.spans import Span, gaps, intersection


class Windows:
    """`batches[process]` is working time that leaves room for set-up, cleaning and QC, and waits for each input.

    Without `wait_for_purchases`, raw materials count as on hand from the start.
    """

    def __init__(self, network: Network, *, wait_for_purchases: bool = True) -> None:
        self._network = network
        self.capacities = Capacities(network)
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
        ordered = (
            float(network.tables.period_ends[terms.lead_periods + 1 :].min(initial=math.inf)) if terms else math.inf
        )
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
        shutdowns, pace, spans = network.tables.made_up.shutdowns, network.pace[index], []
        last = end - pattern.tail + process.setup_time + (pace - pattern.cycle_time)
        for opens, closes in gaps((span for use in pattern.uses + pattern.bars for span in shutdowns[use.unit]), end):
            first = max(opens + process.setup_time, supplied)
            final = min(closes - process.cleaning_time - network.overhang(index), last)
            if final - first >= max(pattern.min_batches * pace - TIME_SLACK, pace / 2):
                spans.append((first, final))
        self.batches[index] = intersection((spans, self.capacities.working[index]), end)
        for product, offset, _ in pattern.outputs if self.batches[index] else ():
            release = self.batches[index][0][0] + offset - process.setup_time
            if release < self._released[product]:
                self._released[product] = release
                for user in network.users[product]:
                    heapq.heappush(self._arrivals, (release, product, user))
