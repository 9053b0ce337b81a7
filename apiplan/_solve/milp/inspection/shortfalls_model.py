"""The batches that demand and firm sales orders need by a time, against the capacity and material until then."""

import heapq
import math
from collections.abc import Callable
from typing import NamedTuple

from apiplan._model.limits import TOLERANCE
from apiplan._solve.milp.bound.capacities import Capacity
from apiplan._solve.milp.bound.network import TIME_SLACK, Network
from apiplan._solve.milp.bound.windows import Windows
from apiplan._solve.milp.program import Linear, Program, total


class Limit(NamedTuple):
    """The time of a capacity, or the supply of a product."""

    is_capacity: bool
    number: int


class Deadlines:
    """Only batches count that end early enough to serve demand by a deadline. The others just take from it."""

    def __init__(self, network: Network) -> None:
        self._network, self._tables = network, network.tables
        self._windows = Windows(network, wait_for_purchases=False)
        self.capacities = self._windows.capacities
        self._holders = self.capacities.holders(range(len(network.patterns)))
        self._spare = [network.spare(product) for product in range(len(network.products))]
        #: The least time from a product's release, or from a batch's start, to demand or a write-off that it serves.
        self._product_lead: dict[int, float] = {}
        self._process_lead: dict[int, float] = {}
        self._find_leads()

    def times(self) -> list[float]:
        """Those at which more falls due, and the ends of the first and the last period."""
        network, ends = self._network, self._tables.period_ends
        times = {network.deadline(order) for orders in network.orders for order in orders if order.lost_cost is None}
        for spare in self._spare:
            times.update(ends[2:][spare[2:] < spare[1:-1] - TOLERANCE / 1000].tolist())
        return sorted({float(ends[1]), *times, float(ends[-1])})

    def is_made(self, limit: Limit) -> bool:
        return not limit.is_capacity and self._network.products[limit.number].purchase is None

    def scale(self, limit: Limit) -> float:
        """What an excess of 1 stands for."""
        return self._tables.length if limit.is_capacity else self._network.scale[limit.number]

    def add(self, program: Program, end: float, lifted: Callable[[Limit], bool]) -> dict[Limit, Linear]:
        """Adds the constraints of one deadline. Returns the excess of each limit that is `lifted`."""
        batches = {
            process: program.variable(integer=True)
            for process, lead in self._process_lead.items()
            if (spans := self._windows.batches[process]) and spans[0][0] <= end - lead + TIME_SLACK
        }
        overruns = self._lacking_material(end, batches) | self._lacking_time(program, end, batches)
        excesses = {limit: program.variable() for limit in overruns if self._can_be_named(limit) and lifted(limit)}
        for limit, overrun in overruns.items():
            program.require(overrun / self.scale(limit) <= excesses.get(limit, 0.0))
        return excesses

    def _can_be_named(self, limit: Limit) -> bool:
        """A product between two stages is not: what it lacks shows in the product that is due."""
        if limit.is_capacity:
            return bool(self.capacities.all[limit.number].name)
        is_source = not self._network.makers[limit.number] and not self._network.products[limit.number].zero_wait
        return is_source or not self._product_lead[limit.number]

    def _lacking_material(self, end: float, batches: dict[int, Linear]) -> dict[Limit, Linear]:
        network, tables, lacking = self._network, self._tables, {}
        period = network.periods_over(end)
        began = float(tables.period_ends[period])
        for product, lead in self._product_lead.items():
            if lead:
                time = end - lead + TIME_SLACK
                supply = network.products[product].initial_stock
                supply += sum(quantity for moved, quantity in tables.movements[product] if moved <= time)
                supply += network.most_ordered(product, 0, network.periods_over(time))
            else:
                supply = float(self._spare[product][period]) - network.firm_orders(product, end)
                if end > began or not period:
                    supply += network.receipts(product, began + TOLERANCE, end + TIME_SLACK)
                supply += network.most_ordered(product, 0, period)
            if supply < math.inf:
                used, made = (
                    total(size * batches[owner] for owner, size in owners.items() if owner in batches)
                    for owners in (network.users[product], network.makers[product])
                )
                lacking[Limit(False, product)] = used - made - supply - network.slack[product]
        return lacking

    def _lacking_time(self, program: Program, end: float, batches: dict[int, Linear]) -> dict[Limit, Linear]:
        """Before the end of the horizon, cleaning may come after the deadline, and is left out."""
        network, lacking, campaigns = self._network, {}, dict(batches)
        is_last = end >= self._tables.end
        for process, count in batches.items():
            row, cycle = network.processes[process], network.patterns[process].cycle_time
            if row.setup_time or (is_last and row.cleaning_time) or cycle != row.batch_time:
                campaigns[process] = own = program.variable(integer=True)
                program.require(count <= min(row.max_batches or math.inf, network.most_batches(process)) * own)
                if cycle > row.batch_time:  # campaigns may save time; only those cut by the deadline are undersized
                    program.require(own <= count)
                    program.require(row.min_batches * own <= count + (row.min_batches - 1) * network.parallel[process])
        for number, shares in self._holders.items():
            running = {p: s if is_last else s._replace(cleaning=0.0) for p, s in shares.items() if p in batches}
            if running:
                busy = total(share.load(network.processes[p], batches[p], campaigns[p]) for p, share in running.items())
                lacking[Limit(True, number)] = busy - self._usable_time(self.capacities.all[number], list(running), end)
        return lacking

    def _usable_time(self, capacity: Capacity, processes: list[int], closes: float) -> float:
        """From the first set-up that can start to the end of the last batch that is of use.

        Pauses can part a set-up from its first batch by any time.
        """
        rows, paused = self._network.processes, self._network.paused
        opens = min(0.0 if paused[p] else self._windows.batches[p][0][0] - rows[p].setup_time for p in processes)
        if closes < self._tables.end:
            closes -= min(self._process_lead[process] - rows[process].batch_time for process in processes)
        (time,) = capacity.between([opens, closes])
        return self.capacities.fitting(capacity, time, processes, capacity.pieces + capacity.peak)

    def _find_leads(self) -> None:
        network, queue = self._network, []
        for product, due in enumerate(self._tables.due[:, -1].tolist()):
            is_firm = (due and network.lost_cost(product) is None) or network.firm_orders(product, math.inf)
            if is_firm or network.write_offs(product):
                queue.append((0.0, product))
        while queue:
            network.check()
            lead, product = heapq.heappop(queue)
            if product in self._product_lead:
                continue
            self._product_lead[product] = lead
            for maker in network.makers[product]:
                starts = lead + network.products[product].qc_time + network.processes[maker].batch_time
                if starts < self._process_lead.get(maker, math.inf):
                    self._process_lead[maker] = starts
                    for flow in network.patterns[maker].inputs:
                        heapq.heappush(queue, (starts, flow.product))
