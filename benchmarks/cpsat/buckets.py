"""A second source of hints, for one unit with few due dates: lot sizing in buckets that end at those dates.

Each recipe runs at most once in a bucket, and the last campaign may run on into the next. Capacity is cumulative, so
every solution is a feasible plan once its campaigns are packed from time 0. Holding cost within a bucket depends on the
sequence, which this model lacks: it is estimated, with weights drawn at random so that repeated solves differ.
"""

from random import Random
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from benchmarks.cpsat.plan import Plan
from benchmarks.cpsat.plant import Campaign, Plant, Recipe

_MOST_BUCKETS = 12


def applies(plant: Plant) -> bool:
    plain = not any(product.purchase or any(product.target) for product in plant.products)
    prompt = all(r.outputs[0].offset - r.batch_time <= r.occupations[0].overhead for r in plant.recipes)
    single = all(len(r.outputs) == 1 for r in plant.recipes) and all(len(makers) == 1 for makers in plant.makers)
    loops = any(r.outputs[0].product in plant.upstream(flow.product) for r in plant.recipes for flow in r.inputs)
    few = 0 < len(_due_periods(plant)) <= _MOST_BUCKETS
    return plant.shutdowns == [[]] and plain and prompt and single and few and not loops


def _needed(plant: Plant, recipe: Recipe, period: int) -> int:
    """The fewest batches that the demand up to the period calls for, directly and through other products."""
    index, quantity, _ = recipe.outputs[0]
    used = sum(f.quantity * _needed(plant, r, period) for r in plant.recipes for f in r.inputs if f.product == index)
    return max(0, -((plant.products[index].initial - plant.products[index].due[period] - used) // quantity))


def _due_periods(plant: Plant) -> list[int]:
    return [k for k in range(1, plant.periods + 1) if any(p.due[k] > p.due[k - 1] for p in plant.products)]


class _Lot(NamedTuple):
    present: Any
    batches: Any
    #: Whether the campaign is the last of its bucket.
    last: Any


class Buckets:
    def __init__(self, plant: Plant, random: Random) -> None:
        self.plant, self.model = plant, cp_model.CpModel()
        self._lots: list[dict[Recipe, _Lot]] = []
        self._stock: list[Any] = [product.initial for product in plant.products]
        self._busy: Any = 0
        self._cost: Any = 0
        wait, setup_weight, previous = random.uniform(0.1, 0.5), random.uniform(0.9, 1.6), 0
        for period in _due_periods(plant):
            typical = (period - wait * (period - previous)) * plant.period_length
            self._add_bucket(period, previous, typical, {r: setup_weight * random.gauss(1, 0.1) for r in plant.recipes})
            previous = period
        for recipe in plant.recipes:
            self._tighten(recipe)
        self.model.add(self._busy <= plant.horizon)
        self.model.minimize(self._cost)

    def _add_bucket(self, period: int, previous: int, typical: float, weights: dict[Recipe, float]) -> None:
        model, plant, end = self.model, self.plant, period * self.plant.period_length
        lots: dict[Recipe, _Lot] = {}
        overruns, opening = {}, list(self._stock)
        for recipe in plant.recipes:
            present, last = model.new_bool_var(""), model.new_bool_var("")
            batches, overrun = (model.new_int_var(0, recipe.max_batches, "") for _ in range(2))
            model.add(batches <= recipe.max_batches * present)
            model.add(batches >= recipe.min_batches * present)
            model.add(overrun <= recipe.max_batches * last)
            model.add(overrun + last <= batches)
            lots[recipe], overruns[recipe] = _Lot(present, batches, last), overrun
            self._busy += recipe.occupations[0].overhead * present + recipe.batch_time * batches
            self._cost += weights[recipe] * recipe.fixed_cost * present + recipe.batch_cost * batches
            self._cost -= recipe.batch_saving * (typical * (batches - overrun) + end * overrun)
            for flow in recipe.inputs:
                self._stock[flow.product] = self._stock[flow.product] - flow.quantity * batches
                opening[flow.product] = opening[flow.product] - flow.quantity * batches
            for flow in recipe.outputs:
                self._stock[flow.product] = self._stock[flow.product] + flow.quantity * batches
        model.add_at_most_one(lot.last for lot in lots.values())
        model.add(self._busy - sum(r.batch_time * overrun for r, overrun in overruns.items()) <= end)
        for index, product in enumerate(plant.products):
            makers = [(r, flow) for r in plant.recipes for flow in r.outputs if flow.product == index]
            late = sum(flow.quantity * overruns[r] for r, flow in makers)
            model.add(self._stock[index] - late >= product.due[period])
            for recipe, _ in makers:
                model.add(opening[index] >= product.due[previous]).only_enforce_if(lots[recipe].last)
        self._lots.append(lots)

    def _tighten(self, recipe: Recipe) -> None:
        """The lot-sizing inequalities: what is needed by a bucket is made before an earlier one, or set up since."""
        lots = [bucket[recipe] for bucket in self._lots]
        needed = [0] + [_needed(self.plant, recipe, period) for period in _due_periods(self.plant)]
        self.model.add(sum(lot.batches for lot in lots) == needed[-1])
        for end, total in enumerate(needed):
            if end and total > needed[end - 1]:
                self.model.add(sum(lot.batches for lot in lots[:end]) >= total)
                self.model.add(sum(lot.present for lot in lots[:end]) >= -(-total // recipe.max_batches))
                for begin in range(end):
                    since = sum((total - needed[place]) * lots[place].present for place in range(begin, end))
                    self.model.add(sum(lot.batches for lot in lots[:begin]) + since >= total)

    def plan(self, solver: cp_model.CpSolver) -> Plan:
        campaigns, time = [], 0
        for lots in self._lots:
            counts = {recipe: solver.value(lot.batches) for recipe, lot in lots.items()}
            final = [recipe for recipe, lot in lots.items() if solver.value(lot.last)]
            for recipe in _sequence({r: n for r, n in counts.items() if n and r not in final}) + final:
                campaigns.append(Campaign(recipe, time, counts[recipe]))
                time = campaigns[-1].span(recipe.occupations[0])[1]
        return Plan(self.plant, campaigns)


def _sequence(counts: dict[Recipe, int]) -> list[Recipe]:
    """Next comes, with its suppliers, the campaign for which the group adds least holding cost for its time."""

    def group(recipe: Recipe, path: tuple[Recipe, ...] = ()) -> list[Recipe]:
        taken = {flow.product for flow in recipe.inputs}
        suppliers = [r for r in counts if r not in path and any(flow.product in taken for flow in r.outputs)]
        return list(dict.fromkeys([*(r for supplier in suppliers for r in group(supplier, (*path, recipe))), recipe]))

    def density(recipes: list[Recipe]) -> float:
        time = sum(r.occupations[0].overhead + counts[r] * r.batch_time for r in recipes)
        return sum(counts[r] * r.batch_saving for r in recipes) / time

    order: list[Recipe] = []
    while counts:
        chosen = min(map(group, counts), key=density)
        order += chosen
        counts = {recipe: batches for recipe, batches in counts.items() if recipe not in order}
    return order
