"""Who makes and uses each product, and how far the evaluator's tolerances let a plan stray."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from apiplan._model import stock_values
from apiplan._model.graph import components
from apiplan._plant.patterns import process_rates
from apiplan._plant.plant import Plant
from apiplan._plant.tables import TOLERANCE
from apiplan._solve.milp.program import StoppedError

#: The time by which a relaxation lets a deadline slip. The evaluator's tolerance can add up along a chain.
TIME_SLACK = 10 * TOLERANCE


class Family(NamedTuple):
    """Products and processes that exchange no material with any others."""

    products: list[int]
    processes: list[int]


class Network:
    """Processes, products and units go by their index. Quantities are per batch."""

    def __init__(self, plant: Plant, stopped: Callable[[], bool] = bool) -> None:
        self.plant, self.tables, self.patterns, self.stopped = plant, plant.tables, plant.patterns, stopped
        self.products, self.processes = plant.instance.products, plant.instance.processes
        self.makers: list[dict[int, float]] = [{} for _ in self.products]
        self.users: list[dict[int, float]] = [{} for _ in self.products]
        self.rates: list[dict[str, float]] = []
        for process, pattern in enumerate(self.patterns):
            for owners, flows in ((self.makers, pattern.outputs), (self.users, pattern.inputs)):
                for product, _, quantity in flows:
                    owners[product][process] = owners[product].get(process, 0.0) + quantity
            self.rates.append(process_rates(self.tables, self.processes[process]))
        values = stock_values(plant.instance)
        #: Unlike in the tables, a zero-wait product has a value here too.
        self.values = [row.purchase.price if row.purchase else values[row.id] for row in self.products]
        #: The quantity that counts as 1 in a product's constraints.
        self.scale = [self._scale(product) for product in range(len(self.products))]
        #: By how much a product's stock may seem to miss a limit in a plan that is feasible.
        self.slack = [self._slack(product) for product in range(len(self.products))]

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

    def by_unit(self, processes: Iterable[int]) -> dict[int, list[int]]:
        """Past the real units come the made-up ones."""
        on_unit: dict[int, list[int]] = {}
        for process in processes:
            for unit in sorted(self.units_of(process)):
                on_unit.setdefault(unit, []).append(process)
        return on_unit

    def units_of(self, process: int) -> set[int]:
        return {use.unit for use in self.patterns[process].uses}

    def main_product(self, process: int) -> int | None:
        outputs = self.patterns[process].outputs
        return outputs[0].product if outputs else None

    def most_batches(self, process: int) -> int:
        """As many as fill the horizon, with each overlapping the next by the tolerance."""
        return math.floor((self.tables.end + TIME_SLACK) / (self.patterns[process].cycle_time - TOLERANCE))

    def receipts(self, product: int, after: float, until: float) -> float:
        """The positive adjustments in a span of time."""
        rows = self.products[product].adjustments
        return sum(row.quantity for row in rows if row.quantity > 0 and after < row.time <= until)

    def write_offs(self, product: int) -> float:
        return -sum(quantity for _, quantity in self.tables.movements[product] if quantity < 0)

    def given_stock(self, product: int) -> float:
        """Quantity times periods: the stock with no campaign and no order, and with write-offs a period late."""
        tables = self.tables
        arrivals = [(0.0, self.products[product].initial_stock), *tables.movements[product]]
        held = sum(quantity * (tables.end - time) for time, quantity in arrivals) / tables.length
        return held + self.write_offs(product) - float(tables.due[product, :-1].sum())

    def most_ordered(self, product: int, after: int, until: int) -> float:
        """What orders can bring in a span of periods."""
        terms = self.products[product].purchase
        if terms is None or (count := until - max(after, terms.lead_periods)) <= 0:
            return 0.0
        return math.inf if terms.max_quantity is None else count * (terms.max_quantity * (1 + 1e-9) + TOLERANCE)

    def _scale(self, product: int) -> float:
        quantities = [*self.makers[product].values(), *self.users[product].values()]
        return max(quantities, default=float(self.tables.lateness_unit[product]))

    def _slack(self, product: int) -> float:
        flows = [*self.makers[product].items(), *self.users[product].items()]
        moved = float(self.tables.fixed_flow[product]) + sum(size * self.most_batches(owner) for owner, size in flows)
        rate = sum(size / self.patterns[owner].cycle_time for owner, size in flows)
        return TOLERANCE + 2e-9 * moved + 2 * TOLERANCE * rate
