"""Schedules lots for a realistic plant's demand, each campaign in the first gap that fits."""

import math
from bisect import bisect_right, insort
from collections import defaultdict

from apiplan import Horizon, Process, Shutdown
from benchmarks.plants.realistic_recipes import Family, Recipes
from benchmarks.plants.routes import Route, Run, runs, sizes


class Witness:
    """Campaigns that keep the rules on time and units. Demand that they miss is left to initial stock."""

    def __init__(
        self, recipes: Recipes, horizon: Horizon, shutdowns: list[Shutdown], demand: dict[str, dict[int, float]]
    ) -> None:
        self._recipes, self._horizon = recipes, horizon
        self.runs: list[Run] = []
        self._blocked = {unit: [(stop.start, stop.end) for stop in shutdowns] for unit in recipes.units}
        self._spare: defaultdict[str, float] = defaultdict(float)
        self._ready: defaultdict[str, float] = defaultdict(float)
        lots = [(*lot, family) for family in recipes.families for lot in self._lots(family, demand)]
        for period, name, quantity, family in sorted(lots, key=lambda lot: lot[0]):
            self._obtain(name, quantity, period * horizon.period_length)
            for rework in family.reworks:
                self._rework(rework)
        busy: defaultdict[str, float] = defaultdict(float)
        for run in self.runs:
            for unit in run.process.units:
                busy[unit] += run.end - run.start
        #: The share of its working time in which the busiest unit is occupied.
        self.load = max(busy.values(), default=0) / (horizon.end - sum(stop.end - stop.start for stop in shutdowns))

    def _lots(self, family: Family, demand: dict[str, dict[int, float]]) -> list[tuple[int, str, float]]:
        """The period in which work on a lot may begin, its product and its size."""
        periods = self._horizon.periods
        cycle = min(periods // 4, 3 if family.high_volume else max(5, min(12, round(12 / family.pace))))
        lead = 2 + math.ceil(len(family.chain) * (1 + cycle / 12))
        lots = []
        for name in family.sales:
            for begin in range(0, periods - lead, cycle):
                served = range(begin + lead + 1, begin + lead + cycle + 1)
                lots.append((begin, name, sum(demand[name].get(k, 0) for k in served if k <= periods)))
        for name in family.stock_items:
            lots.append((0, name, 4 * self._recipes.sources[name][0][-1].outputs[0].quantity))
        return lots

    def _obtain(self, name: str, quantity: float, earliest: float) -> float:
        """Set a quantity aside, making it if need be, and return a time by which it is there."""
        routes = self._recipes.sources.get(name)
        if routes is None:
            return earliest
        while (lacking := quantity - self._spare[name]) > 0:
            route = min(routes, key=lambda route: self._finish(route, name, lacking, earliest))
            batches = _batches(route, name, lacking, self._horizon)
            ready = [self._obtain(flow.product, batches * flow.quantity, earliest) for flow in route[0].inputs]
            if not self._book(self._fit(route, batches, max(earliest, *ready))):
                return self._horizon.end
        self._spare[name] -= quantity
        return self._ready[name]

    def _finish(self, route: Route, name: str, quantity: float, earliest: float) -> float:
        return self._fit(route, _batches(route, name, quantity, self._horizon), earliest)[-1].end

    def _rework(self, process: Process) -> None:
        (flow,) = process.inputs
        batches = min(math.floor(self._spare[flow.product] / flow.quantity), sizes((process,))[-1])
        if batches >= process.min_batches and self._book(self._fit((process,), batches, self._ready[flow.product])):
            self._spare[flow.product] -= batches * flow.quantity

    def _fit(self, route: Route, batches: int, first_batch: float) -> list[Run]:
        while True:
            placed = runs(route, first_batch, batches)
            delay = max(self._wait(unit, run) for run in placed for unit in run.process.units)
            if delay == 0:
                return placed
            first_batch += delay

    def _wait(self, unit: str, run: Run) -> float:
        blocked = self._blocked[unit]
        index = bisect_right(blocked, run.start, key=lambda span: span[1])
        if index < len(blocked) and blocked[index][0] < run.end:
            return blocked[index][1] - run.start
        return max(0.0, -run.start)

    def _book(self, placed: list[Run]) -> bool:
        """Add a route's campaigns, unless they or their output would be too late for the horizon."""
        last = placed[-1]
        finish = last.end - last.process.cleaning_time
        releases = {f.product: finish + self._recipes.products[f.product].qc_time for f in last.process.outputs}
        if max(*releases.values(), *(run.end for run in placed)) > self._horizon.end:
            return False
        for run in placed:
            self.runs.append(run)
            for unit in run.process.units:
                insort(self._blocked[unit], (run.start, run.end))
        for flow in last.process.outputs:
            self._spare[flow.product] += last.batches * flow.quantity
            self._ready[flow.product] = max(self._ready[flow.product], releases[flow.product])
        return True


def _batches(route: Route, name: str, quantity: float, horizon: Horizon) -> int:
    """Batches for the quantity, but for two periods at most: short campaigns find gaps."""
    size = next(flow.quantity for flow in route[-1].outputs if flow.product == name)
    longest = math.floor(2 * horizon.period_length / route[0].batch_time)
    allowed = sizes(route)
    return max(allowed[0], min(math.ceil(quantity / size), longest, allowed[-1]))
