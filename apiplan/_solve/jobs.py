"""Converts between a plan's campaigns and the jobs that the heuristics work on."""

from bisect import bisect_left
from collections import defaultdict

from apiplan._model import Campaign, Order, Plan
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
    return Plan(
        campaigns=[Campaign(processes[process].id, start, batches) for start, process, batches in campaigns],
        orders=[Order(products[product].id, period, _tidy(quantity)) for product, period, quantity in orders],
    )


def _tidy(value: float) -> float:
    """Drops the noise that sums leave in the last digits, which is far below every tolerance."""
    rounded = round(value, 6)
    return rounded if abs(rounded - value) < TOLERANCE / 100 else value


def jobs_of(plant: Plant, plan: Plan) -> Jobs:
    """The jobs in a plan, which may break any rule. A campaign that lacks its zero-wait partners gets new ones."""
    starts: dict[int, list[tuple[float, int]]] = defaultdict(list)
    for campaign in plan.campaigns:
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
    return tuple(sorted(jobs, key=lambda job: job[1]))
