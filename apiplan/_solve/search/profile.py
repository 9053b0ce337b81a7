"""What the search knows about an instance before it begins. All threads share it."""

import math
from statistics import median

import numpy as np
from numpy.typing import NDArray

from apiplan._model import Resource
from apiplan._model.limits import TOLERANCE
from apiplan._model.resources import capacity_steps
from apiplan._plant.plant import Plant
from apiplan._plant.sales import Sales
from apiplan._plant.tables import Floats, largest_order
from apiplan._plant.workload import Workload
from apiplan._solve.jobs import Jobs
from apiplan._solve.search.homes import Homes
from apiplan._solve.search.loads import balanced
from apiplan._solve.search.movements import firm_demand, firm_orders
from apiplan._solve.search.snapshots import Marks

#: Stands for an order without a limit.
_UNLIMITED = 1e29


def _capacities(resource: Resource) -> Floats:
    times, capacities = np.array([*capacity_steps(resource), (math.inf, 0.0)]).T
    return np.column_stack([[*-times[::-1], *times], [*np.roll(capacities[::-1], -1), *capacities]])


class Profile:
    def __init__(self, plant: Plant, workload: Workload) -> None:
        self.plant, tables = plant, plant.tables
        self.workload = workload
        #: In replanning, the jobs of the earlier plan.
        self.homes: Homes | None = None
        self.wanted = workload.wanted()
        self.wanted_peak: Floats = np.maximum.accumulate(self.wanted, axis=1)
        #: For each product with sales, by point: what is wanted if all are served, and the stock worth keeping.
        self.sales = {index: self._wanted_with(index, sales) for index, sales in plant.sales.items()}
        #: By resource: the steps of its record Ring in resources.pxd.
        self.capacities = [_capacities(resource) for resource in plant.instance.resources]
        #: By product: the time of all batches that go into one unit of it.
        self.unit_times = workload.unit_times()
        #: What a unit of that time earns in the sales that may be given up. It is 0 if there are none.
        self.time_value = self._time_value()
        #: Such sales fill the plant. A move then delays jobs through the whole horizon, unless it is kept local.
        self.is_local = self.time_value > 0
        self.dearest_changeover = self._dearest_changeover()
        #: By product: the records Step of lanes.pxd.
        self.steps = [self._steps(product) for product in range(plant.product_count)]
        #: By product: a number that is lower for its inputs, as far as recycle loops allow.
        self.ranks = np.argsort(workload.upstream_first)
        #: The products that some recipe both takes and makes.
        self.recycled = {
            flow.product
            for _, pattern in plant.recipe_list
            for flow in pattern.inputs
            if any(flow.product == output.product for output in pattern.outputs)
        }
        self.batch_sizes = workload.batch_sizes()
        #: By recipe: its inputs cannot be there before this start.
        self.earliest = self._earliest()
        #: By product: the most that one job can make or take without an overflow, by an estimate.
        self.largest_lots = self._largest_lots()
        cycles = self._cycles()
        #: By recipe: the share of its main product that it should make, so that the units are loaded evenly.
        self.shares, stretches = balanced(plant, workload, cycles, self.batch_sizes, self.recycled)
        #: A number for each group of made products that no recipe links to another, or -1 for any other product.
        self.groups, self.recipe_groups = self._groups()
        #: By product: what one job usually makes.
        self.lot_sizes = cycles * stretches * workload.gross / tables.end
        self.lead_times = workload.lead_times()
        self.lateness_price = self._lateness_price()
        self._uses = np.array([(r, use.unit) for r, (_, p) in enumerate(plant.recipe_list) for use, _ in p.shares()]).T
        self.duration = workload.usual_duration()

    def job_cost(self, jobs: Jobs) -> float:
        """What one more job costs in a plan or, if that is little, what it costs to be early by its length."""
        plant, tables = self.plant, self.plant.tables
        jobs = jobs or tuple((index, 0.0, 1, 0) for index in range(plant.recipe_count))
        setups, waits, batches = [], [], []
        for recipe, _, count, _ in jobs:
            stages, pattern = plant.recipe_list[recipe]
            carry = sum(count * flow.quantity * tables.carry[flow.product] for flow in pattern.outputs)
            setups.append(self.workload.setup_cost[recipe])
            waits.append(carry * (count * pattern.cycle_time + pattern.overhead))
            processes = [plant.instance.processes[stage.process] for stage in stages]
            batches.append(sum(process.batch_cost + process.batch_penalty for process in processes))
        if not jobs:
            return 0.0
        return float(max(np.mean(setups), 0.25 * median(waits), 0.1 * np.mean(batches)) or 0.1 * np.mean(waits))

    def absent_without(self, recipes: Marks) -> bytes:
        """By product: whether it is made, but by no group that has one of these recipes."""
        return ((self.groups >= 0) & ~np.isin(self.groups, self.recipe_groups[recipes])).tobytes()

    def sharing_units(self, recipes: Marks) -> Marks:
        """The recipes of all groups that share a unit with one of these."""
        users, units = self._uses
        is_used, shares = np.zeros(self.plant.unit_count, bool), np.zeros(len(self.groups) + 1, bool)
        is_used[units[recipes[users]]] = True
        shares[self.recipe_groups[users[is_used[units]]]] = True
        return shares[self.recipe_groups]

    def _wanted_with(self, index: int, sales: Sales) -> tuple[Floats, Floats]:
        tables, keep = self.plant.tables, np.zeros(len(sales.times))
        keep[sales.period_points] = tables.keep[index]
        times, moved = np.array([(0.0, tables.instance.products[index].initial_stock), *tables.movements[index]]).T
        wanted = keep + np.bincount(sales.records["point"], sales.records["quantity"], len(keep)).cumsum()
        return wanted - moved.cumsum()[times.searchsorted(sales.times + TOLERANCE) - 1], keep

    def _time_value(self) -> float:
        earned = time = 0.0
        for index, sales in self.plant.sales.items():
            rows = sales.records[(sales.records["is_firm"] == 0) & (sales.records["loss"] > 0)]
            if self.unit_times[index]:
                earned += float((rows["quantity"] * rows["loss"]).sum())
                time += float(rows["quantity"].sum() * self.unit_times[index])
        return time and earned / time

    def _dearest_changeover(self) -> float:
        dearest = {unit: matrix[..., 1].max() for unit, matrix in self.plant.tables.changeovers.of_unit.items()}
        patterns = [recipe.pattern for recipe in self.plant.recipe_list] if dearest else []
        return max((sum(share * dearest.get(use.unit, 0) for use, share in p.shares()) for p in patterns), default=0)

    def _lateness_price(self) -> float:
        """The least that a batch costs for each unit of time that it is late, if that is allowed."""
        least = math.inf
        for product, size in zip(self.plant.instance.products, self.batch_sizes, strict=True):
            rates = [tier.cost + tier.penalty for tier in (product.safety_stock.tiers if product.safety_stock else ())]
            if product.backlog and product.backlog.max_periods:
                rates.append(product.backlog.cost + product.backlog.penalty)
            if rates and not product.purchase:
                quantity = min([size, *(row.quantity for row in product.demand if row.quantity)])
                least = min(least, quantity * min(rates))
        least /= self.plant.tables.length
        for index, sales in self.plant.sales.items():
            rows = sales.records[sales.records["last_point"] > sales.records["point"]]
            least = (np.minimum(rows["quantity"], self.batch_sizes[index]) * rows["late_rate"]).min(initial=least)
        return float(least)

    def _steps(self, index: int) -> Floats:
        tables, product = self.plant.tables, self.plant.instance.products[index]
        if not (product.purchase or product.demand or tables.movements[index] or index in self.plant.sales):
            return np.array([[0.0, product.initial_stock]])
        moved = np.array([(0.0, product.initial_stock), *tables.movements[index]])
        moved = np.vstack([moved, firm_orders(self.plant, index) * [1, -1]])
        due, late_limit = firm_demand(tables, index)
        times, sizes = tables.period_ends[1:], -np.diff(due)
        if product.purchase:
            sizes += np.diff(late_limit)
            sizes[product.purchase.lead_periods :] += min(largest_order(product.purchase), _UNLIMITED)
        else:
            times = times + 3 * TOLERANCE  # a batch at a period's end goes before that period's demand
        times, places = np.unique(np.concatenate([np.maximum(moved[:, 0], 0), times]), return_inverse=True)
        totals = np.bincount(places, np.concatenate([moved[:, 1], sizes])).cumsum()
        if product.purchase:
            totals = np.minimum.accumulate(np.minimum(totals, _UNLIMITED / 2)[::-1])[::-1]
        changes = np.concatenate([[True], np.diff(totals) != 0])
        return np.column_stack([times[changes], totals[changes]])

    def _earliest(self) -> Floats:
        recipes, makers = self.plant.recipe_list, self.workload.makers
        earliest, released = [0.0] * len(recipes), [math.inf] * len(makers)
        for product in self.workload.upstream_first:
            for recipe, _ in makers[product]:
                pattern = recipes[recipe].pattern
                for flow in pattern.inputs:
                    enough = (time for time, total in self.steps[flow.product] if total >= flow.quantity)
                    there = min(released[flow.product], next(enough, math.inf))
                    earliest[recipe] = max(earliest[recipe], there - flow.offset if there < math.inf else 0.0)
                released[product] = min(released[product], earliest[recipe] + min(f.offset for f in pattern.outputs))
        return np.array(earliest)

    def _largest_lots(self) -> Floats:
        """A store holds more than its size where a maker and a user can run side by side at a similar pace."""
        products, patterns = self.plant.instance.products, [recipe.pattern for recipe in self.plant.recipe_list]
        rooms = np.array([math.inf if p.max_stock is None or p.purchase else p.max_stock for p in products])
        lots = rooms.copy()
        draws = [(user, flow) for user in patterns for flow in user.inputs if rooms[flow.product] < math.inf]
        for user, flow in draws:
            for recipe, output in self.plant.sources[flow.product]:
                maker = patterns[recipe]
                if {use.unit for use in maker.uses}.isdisjoint(use.unit for use in user.uses):
                    made = maker.outputs[output].quantity
                    slow, fast = sorted([made / maker.cycle_time, flow.quantity / user.cycle_time])
                    spare = rooms[flow.product] - max(made, flow.quantity) - slow * products[flow.product].qc_time
                    lots[flow.product] = max(lots[flow.product], spare / max(1 - slow / fast, 1e-9))
        return lots

    def _cycles(self) -> Floats:
        """By product: the time whose demand one job covers at the least cost of set-ups and stock."""
        tables = self.plant.tables
        carried = np.array(tables.carry) * self.workload.gross / tables.end
        cycles = np.sqrt(2 * self.workload.chain_setup_cost() / np.maximum(carried, 1e-30))
        longest = [tables.end] * len(cycles)
        for index in self.workload.upstream_first:
            product, rate = self.plant.instance.products[index], self.workload.gross[index] / tables.end
            if not product.purchase:
                is_sold = product.demand or index in self.plant.sales
                room = 0.8 * self.largest_lots[index] / rate if rate else math.inf
                life = product.shelf_life / 2 if product.shelf_life and is_sold else math.inf
                longest[index] = min([room, life, tables.end, *(longest[i] for i in self.workload.inputs[index])])
        return np.asarray(np.minimum(cycles, longest))

    def _groups(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        plant = self.plant
        leader = list(range(plant.product_count + 1))  # the last stands for the recipes without an output

        def find(product: int) -> int:
            while leader[product] != product:
                leader[product] = leader[leader[product]]
                product = leader[product]
            return product

        mains = [p.outputs[0].product if p.outputs else plant.product_count for _, p in plant.recipe_list]
        made = {flow.product for _, pattern in plant.recipe_list for flow in pattern.outputs}
        for main, (_, pattern) in zip(mains, plant.recipe_list, strict=True):
            for flow in pattern.inputs + pattern.outputs:
                if flow.product in made:
                    leader[find(flow.product)] = find(main)
        groups = [find(product) if product in made else -1 for product in range(plant.product_count)]
        return np.array(groups), np.array([find(main) for main in mains])
