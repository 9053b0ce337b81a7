"""Makes the rules of an instance as strict as a given plan can bear."""

import itertools
import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from random import Random

from apiplan import Changeover, Instance, PeriodQuantity, Plan, Process, Product, Shutdown, evaluate
from benchmarks.plants.routes import Run

FAMILIES = "abc"
#: Shelf lives and storage limits come within this of the least that the plan needs.
STEP = 0.25


def tightened(rng: Random, instance: Instance, plan: Plan) -> Instance:
    """Each rule is drawn for some of the processes, units or products. The plan is feasible, and stays so."""
    processes = {process.id: process for process in instance.processes}
    runs = [Run(processes[each.process], each.start, each.batches) for each in plan.campaigns]
    narrowed = {name: _narrowed(rng, process, runs) for name, process in processes.items()}
    runs = sorted((run._replace(process=narrowed[run.process.id]) for run in runs), key=lambda run: run.start)
    queues = {unit.id: [run for run in runs if unit.id in run.process.units] for unit in instance.units}
    changeovers = _changeovers(rng, queues) if rng.random() < 0.6 else []
    families = {process.family for process in narrowed.values()}
    instance = replace(
        instance,
        processes=list(narrowed.values()),
        changeovers=[row for row in changeovers if {row.from_family, row.to_family} <= families],
        shutdowns=[*instance.shutdowns, *_shutdowns(rng, queues)],
    )
    chances = {_sell_surplus: 0.7, _limit_orders: 0.7, _limit_shelf_life: 0.45, _limit_storage: 0.35}
    for index, (tighten, chance) in itertools.product(range(len(instance.products)), chances.items()):
        if not instance.products[index].zero_wait and rng.random() < chance:
            instance = tighten(instance, plan, index)
    return instance


def _narrowed(rng: Random, process: Process, runs: list[Run]) -> Process:
    """With a family, and perhaps valid only while the plan runs it and in the sizes that the plan has."""
    own = [run for run in runs if run.process is process]
    process = replace(process, family=rng.choice(FAMILIES))
    if own and rng.random() < 0.2:
        process = replace(process, valid_from=max(0, min(run.start for run in own)))
    if own and rng.random() < 0.2:
        process = replace(process, valid_until=max(run.end for run in own))
    if own and rng.random() < 0.3:
        process = replace(process, min_batches=min(run.batches for run in own))
    if own and rng.random() < 0.3:
        process = replace(process, max_batches=max(run.batches for run in own))
    return process


def _changeovers(rng: Random, queues: dict[str, list[Run]]) -> list[Changeover]:
    """A changeover that the plan makes takes no longer than the shortest gap that the plan leaves for it."""
    rows = []
    for pair in itertools.permutations(FAMILIES, 2):
        for units in [()] if rng.random() < 0.6 else [(unit,) for unit in queues if rng.random() < 0.5]:
            gaps = [
                max(0, second.start - first.end)
                for unit in units or queues
                for first, second in itertools.pairwise(queues[unit])
                if (first.process.family, second.process.family) == pair
            ]
            time = min([rng.choice([1, 2, 7]), *gaps])
            rows.append(Changeover(*pair, units=units, time=time, cost=rng.choice([0, 3, 40])))
    return rows


def _shutdowns(rng: Random, queues: dict[str, list[Run]]) -> list[Shutdown]:
    """Some of the gaps between two campaigns on a unit, in full."""
    return [
        Shutdown(first.end, second.start, [unit])
        for unit, queue in queues.items()
        for first, second in itertools.pairwise(queue)
        if second.start - first.end >= 1 and rng.random() < 0.25
    ]


def _sell_surplus(instance: Instance, plan: Plan, index: int) -> Instance:
    """What the plan leaves over of a made product is due at the first period end at which it can be spared."""
    product, left = instance.products[index], float(evaluate(instance, plan).stock[index, -1])
    if product.purchase or left < STEP:
        return instance
    return _first_feasible(
        instance,
        plan,
        index,
        range(1, instance.horizon.periods + 1),
        lambda period: replace(product, demand=[*product.demand, PeriodQuantity(period, round(left, 9))]),
    )


def _limit_orders(instance: Instance, plan: Plan, index: int) -> Instance:
    """No order may be smaller, larger or earlier than all of the plan's."""
    product = instance.products[index]
    orders = [order for order in plan.orders if order.product == product.id]
    if not (product.purchase and orders):
        return instance
    sizes, first = [order.quantity for order in orders], min(order.period for order in orders)
    terms = replace(product.purchase, min_quantity=min(sizes), max_quantity=max(sizes), lead_periods=first - 1)
    return _with(instance, index, replace(product, purchase=terms))


def _limit_shelf_life(instance: Instance, plan: Plan, index: int) -> Instance:
    product = instance.products[index]
    steps = range(1, math.ceil(instance.horizon.end / STEP))
    return _first_feasible(
        instance, plan, index, steps, lambda count: replace(product, shelf_life=product.qc_time + count * STEP)
    )


def _limit_storage(instance: Instance, plan: Plan, index: int) -> Instance:
    product = instance.products[index]
    return _first_feasible(instance, plan, index, range(1024), lambda count: replace(product, max_stock=count * STEP))


def _first_feasible(
    instance: Instance, plan: Plan, index: int, steps: range, variant: Callable[[int], Product]
) -> Instance:
    """With the first of ever milder variants of a product that the plan can bear. Unchanged if there is none."""
    first = bisect_left(steps, True, key=lambda step: evaluate(_with(instance, index, variant(step)), plan).feasible)
    return _with(instance, index, variant(steps[first])) if first < len(steps) else instance


def _with(instance: Instance, index: int, product: Product) -> Instance:
    return replace(instance, products=[*instance.products[:index], product, *instance.products[index + 1 :]])
