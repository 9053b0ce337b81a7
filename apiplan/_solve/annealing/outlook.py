"""What the annealer knows about an instance before it begins. All threads share it."""

import math
from collections import defaultdict

import numpy as np

from apiplan._plant.plant import Plant
from apiplan._plant.recipes import Recipe
from apiplan._plant.tables import Floats
from apiplan._plant.workload import Workload
from apiplan._solve.annealing.homes import Homes
from apiplan._solve.jobs import Jobs

#: Makers count as running side by side where demand comes at more than this share of the fastest one's pace.
PARALLEL_PACE = 0.75


class Outlook:
    def __init__(self, plant: Plant, workload: Workload) -> None:
        self._plant, tables = plant, plant.tables
        self.workload = workload
        #: In replanning: the earlier plan.
        self.homes: Homes | None = None
        self.wanted = workload.wanted()
        self.wanted_peak: Floats = np.maximum.accumulate(self.wanted, axis=1)
        #: By product: rows of a time and the most that can have come from outside by then.
        self.steps = [self._steps(product) for product in range(plant.product_count)]
        #: By product: whether any recipe takes it.
        self.taken = {flow.product for _, pattern in plant.recipe_list for flow in pattern.inputs}
        #: By recipe: its inputs cannot be there before this start.
        self.earliest = self._earliest()
        #: By recipe: the cost and penalty of a batch.
        self.batch_cost = [
            sum(p.batch_cost + p.batch_penalty for p in (plant.instance.processes[s.process] for s in recipe.stages))
            for recipe in plant.recipe_list
        ]
        #: The recipes that may pay without any demand.
        self.gainful = [recipe for recipe in range(plant.recipe_count) if self._may_pay(recipe)]
        #: Groups of made products that no recipe links to each other, and the group of each recipe.
        self.families = self._families()
        family_of = {product: index for index, family in enumerate(self.families) for product in family}
        self.family_of = np.array([family_of[self._main_product(recipe)] for recipe in plant.recipe_list], dtype=int)
        #: How long a campaign may typically take. Faults are counted in batches that are late by this time.
        self.duration = workload.usual_duration()
        #: By product: the fault of one `lateness_unit` that is late for a period.
        self.urgency: Floats = tables.lateness_unit / workload.batch_sizes() * (tables.length / self.duration)
        self.some_hurry = any(
            plant.cost_of_time(index, recipe.pattern.max_batches) < 0 for index, recipe in enumerate(plant.recipe_list)
        )

    def scale(self, jobs: Jobs, cost: float) -> float:
        """What one more campaign costs in a plan or, if that is little, what it costs to be one campaign early."""
        plant, tables = self._plant, self._plant.tables
        jobs = jobs or tuple((index, 0.0, 1) for index in range(plant.recipe_count))
        setups, waits, batches = [], [], []
        for recipe, _, count in jobs:
            pattern = plant.recipe_list[recipe].pattern
            carry = sum(count * flow.quantity * tables.carry[flow.product] for flow in pattern.outputs)
            setups.append(self.workload.setup_cost[recipe])
            waits.append(carry * (count * pattern.batch_time + pattern.uses[0].closes))
            batches.append(self.batch_cost[recipe])
        if not jobs:
            return 1.0
        spread = abs(cost - tables.value_of_demand) / len(jobs)
        scale = max(np.mean(setups), 0.25 * np.median(waits), 0.1 * np.mean(batches))
        return float(scale or 0.1 * np.mean(waits) or 0.01 * spread or 1.0)

    def _main_product(self, recipe: Recipe) -> int:
        """Recipes without an output count as making one more product."""
        return recipe.pattern.outputs[0].product if recipe.pattern.outputs else self._plant.product_count

    def _families(self) -> list[list[int]]:
        leader = list(range(self._plant.product_count + 1))

        def find(product: int) -> int:
            while leader[product] != product:
                leader[product] = leader[leader[product]]
                product = leader[product]
            return product

        made = {flow.product for _, pattern in self._plant.recipe_list for flow in pattern.outputs}
        made |= set(map(self._main_product, self._plant.recipe_list))
        for recipe in self._plant.recipe_list:
            for flow in recipe.pattern.inputs + recipe.pattern.outputs:
                if flow.product in made:
                    leader[find(flow.product)] = find(self._main_product(recipe))
        families = defaultdict(list)
        for product in sorted(made):
            families[find(product)].append(product)
        return list(families.values())

    def runs_in_parallel(self, product: int) -> bool:
        """Whether an end product is asked for so fast, for half of its demand, that one recipe can barely keep up."""
        makers, recipes = self.workload.makers[product], self._plant.recipe_list
        if product in self.taken or len({recipes[recipe].pattern.uses[0].unit for recipe, _ in makers}) < 2:
            return False
        fastest = max(quantity / recipes[recipe].pattern.batch_time for recipe, quantity in makers)
        wanted = np.maximum(self.wanted_peak[product], 0)
        quarter, three_quarters = np.searchsorted(wanted, [wanted[-1] / 4, wanted[-1] * 3 / 4])
        periods = int(three_quarters - quarter) + 1
        is_steady = periods > 2  # one large order needs no more than lots that each cover a share of it
        return is_steady and bool(wanted[-1] / 2 > PARALLEL_PACE * fastest * periods * self._plant.tables.length)

    def _steps(self, index: int) -> Floats:
        tables, product = self._plant.tables, self._plant.instance.products[index]
        receipts = [(time, size) for time, size in tables.movements[index] if size > 0 or product.purchase]
        if product.purchase:
            most = product.purchase.max_quantity
            hard_due = tables.due[index] - tables.late_limit[index]
            for period in range(1, tables.periods + 1):
                ordered = (1e30 if most is None else most) if period > product.purchase.lead_periods else 0.0
                receipts.append((period * tables.length, ordered - float(hard_due[period] - hard_due[period - 1])))
        times, places = np.unique([0.0, *(time for time, _ in receipts)], return_inverse=True)
        totals = np.bincount(places, [product.initial_stock, *(size for _, size in receipts)]).cumsum()
        totals = np.minimum.accumulate(np.minimum(totals, 1e29)[::-1])[::-1]
        rises = np.concatenate([[True], np.diff(totals) > 0])
        return np.column_stack([times[rises], totals[rises]])

    def _earliest(self) -> Floats:
        recipes, makers = self._plant.recipe_list, self.workload.makers
        earliest, released = np.zeros(len(recipes)), [math.inf] * len(makers)
        for product in self.workload.upstream_first:
            for recipe, _ in makers[product]:
                pattern = recipes[recipe].pattern
                for flow in pattern.inputs:
                    enough = self.steps[flow.product][self.steps[flow.product][:, 1] >= flow.quantity]
                    there = min([released[flow.product], *enough[:1, 0]])
                    earliest[recipe] = max(earliest[recipe], there - flow.offset if there < math.inf else 0.0)
                released[product] = min(released[product], earliest[recipe] + min(f.offset for f in pattern.outputs))
        return earliest

    def _may_pay(self, index: int) -> bool:
        tables, pattern = self._plant.tables, self._plant.recipe_list[index].pattern
        cost, holding = self.batch_cost[index], 0.0
        for sign, flows in ((-1, pattern.inputs), (1, pattern.outputs)):
            for flow in flows:
                cost -= sign * flow.quantity * tables.value[flow.product]
                holding += sign * flow.quantity * self._plant.instance.products[flow.product].holding_cost
        scale = sum(flow.quantity * tables.value[flow.product] for flow in pattern.outputs)
        return cost + min(0.0, holding) * tables.periods < -1e-6 * scale
