"""A quick estimate of what demand asks of each product and unit. It guides choices and proves nothing."""

from collections.abc import Iterator
from statistics import fmean

import numpy as np

from apiplan._plant.patterns import Pattern
from apiplan._plant.plant import Plant
from apiplan._plant.tables import Floats

#: The batches of a stage that a lead time allows for.
FEW_BATCHES = 5


class Workload:
    """Explodes the net demand through the recipes, sharing it among alternatives by their speed."""

    def __init__(self, plant: Plant) -> None:
        tables, recipes = plant.tables, plant.recipe_list
        self._plant = plant
        #: For each product, the recipes whose main product it is or, if there are none, whose by-product.
        self.makers = self._makers()
        #: For each product, the products that go into it directly.
        self.inputs = [
            sorted({flow.product for recipe, _ in makers for flow in recipes[recipe].pattern.inputs})
            for makers in self.makers
        ]
        #: Inputs before what is made of them, as far as recycle loops allow.
        self.upstream_first = self._upstream_first()
        #: What one more job of each recipe costs.
        self.setup_cost = np.array([self._setup_cost(recipe) for recipe in range(len(recipes))])
        #: By recipe: how much longer its pauses make a job.
        self.slowness = np.array([self._slowness(pattern) for _, pattern in recipes])
        #: The quantity of each product that is asked for over the horizon.
        self.gross: Floats = tables.due[:, -1] + tables.ordered + tables.target[:, -1]
        #: Batches of each recipe.
        self.batches = np.zeros(len(recipes))
        #: The share of the horizon for which each unit is busy with batches and the fewest set-ups.
        self.load = np.zeros(plant.unit_count)
        self._explode()

    def _makers(self) -> list[list[tuple[int, float]]]:
        main: list[list[tuple[int, float]]] = [[] for _ in range(self._plant.product_count)]
        side: list[list[tuple[int, float]]] = [[] for _ in range(self._plant.product_count)]
        for index, recipe in enumerate(self._plant.recipe_list):
            for position, flow in enumerate(recipe.pattern.outputs):
                (side if position else main)[flow.product].append((index, flow.quantity))
        return [first or second for first, second in zip(main, side, strict=True)]

    def _upstream_first(self) -> list[int]:
        order: list[int] = []
        seen = [False] * len(self.inputs)
        for root in range(len(self.inputs)):
            stack: list[tuple[int, Iterator[int]]] = [] if seen[root] else [(root, iter(self.inputs[root]))]
            seen[root] = True
            while stack:
                following = next((product for product in stack[-1][1] if not seen[product]), None)
                if following is None:
                    order.append(stack.pop()[0])
                else:
                    seen[following] = True
                    stack.append((following, iter(self.inputs[following])))
        return order

    def _setup_cost(self, recipe: int) -> float:
        processes = [self._plant.instance.processes[stage.process] for stage in self._plant.recipe_list[recipe].stages]
        uses, changeovers = self._plant.recipe_list[recipe].pattern.shares(), self._plant.tables.changeovers
        usual = sum(share * changeovers.usual(use.unit, use.enters)[1] for use, share in uses)
        return usual + sum(p.setup_cost + p.setup_penalty + p.cleaning_cost + p.cleaning_penalty for p in processes)

    def _slowness(self, pattern: Pattern) -> float:
        clocks, pools = self._plant.tables.clocks, [*((use,) for use in pattern.uses), *pattern.pools]
        if not any(clocks.bits):
            return 1.0
        return 1 / max(min(fmean(clocks.of_units([use.unit]).openness for use in pool) for pool in pools), 1e-3)

    def _explode(self) -> None:
        tables, recipes = self._plant.tables, self._plant.recipe_list
        on_hand = tables.base[:, -1] + tables.due[:, -1]
        for product in reversed(self.upstream_first):
            missing = max(0.0, self.gross[product] - on_hand[product])
            speed = sum(quantity / recipes[recipe].pattern.cycle_time for recipe, quantity in self.makers[product])
            for recipe, _ in self.makers[product]:
                pattern = recipes[recipe].pattern
                batches = min(missing / speed, 10 * tables.end) / pattern.cycle_time
                self.batches[recipe] += batches
                for flow in pattern.inputs:
                    self.gross[flow.product] += batches * flow.quantity
                for use, share in pattern.shares():
                    busy = batches * pattern.cycle_time + np.ceil(batches / pattern.max_batches) * (
                        use.closes - use.opens
                    )
                    self.load[use.unit] += share * self.slowness[recipe] * busy / tables.end

    def usual_duration(self) -> float:
        """How long a usual job takes."""
        durations = [
            pattern.overhead + pattern.cycle_time * min(max(batches / 3, pattern.min_batches), pattern.max_batches)
            for (_, pattern), batches in zip(self._plant.recipe_list, self.batches, strict=True)
        ]
        return float(np.mean(durations * self.slowness)) if durations else self._plant.tables.length

    def batch_sizes(self) -> Floats:
        """By product: the largest quantity of a batch."""
        sizes = np.zeros(self._plant.product_count)
        for _, pattern in self._plant.recipe_list:
            for flow in pattern.inputs + pattern.outputs:
                sizes[flow.product] = max(sizes[flow.product], flow.quantity)
        return np.where(sizes > 0, sizes, self._plant.tables.lateness_unit)

    def wanted(self) -> Floats:
        """By product and period: what makers must have released for the stock worth keeping, users aside."""
        wanted = self._plant.tables.keep - self._plant.tables.base
        wanted[:, 0] = [-product.initial_stock for product in self._plant.instance.products]
        return wanted

    def chain_setup_cost(self) -> Floats:
        """For each product, what one more campaign costs together with one for each stage before it."""
        chain = np.zeros(len(self.makers))
        for product in self.upstream_first:
            if self.makers[product]:
                own = min(self.setup_cost[recipe] for recipe, _ in self.makers[product])
                chain[product] = own + min(chain[self.inputs[product]].sum(), 20 * self.setup_cost.max())
        return chain

    def unit_times(self) -> Floats:
        """For each product, the cycles of all batches that go into one unit of it, by the quickest recipes."""
        times = np.zeros(len(self.makers))
        for product in self.upstream_first:
            makers = [(self._plant.recipe_list[recipe].pattern, quantity) for recipe, quantity in self.makers[product]]
            own = ((p.cycle_time + sum(f.quantity * times[f.product] for f in p.inputs)) / size for p, size in makers)
            times[product] = min([*own, 1e30]) if makers else 0
        return times

    def lead_times(self) -> Floats:
        """For each product, how long a few batches take through its longest chain of stages."""
        leads, products = np.zeros(len(self.makers)), self._plant.instance.products
        for product in self.upstream_first:
            if makers := [(self._plant.recipe_list[r].pattern, self.slowness[r]) for r, _ in self.makers[product]]:
                own = min(slow * (p.overhead + max(p.min_batches, FEW_BATCHES) * p.cycle_time) for p, slow in makers)
                leads[product] = own + products[product].qc_time + leads[self.inputs[product]].max(initial=0)
        return leads

    def cycle(self) -> Floats:
        """For each product, the economic time between two campaigns."""
        tables = self._plant.tables
        carrying = np.array(tables.carry) * self.gross / tables.end
        square = np.full(len(carrying), np.inf)
        np.divide(2 * self.chain_setup_cost(), carrying, out=square, where=carrying > 0)
        cycle: Floats = np.minimum(np.sqrt(square), tables.end / 2)
        for row, product in enumerate(tables.instance.products):
            if product.shelf_life is not None:
                cycle[row] = min(cycle[row], product.shelf_life / 2)
        return cycle
