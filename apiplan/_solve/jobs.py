"""Converts between a plan's campaigns and the jobs that the heuristics work on."""

from bisect import bisect_left
from collections import Counter, defaultdict

from apiplan._model import Campaign, InputError, Order, Plan
from apiplan._model.faults import quote
from apiplan._model.limits import MAX_NUMBER
from apiplan._plant.chains import Links, key_of
from apiplan._plant.plant import Plant
from apiplan._plant.recipes import Recipe
from apiplan._plant.tables import TOLERANCE

Job = tuple[int, float, int]  # recipe, start, batches
Jobs = tuple[Job, ...]
Orders = list[tuple[int, int, float]]  # product, period, quantity


def plan_of(plant: Plant, jobs: Jobs, orders: Orders) -> Plan:
    processes, products = plant.instance.processes, plant.instance.products
    campaigns = sorted(
        (_tidy(start + stage.offset), stage.process, batches)
        for recipe, start, batches in jobs
        for stage in plant.recipe_list[recipe].stages
    )
    if any(quantity > MAX_NUMBER for _, _, quantity in orders):
        orders = _split(plant, orders)
    return Plan(
        campaigns=[Campaign(processes[process].id, start, batches) for start, process, batches in campaigns],
        orders=[Order(products[product].id, period, _tidy(quantity)) for product, period, quantity in orders],
    )


def _split(plant: Plant, orders: Orders) -> Orders:
    """No number in a plan may pass the limit, so what an order has beyond it arrives in the periods before."""
    sizes = {(product, period): quantity for product, period, quantity in orders}
    for product, period, _ in orders:
        row = plant.instance.products[product]
        while (rest := sizes[product, period] - MAX_NUMBER) > 0:
            if row.purchase is None or period - 1 <= row.purchase.lead_periods:
                raise InputError(
                    f"{quote(row.id)} would have to be ordered in quantities above the limit of {MAX_NUMBER:g}; "
                    "count it in a larger unit"
                )
            sizes[product, period] = MAX_NUMBER
            period -= 1
            sizes[product, period] = max(sizes.get((product, period), 0.0) + rest, row.purchase.min_quantity)
    return sorted((product, period, quantity) for (product, period), quantity in sizes.items())


def _tidy(value: float) -> float:
    """Drops the noise that sums leave in the last digits, which is far below every tolerance."""
    rounded = round(value, 6)
    return rounded if abs(rounded - value) < TOLERANCE / 100 else value


def jobs_of(plant: Plant, plan: Plan) -> Jobs:
    """The jobs in a plan, which may break any rule. A campaign that lacks its zero-wait partners gets new ones."""
    jobs, others = _whole_chains(plant, plan)
    jobs += _completed(plant, others)
    return tuple(sorted(jobs, key=lambda job: (job[1], plant.recipe_list[job[0]].stages[0].process)))


def _whole_chains(plant: Plant, plan: Plan) -> tuple[list[Job], list[Campaign]]:
    """The jobs of the zero-wait chains that lack nothing, and the other campaigns."""
    chains = Links(plant.tables, plant.patterns).chains_in(plan.campaigns)
    numbers = {key_of(recipe.stages): index for index, recipe in enumerate(plant.recipe_list if chains else ())}
    jobs, left = [], Counter(plan.campaigns)
    for stages, campaigns in chains:
        if (recipe := numbers.get(key_of(stages))) is not None and campaigns[0].batches > 0:
            jobs.append((recipe, campaigns[0].start - stages[0].offset, campaigns[0].batches))
            left.subtract(campaigns)
    return jobs, list(left.elements())


def _completed(plant: Plant, given: list[Campaign]) -> list[Job]:
    """Each campaign that ends a chain becomes the recipe for which it lacks the fewest partners."""
    starts: dict[int, list[tuple[float, int]]] = defaultdict(list)
    for campaign in given:
        starts[plant.tables.process_index[campaign.process]].append((campaign.start, campaign.batches))
    for campaigns in starts.values():
        campaigns.sort()
    ending_in = defaultdict(list)
    for index, recipe in enumerate(plant.recipe_list):
        ending_in[recipe.stages[0].process].append(index)

    def partners(recipe: Recipe, end_start: float, batches: int) -> list[tuple[int, int]]:
        found = []
        for stage in recipe.stages[1:]:
            campaigns = starts.get(stage.process, [])
            start = end_start - recipe.stages[0].offset + stage.offset
            place = bisect_left(campaigns, (start - 2 * TOLERANCE, 0))
            if place < len(campaigns) and campaigns[place] <= (start + 2 * TOLERANCE, 0):
                found += [(stage.process, place)] if campaigns[place][1] == batches else []
        return found

    jobs, taken = [], set()
    for process, candidates in ending_in.items():
        for place, (start, batches) in enumerate(starts.get(process, [])):
            if batches < 1 or (process, place) in taken:
                continue
            matches = {index: partners(plant.recipe_list[index], start, batches) for index in candidates}
            best = min(candidates, key=lambda index: len(plant.recipe_list[index].stages) - len(matches[index]))
            taken.update(matches[best])
            jobs.append((best, start - plant.recipe_list[best].stages[0].offset, batches))
    return jobs
