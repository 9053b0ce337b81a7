"""Who makes and uses each product, and how far the evaluator's tolerances let a plan stray."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from apiplan._model import SalesOrder, stock_values
from apiplan._model.graph import components
from apiplan._model.limits import TOLERANCE
from apiplan._plant.calendars import Clock
from apiplan._plant.patterns import makers_and_users, process_rates
from apiplan._plant.plant import Plant
from apiplan._plant.tables import Floats
from apiplan._solve.milp.program import StoppedError

#: The time by which a relaxation lets a deadline slip. The evaluator's tolerance can add up along a chain.
TIME_SLACK = 10 * TOLERANCE


def stretched(time: float, batch_time: float, pieces: float = 1) -> float:
    """The most work that fits into a time in so many pieces, where campaigns may overlap by the tolerance."""
    return (time + pieces * TIME_SLACK) * batch_time / (batch_time - TOLERANCE)


class Family(NamedTuple):
    """Products and processes that exchange no material with any others."""

    products: list[int]
    processes: list[int]


class Network:
    """Processes, products and units go by their index. Quantities are per batch."""

    def __init__(self, plant: Plant, stopped: Callable[[], bool] = bool) -> None:
        self.plant, self.tables, self.patterns, self.stopped = plant, plant.tables, plant.patterns, stopped
        self.products, self.processes = plant.instance.products, plant.instance.processes
        self.makers, self.users = makers_and_users(self.patterns, len(self.products))
        self.rates = [process_rates(self.tables, process) for process in self.processes]
        #: The working time from a batch's start in which it runs, and no later batch of its campaign has begun.
        self.pace = [min(row.batch_time, row.cycle_time or math.inf) for row in self.processes]
        #: The most campaigns of a process that run at once.
        self.parallel = [1 if pattern.uses else min(map(len, pattern.pools)) for pattern in self.patterns]
        #: By product: the sales orders that fall due inside the horizon.
        self.orders: list[list[SalesOrder]] = [[] for _ in self.products]
        for order in plant.instance.sales_orders:
            if order.due <= self.tables.end + TOLERANCE:
                self.orders[self.tables.product_index[order.product]].append(order)
        #: Of each period, as a multiple of `period_length`.
        self.lengths = np.diff(self.tables.period_ends) / self.tables.length
        values = stock_values(plant.instance)
        #: Unlike in the tables, a zero-wait product has a value here too.
        self.values = [row.purchase.price if row.purchase else values[row.id] for row in self.products]
        #: The quantity that counts as 1 in a product's constraints.
        self.scale = [self._scale(product) for product in range(len(self.products))]
        #: By how much a product's stock may seem to miss a limit in a plan that is feasible.
        self.slack = [self._slack(product) for product in range(len(self.products))]

    @cached_property
    def paused(self) -> list[float]:
        """By process: the most time that pauses add to a batch, those at its two ends included."""
        return [self._paused(process, row.batch_time) for process, row in enumerate(self.processes)]

    @cached_property
    def smallest_campaigns(self) -> dict[int, int]:
        """By process, in batches. Zero-wait partners may ask for more than the process itself."""
        chains = [family.processes for family in self.families(lambda product: not self.products[product].zero_wait)]
        sizes = [max((self.patterns[process].min_batches for process in chain), default=0) for chain in chains]
        return {process: size for chain, size in zip(chains, sizes, strict=True) for process in chain}

    def check(self) -> None:
        if self.stopped():
            raise StoppedError

    def whole(self) -> Family:
        return Family(list(range(len(self.products))), list(range(len(self.processes))))

    def families(self, ignored: Callable[[int], bool] = lambda _: False) -> list[Family]:
        """The smallest families. Products that are `ignored` join nothing and belong to none."""
        count = len(self.products)  # the nodes of the graph are the products, then the processes

        def linked(node: int) -> list[int]:
            if node < count:
                return [count + process for process in (*self.makers[node], *self.users[node])]
            pattern = self.patterns[node - count]
            return [flow.product for flow in (*pattern.inputs, *pattern.outputs) if not ignored(flow.product)]

        nodes = [node for node in range(count + len(self.processes)) if node >= count or not ignored(node)]
        groups = map(sorted, components(nodes, linked))
        return [Family([n for n in group if n < count], [n - count for n in group if n >= count]) for group in groups]

    def is_steady(self, process: int) -> bool:
        """Its campaigns come one at a time, and their steps follow each other with no pause, gap or overlap."""
        is_even = self.patterns[process].cycle_time == self.processes[process].batch_time
        return is_even and self.parallel[process] == 1 and not self.paused[process]

    def overhang(self, process: int) -> float:
        """How long a batch still runs after its pace."""
        return self.processes[process].batch_time - self.pace[process]

    def under_way(self, process: int) -> int:
        """The most of its batches that run at once."""
        return self.parallel[process] * math.ceil(self.processes[process].batch_time / self.pace[process])

    def units_of(self, process: int) -> set[int]:
        return {use.unit for use in self.patterns[process].uses}

    def main_product(self, process: int) -> int | None:
        outputs = self.patterns[process].outputs
        return outputs[0].product if outputs else None

    def most_batches(self, process: int) -> int:
        """As many as fill the horizon, with each overlapping the next by the tolerance."""
        return self.parallel[process] * math.floor((self.tables.end + TIME_SLACK) / (self.pace[process] - TOLERANCE))

    def periods_over(self, time: float) -> int:
        return int(self.tables.period_ends.searchsorted(time, side="right")) - 1

    def deadline(self, order: SalesOrder) -> float:
        """The last time at which it can be shipped. One just before the end of a period counts as that end."""
        time = self.tables.end if order.latest is None else min(max(order.latest, 0.0), self.tables.end)
        return max(time, float(self.tables.period_ends[self.periods_over(time + TIME_SLACK)]))

    def lost_cost(self, product: int) -> float | None:
        terms = self.products[product].backlog
        return terms.lost_cost if terms else None

    def spare(self, product: int) -> Floats:
        """By period: the stock with no campaign and no order, once all demand is put off or given up that may be."""
        tables = self.tables
        spare: Floats = (
            tables.base[product] + (tables.late_limit if self.lost_cost(product) is None else tables.due)[product]
        )
        spare[0] = max(spare[0], 0.0)  # a write-off is not checked before the first period ends
        return spare

    def firm_orders(self, product: int, until: float) -> float:
        """The quantity that must have been shipped by a time."""
        return sum(o.quantity for o in self.orders[product] if o.lost_cost is None and self.deadline(o) <= until)

    def receipts(self, product: int, after: float, until: float) -> float:
        """The positive adjustments and the releases of initial lots in a span of time."""
        row = self.products[product]
        moves = [
            *((a.time, a.quantity) for a in row.adjustments),
            *((o.released, o.quantity) for o in row.initial_lots),
        ]
        return sum(quantity for time, quantity in moves if quantity > 0 and after < time <= until)

    def write_offs(self, product: int) -> float:
        return -sum(quantity for _, quantity in self.tables.movements[product] if quantity < 0)

    def given_stock(self, product: int) -> float:
        """Quantity times periods: the released stock that no plan changes, with write-offs a period late."""
        tables = self.tables
        arrivals = [(0.0, self.products[product].initial_stock), *tables.movements[product]]
        held = sum(quantity * (tables.end - time) for time, quantity in arrivals) / tables.length
        return held + float(
            self.write_offs(product) * self.lengths.max() - (tables.due[product, :-1] * self.lengths).sum()
        )

    def most_ordered(self, product: int, after: int, until: int) -> float:
        """What orders can bring in a span of periods."""
        terms = self.products[product].purchase
        if terms is None or (count := until - max(after, terms.lead_periods)) <= 0:
            return 0.0
        return math.inf if terms.max_quantity is None else count * (terms.max_quantity * (1 + 1e-9) + TOLERANCE)

    def clocks_of(self, process: int) -> list[Clock]:
        """Those by which its campaigns may work."""
        clocks, uses = self.tables.clocks, self.patterns[process].shares()
        bits = sum({clocks.bits[use.unit] for use, _ in uses if use.unit < len(clocks.bits)})
        return [clock for own, clock in clocks.by_set.items() if not own & ~bits]

    def _paused(self, process: int, work: float) -> float:
        longest = 0.0
        for clock in self.clocks_of(process):
            self.check()
            reached = clock.worked.searchsorted(clock.worked[:-1] + work + TIME_SLACK)
            longest = max(longest, float((clock.lost[reached] - clock.lost[:-1]).max(initial=0.0)))
        return longest

    def _scale(self, product: int) -> float:
        quantities = [*self.makers[product].values(), *self.users[product].values()]
        return max(quantities, default=float(self.tables.lateness_unit[product]))

    def _slack(self, product: int) -> float:
        flows = [*self.makers[product].items(), *self.users[product].items()]
        moved = float(self.tables.fixed_flow[product] + self.tables.ordered[product])
        moved += sum(size * self.most_batches(owner) for owner, size in flows)
        rate = sum(size * self.parallel[owner] / self.pace[owner] for owner, size in flows)
        return TOLERANCE + 2e-9 * moved + 2 * TOLERANCE * rate
