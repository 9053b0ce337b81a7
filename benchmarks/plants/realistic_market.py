"""Demand over time, and the terms on which a realistic plant holds stock and delivers."""

import math
from dataclasses import replace
from random import Random

from apiplan import Backlog, Product, SafetyStock, Tier
from benchmarks.plants.realistic_recipes import Recipes

#: Periods of demand beyond the horizon, for safety-stock cover to read.
FORECAST = 12


def demand_shape(rng: Random, periods: int, high_volume: bool) -> dict[int, float]:
    """Demand by period as a multiple of its usual rate: steady, ramping up from a launch, fading or lumpy."""
    every = range(1, periods + FORECAST + 1)
    shape = rng.choice(["steady", "steady", "ramp", "fade"] + ([] if high_volume else ["lumpy", "lumpy"]))
    if shape == "ramp":
        launch, floor = rng.randint(0, periods // 3), 0.6 if high_volume else 0.2
        return {k: min(1.3, floor + 2 * (k - launch) / periods) for k in every if k > launch}
    if shape == "fade":
        fall = rng.uniform(0.5, 1.5)
        return {k: 1.3 * math.exp(-fall * k / periods) for k in every}
    if shape == "lumpy":
        gap = rng.randint(2, 6)
        return {k: gap * rng.uniform(0.5, 1.5) for k in every[rng.randrange(gap) :: gap]}
    return dict.fromkeys(every, 1.0)


def with_terms(rng: Random, recipes: Recipes, demand: dict[str, dict[int, float]]) -> dict[str, Product]:
    """The products with their demand, backlog and safety stock."""
    products = dict(recipes.products)
    for family in recipes.families:
        final = family.chain[-1]
        cover = 3 if family.high_volume else rng.choice([6, FORECAST])
        for name in family.sales:
            late = round(recipes.value(name) * (10 if family.high_volume else 10 ** rng.uniform(1.3, 3)))
            paid = rng.choice([0, 0, 0.1])
            backlog = Backlog(rng.choice([1, 1, 1, 2]), cost=paid * late, penalty=(1 - paid) * late)
            safety = SafetyStock(cover_periods=cover, tiers=_tiers(late / 10))
            products[name] = replace(
                products[name],
                demand=demand[name],
                backlog=backlog if rng.random() < 0.9 else None,
                safety_stock=safety if rng.random() < 0.8 else None,
            )
        for name in family.stock_items:
            level = rng.randint(3, 8) * recipes.sources[name][0][-1].outputs[0].quantity
            safety = SafetyStock(levels={rng.randint(4, 12): level}, tiers=_tiers(5 * recipes.value(name)))
            products[name] = replace(products[name], safety_stock=safety)
        upstream = rng.choice([recipes.sources[family.chain[0]][0][0].inputs[0].product, *family.chain[:-1]])
        if upstream not in family.sales and rng.random() < 0.3:
            covers = {final: round(rng.uniform(0.8, 1.5), 2)}
            safety = SafetyStock(cover_periods=cover, covers=covers, tiers=_tiers(5 * recipes.value(upstream)))
            products[upstream] = replace(products[upstream], safety_stock=safety)
    return products


def _tiers(penalty: float) -> list[Tier]:
    return [Tier(share, penalty=round(penalty / 10**tier, 3)) for tier, share in enumerate([0.5, 0.8, 1])]
