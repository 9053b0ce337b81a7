"""Plants whose demand is all that a schedule without idle time can deliver, as early as it can."""

import math
from dataclasses import replace
from random import Random

from apiplan import Horizon, Instance, Order, Plan, Product, Shutdown
from benchmarks.plants.purchasing import supplied
from benchmarks.plants.tight_packing import Packing
from benchmarks.plants.tight_recipes import TightRecipes

FEWEST_CAMPAIGNS = 25
#: Hours that a campaign of the drawn recipes takes on average.
_CAMPAIGN_HOURS = 60


def tight_plant(seed: int, campaigns: int = 50) -> tuple[Instance, Plan]:
    """An instance, and the feasible plan that it was derived from, which has `campaigns` campaigns to within 10 %.

    In that plan unit U1, and for two seeds in three every unit, is busy whenever the plant is not shut down. Whatever
    is made and not used up is due at the first period end at which it can be spared, and may not be late. Initial
    stock of made products is the least that the plan needs. Other plans may still be feasible.
    """
    if campaigns < FEWEST_CAMPAIGNS:
        raise ValueError(f"a tight plant needs at least {FEWEST_CAMPAIGNS} campaigns, not {campaigns}")
    rng = Random(f"tight {seed}")
    one_bottleneck = seed % 3 == 2
    period_length = round(_CAMPAIGN_HOURS * rng.choice([0.25, 0.5, 1, 1, 2, 3]))
    breaks = rng.choice([0, 0, 1, 2]) if campaigns >= 30 else 0
    while True:
        recipes = TightRecipes(rng, campaigns, one_bottleneck)
        hours = _CAMPAIGN_HOURS * campaigns / len(recipes.units)
        for _ in range(3):
            stretches = _stretches(rng, hours, breaks)
            packing = Packing(rng, recipes, max(end - start for start, end in stretches))
            if not all(packing.pack(start, end) for start, end in stretches):
                break
            if abs(len(packing.runs) - campaigns) <= campaigns / 10 and _is_varied(recipes, packing):
                name = f"tight-{campaigns}-{seed}"
                return _derive(rng, name, recipes, packing, stretches, min(period_length, round(hours / 6)))
            hours *= campaigns / len(packing.runs)


def _stretches(rng: Random, hours: float, breaks: int) -> list[tuple[int, int]]:
    """Spans of working time, `hours` in all, with a shutdown between each two."""
    shares = [rng.uniform(1, 2) for _ in range(breaks + 1)]
    stretches, start = [], 0
    for share in shares:
        end = start + math.ceil(hours * share / sum(shares))
        stretches.append((start, end))
        start = end + rng.randint(12, 72)
    return stretches


def _is_varied(recipes: TightRecipes, packing: Packing) -> bool:
    """Whether a zero-wait pair, a process on two units and a later stage of a chain all run."""
    used = [run.process for run in packing.runs]
    return (
        any(recipes.products[process.outputs[0].product].zero_wait for process in used)
        and any(len(process.units) > 1 for process in used)
        and any(process.inputs[0].product in recipes.depth for process in used)
    )


def _derive(
    rng: Random, name: str, recipes: TightRecipes, packing: Packing, stretches: list[tuple[int, int]], length: int
) -> tuple[Instance, Plan]:
    ledger = packing.ledger
    last_release = max(time for movements in ledger.movements.values() for time in movements)
    periods = math.ceil(max(last_release, stretches[-1][1]) / length)
    horizon = Horizon(periods, length, periods_per_year=8760 / length)
    restarts = [*(start for start, _ in stretches[1:]), horizon.end]
    shutdowns = [Shutdown(end, restart) for (_, end), restart in zip(stretches, restarts, strict=True) if end < restart]
    products: list[Product] = []
    orders: list[Order] = []
    for product in recipes.products.values():
        if product.purchase:
            product, bought = supplied(rng, product, ledger.needs(product.id, horizon), rng.uniform(0.6, 1))
            orders += bought
        elif not product.zero_wait:
            stock = ledger.shortage(product.id)
            product = replace(product, initial_stock=stock, demand=ledger.surplus(product.id, stock, horizon))
        products.append(product)
    instance = Instance(
        horizon,
        name=name,
        description="Generated: demand and deadlines are derived from a schedule without slack.",
        interest_rate=0.1,
        units=recipes.units,
        shutdowns=shutdowns,
        products=products,
        processes=recipes.processes,
    )
    return instance, Plan([run.campaign() for run in sorted(packing.runs, key=lambda run: run.start)], orders)
