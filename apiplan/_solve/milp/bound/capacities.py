"""Units, pools and resources in one form: the working time that each offers, and what campaigns hold of it."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from apiplan._model import Process, Resource
from apiplan._model.graph import components
from apiplan._model.limits import TOLERANCE
from apiplan._model.process import cycle_of
from apiplan._model.resources import capacity_steps
from apiplan._plant.tables import Floats
from apiplan._solve.milp.bound.network import Network, stretched
from apiplan._solve.milp.program import Linear, total
from apiplan._solve.milp.spans import Span, gaps, intersection, time_until, union


class Share(NamedTuple):
    """How much of a capacity a campaign holds in each of its phases."""

    setup: float
    batches: float
    cleaning: float

    def of(self, phases: Iterable[Linear]) -> Linear:
        return total(amount * phase for amount, phase in zip(self, phases, strict=True))

    def overhead(self, process: Process) -> float:
        """What a campaign takes besides a cycle for each batch. A cycle longer than the batch can make it negative."""
        overhang = process.batch_time - cycle_of(process)
        return self.setup * process.setup_time + self.batches * overhang + self.cleaning * process.cleaning_time

    def load(self, process: Process, batches: Linear, campaigns: Linear) -> Linear:
        return self.batches * cycle_of(process) * batches + self.overhead(process) * campaigns


class Capacity(NamedTuple):
    #: "unit", "pool" or "resource".
    kind: str
    #: Empty for the made-up unit of a process.
    name: str
    #: Amounts, each with the times at which it is there and can be worked with.
    layers: list[tuple[float, list[Span]]]
    #: The most that is held at once.
    peak: float
    #: By process: what its campaigns hold whichever units they choose, and what they can hold at most.
    shares: dict[int, Share]
    largest_shares: dict[int, Share]

    @property
    def total(self) -> float:
        return sum(amount * (end - start) for amount, spans in self.layers for start, end in spans)

    @property
    def pieces(self) -> float:
        return sum(amount * len(spans) for amount, spans in self.layers)

    def between(self, times: list[float]) -> list[float]:
        """Amount times working time, from each time to the next."""
        points: Floats = np.array(times)
        sums = sum((amount * time_until(spans, points) for amount, spans in self.layers), np.zeros(len(points)))
        return list(np.diff(sums).tolist())


class Capacities:
    """`all` begins with the units by their index, the made-up ones included.

    A pool stands for a set of units. A campaign holds one of them for each of its units and pools inside the set.
    """

    def __init__(self, network: Network) -> None:
        self._network, self._tables, self._end = network, network.tables, network.tables.end
        self._open = [self._open_spans(unit) for unit in range(network.plant.unit_count)]
        #: By process: the units among which it chooses, once for each unit that it takes.
        self._choices = [
            [frozenset(use.unit for use in pool) for pool in (*zip(pattern.uses), *pattern.pools)]
            for pattern in network.patterns
        ]
        self._users: dict[int, list[int]] = defaultdict(list)
        for process, choices in enumerate(self._choices):
            for unit in frozenset[int]().union(*choices):
                self._users[unit].append(process)
        #: By process: the times at which some choice of its units may work.
        self.working = [self._working(choices) for choices in self._choices]
        self.all = [self._of_units(frozenset([unit])) for unit in range(len(self._open))]
        self.all += map(self._of_units, self._pools())
        for resource in self._tables.instance.resources:
            self._add_resource(resource)
        for process, pattern in enumerate(network.patterns):
            for use in pattern.bars:
                self.all[use.unit].shares[process] = Share(*[1 / network.parallel[process]] * 3)
        self._held: dict[int, list[int]] = defaultdict(list)
        for number, capacity in enumerate(self.all):
            for process in capacity.shares:
                self._held[process].append(number)

    def holders(self, processes: Iterable[int]) -> dict[int, dict[int, Share]]:
        """By capacity, the shares of those of the processes that are sure to hold it."""
        found: dict[int, dict[int, Share]] = {}
        for process in processes:
            for number in self._held[process]:
                found.setdefault(number, {})[process] = self.all[number].shares[process]
        return found

    def fitting(self, capacity: Capacity, time: float, processes: Iterable[int], pieces: float) -> float:
        """The most work that the tolerances let into a time. A resource has them on its amount and on each phase."""
        shortest = min(self._network.pace[process] for process in processes)
        if capacity.kind == "resource":
            return stretched(time + TOLERANCE * self._end, shortest / 3, pieces)
        return stretched(time, shortest, pieces)

    def _open_spans(self, unit: int) -> list[Span]:
        self._network.check()
        clock = self._tables.clocks.of_units([unit])
        pauses = zip(clock.pauses[:-1].tolist(), (clock.pauses[:-1] + np.diff(clock.lost)).tolist(), strict=True)
        return gaps([*pauses, *self._tables.made_up.shutdowns[unit]], self._end)

    def _working(self, choices: list[frozenset[int]]) -> list[Span]:
        self._network.check()
        return intersection((union((self._open[unit] for unit in units), self._end) for units in choices), self._end)

    def _pools(self) -> list[frozenset[int]]:
        """Those of the processes, and the unions of those that share units."""
        pools = dict.fromkeys(units for choices in self._choices for units in choices)
        linked: dict[int, set[int]] = defaultdict(set)
        for units in pools:
            for unit in units:
                linked[unit] |= units
        pools |= dict.fromkeys(map(frozenset, components(linked, linked.__getitem__)))
        return [units for units in pools if len(units) > 1]

    def _of_units(self, units: frozenset[int]) -> Capacity:
        self._network.check()
        shares, largest, rows = {}, {}, self._tables.instance.units
        for process in sorted({process for unit in units for process in self._users[unit]}):
            if count := sum(choice <= units for choice in self._choices[process]):
                shares[process] = Share(count, count, count)
            count = min(len(units), sum(not choice.isdisjoint(units) for choice in self._choices[process]))
            largest[process] = Share(count, count, count)
        name = " + ".join(rows[unit].id for unit in sorted(units) if unit < len(rows))
        layers = [(1.0, self._open[unit]) for unit in sorted(units)]
        return Capacity("pool" if len(units) > 1 else "unit", name, layers, len(units), shares, largest)

    def _add_resource(self, resource: Resource) -> None:
        """It counts only while one of its users can work. One that acts as a unit takes the place of that unit."""
        self._network.check()
        if (unit := self._tables.made_up.of_resource.get(resource.id)) is not None:
            layers, shares = self.all[unit].layers, self.all[unit].shares
        else:
            steps = pairwise([*capacity_steps(resource), (self._end, 0.0)])
            layers, shares = [(amount, [(start, end)]) for (start, amount), (end, _) in steps], {}
            for process, row in enumerate(self._network.processes):
                if needs := [need for need in row.needs if need.resource == resource.id and need.amount]:
                    amounts = (sum(n.amount for n in needs if n.during in (at, "campaign")) for at in Share._fields)
                    shares[process] = Share(*amounts)
        working = union((self.working[process] for process in shares), self._end) if shares else [(0.0, self._end)]
        layers = [(amount, intersection((spans, working), self._end)) for amount, spans in layers]
        peak = max(amount for amount, _ in layers) + TOLERANCE
        capacity = Capacity("resource", resource.id, layers, peak, shares, shares)
        if unit is None:
            self.all.append(capacity)
        else:
            self.all[unit] = capacity
