"""The batches that the demand of the first periods needs, against the time and material that there is until then."""

import heapq
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from apiplan._solve.milp.bound.network import TIME_SLACK, Network
from apiplan._solve.milp.bound.progress import stretched
from apiplan._solve.milp.bound.windows import Windows, time_until
from apiplan._solve.milp.program import Linear, Program, total


class Limit(NamedTuple):
    """The time of a unit, or the supply of a product."""

    is_unit: bool
    number: int


class Deadlines:
    """Only batches count that start early enough to serve demand by a period's end. The others just take from it."""

    def __init__(self, network: Network) -> None:
        self._network, self._tables = network, network.tables
        self._windows = Windows(network, wait_for_purchases=False)
        self._on_unit = network.by_unit(range(len(network.patterns)))
        #: The least time from a product's release, or from a batch's start, to demand or a write-off that it serves.
        self._product_lead: dict[int, float] = {}
        self._process_lead: dict[int, float] = {}
        self._find_leads()

    def is_made(self, limit: Limit) -> bool:
        return not limit.is_unit and self._network.products[limit.number].purchase is None

    def scale(self, limit: Limit) -> float:
        """What an excess of 1 stands for."""
        return self._tables.length if limit.is_unit else self._network.scale[limit.number]

    def add(self, program: Program, period: int, lifted: Callable[[Limit], bool]) -> dict[Limit, Linear]:
        """Adds the constraints of one period. Returns the excess of each limit that is `lifted`."""
        end = period * self._tables.length
        batches = {
            process: program.variable(integer=True)
            for process, lead in self._process_lead.items()
            if (spans := self._windows.batches[process]) and spans[0][0] <= end - lead + TIME_SLACK
        }
        overruns = self._lacking_material(period, batches) | self._lacking_time(program, period, batches)
        excesses = {limit: program.variable() for limit in overruns if self._can_be_named(limit) and lifted(limit)}
        for limit, overrun in overruns.items():
            program.require(overrun / self.scale(limit) <= excesses.get(limit, 0.0))
        return excesses

    def _can_be_named(self, limit: Limit) -> bool:
        """A product between two stages is not: what it lacks shows in the product that is due."""
        if limit.is_unit:
            return limit.number < len(self._tables.instance.units)
        is_source = not self._network.makers[limit.number] and not self._network.products[limit.number].zero_wait
        return is_source or not self._product_lead[limit.number]

    def _lacking_material(self, period: int, batches: dict[int, Linear]) -> dict[Limit, Linear]:
        network, tables, lacking = self._network, self._tables, {}
        for product, lead in self._product_lead.items():
            if lead:
                time = period * tables.length - lead + TIME_SLACK
                supply = network.products[product].initial_stock
                supply += sum(quantity for moved, quantity in tables.movements[product] if moved <= time)
                supply += network.most_ordered(product, 0, math.floor(time / tables.length))
            else:
                supply = float(tables.base[product, period] + tables.late_limit[product, period])
                supply += network.most_ordered(product, 0, period)
            if supply < math.inf:
                used, made = (
                    total(size * batches[owner] for owner, size in owners.items() if owner in batches)
                    for owners in (network.users[product], network.makers[product])
                )
                lacking[Limit(False, product)] = used - made - supply - network.slack[product]
        return lacking

    def _lacking_time(self, program: Program, period: int, batches: dict[int, Linear]) -> dict[Limit, Linear]:
        """Before the end of the horizon, cleaning may come after the deadline, and is left out."""
        network, lacking, busy = self._network, {}, {}
        is_last = period == self._tables.periods
        for process, count in batches.items():
            row = network.processes[process]
            busy[process] = row.batch_time * count
            if overhead := row.setup_time + (row.cleaning_time if is_last else 0.0):
                campaigns = program.variable(integer=True)
                program.require(count <= min(row.max_batches or math.inf, network.most_batches(process)) * campaigns)
                busy[process] += overhead * campaigns
        for unit, processes in self._on_unit.items():
            if running := [process for process in processes if process in batches]:
                time = self._usable_time(unit, running, period)
                lacking[Limit(True, unit)] = total(busy[process] for process in running) - time
        return lacking

    def _usable_time(self, unit: int, processes: list[int], period: int) -> float:
        """From the first set-up that can start on the unit to the end of the last batch that is of use."""
        rows = self._network.processes
        opens = min(self._windows.batches[process][0][0] - rows[process].setup_time for process in processes)
        closes = period * self._tables.length
        if period < self._tables.periods:
            closes -= min(self._process_lead[process] - rows[process].batch_time for process in processes)
        before, until = time_until(self._windows.units[unit], np.array([opens, closes])).tolist()
        slip = TIME_SLACK * len(self._windows.units[unit])
        return stretched(until - before + slip, min(rows[process].batch_time for process in processes))

    def _find_leads(self) -> None:
        network = self._network
        due = self._tables.due[:, -1].tolist()
        queue = [(0.0, product) for product, quantity in enumerate(due) if quantity or network.write_offs(product)]
        while queue:
            network.check()
            lead, product = heapq.heappop(queue)
            if product in self._product_lead:
                continue
            self._product_lead[product] = lead
            for maker in network.makers[product]:
                starts = lead + network.products[product].qc_time + network.patterns[maker].cycle_time
                if starts < self._process_lead.get(maker, math.inf):
                    self._process_lead[maker] = starts
                    for flow in network.patterns[maker].inputs:
                        heapq.heappush(queue, (starts, flow.product))
