"""Converts between a plan's campaigns and the jobs that the heuristics work on."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from apiplan._model import Campaign, InputError, LostDemand, Order, Plan, Shipment
from apiplan._model.faults import quote
from apiplan._model.limits import MAX_NUMBER, TOLERANCE
from apiplan._plant.chains import Links, Stages, key_of
from apiplan._plant.choices import first_choice, units_of
from apiplan._plant.plant import Plant
from apiplan._plant.recipes import Recipe, choice_in, chosen_units

Job = tuple[int, float, int, int]  # recipe, start, batches, choice of units
Jobs = tuple[Job, ...]
Orders = list[tuple[int, int, float]]  # product, period, quantity
Shipments = list[tuple[int, float]]  # sales order, time


def plan_of(plant: Plant, jobs: Jobs, orders: Orders, sales: tuple[Shipments, Orders] | None = None) -> Plan:
    """`sales` are the shipments and the demand that is given up."""
    instance, (shipments, lost) = plant.instance, sales or ((), ())
    if any(quantity > MAX_NUMBER for _, _, quantity in orders):
        orders = _split(plant, orders)
    return Plan(
        campaigns=[
            Campaign(instance.processes[process].id, start, batches, chosen_units=units)
            for start, process, batches, units in sorted(row for job in jobs for row in _campaigns_of(plant, job))
        ],
        orders=[Order(instance.products[product].id, period, _tidy(quantity)) for product, period, quantity in orders],
        shipments=[Shipment(instance.sales_orders[order].id, _tidy(time)) for order, time in shipments],
        lost_demand=[LostDemand(instance.products[row].id, period, _tidy(quantity)) for row, period, quantity in lost],
    )


def _campaigns_of(plant: Plant, job: Job) -> Iterator[tuple[float, int, int, list[str]]]:
    """The start, the process, the batches and the chosen units of each stage."""
    recipe, start, batches, choice = job
    stages, pattern = plant.recipe_list[recipe]
    open_units = iter(units_of(pattern, choice))
    for stage in stages:
        units = [plant.instance.units[next(open_units) if unit is None else unit].id for unit in stage.chosen]
        clock = plant.patterns[stage.process].clock_in_chain(plant.tables) if stage.offset else None
        yield _tidy(clock.after(start, stage.offset) if clock else start), stage.process, batches, units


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
    jobs += _broken_chains(plant, others)
    return tuple(sorted(jobs, key=lambda job: (job[1], plant.recipe_list[job[0]].stages[0].process)))


def _job_of(plant: Plant, recipe: int, stages: Stages, campaigns: Sequence[Campaign]) -> Job | None:
    """None if the recipe cannot have their units. Where those break the rule, it has its first choice."""
    chosen, record = chosen_units(plant.tables, stages, campaigns), plant.recipe_list[recipe]
    choice = first_choice(record.pattern) if chosen is None else choice_in(record, stages, chosen)
    start = min(zip((stage.offset for stage in stages), (campaign.start for campaign in campaigns), strict=True))[1]
    return None if choice is None else (recipe, start, campaigns[0].batches, choice)


def _whole_chains(plant: Plant, plan: Plan) -> tuple[list[Job], list[Campaign]]:
    """The jobs of the zero-wait chains that lack nothing, and the other campaigns."""
    chains, numbers = Links(plant.tables, plant.patterns).chains_in(plan.campaigns), defaultdict(list)
    for index, recipe in enumerate(plant.recipe_list if chains else ()):
        numbers[key_of(recipe.stages)].append(index)
    jobs, left = [], Counter(plan.campaigns)
    for stages, campaigns in chains:
        job = next(
            filter(None, (_job_of(plant, recipe, stages, campaigns) for recipe in numbers[key_of(stages)])), None
        )
        if job is not None and campaigns[0].batches > 0:
            jobs.append(job)
            left.subtract(campaigns)
    return jobs, list(left.elements())


def _broken_chains(plant: Plant, given: list[Campaign]) -> list[Job]:
    """Each campaign that ends a chain becomes the recipe for which it lacks the fewest partners."""
    by_process: dict[int, list[Campaign]] = defaultdict(list)
    for campaign in sorted(given, key=lambda campaign: (campaign.start, campaign.batches)):
        by_process[plant.tables.process_index[campaign.process]].append(campaign)
    starts = {process: [(c.start, c.batches) for c in campaigns] for process, campaigns in by_process.items()}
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
            stages, pattern = plant.recipe_list[best]
            job = _job_of(plant, best, stages, [by_process[process][place]]) if len(stages) == 1 else None
            jobs.append(job or (best, start - stages[0].offset, batches, first_choice(pattern)))
    return jobs
