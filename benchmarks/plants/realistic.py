"""Plants of any size that look like the industrial examples."""

import math
from dataclasses import replace
from random import Random

from apiplan import Horizon, Instance, Order, Plan, Product, Shutdown
from benchmarks.plants.ledger import Ledger
from benchmarks.plants.purchasing import supplied
from benchmarks.plants.realistic_market import demand_shape, with_terms
from benchmarks.plants.realistic_recipes import PERIOD, Recipes
from benchmarks.plants.realistic_witness import Witness

FEWEST_PERIODS = 12
#: How near the witness has to come to the load that was drawn for it.
_LOAD_TOLERANCE = 0.04


def realistic_plant(seed: int, families: int = 12, periods: int = 72) -> tuple[Instance, Plan]:
    """An instance with monthly periods and a unit per product family (four at least), and a feasible plan for it.

    That plan is a simple one and far from the cheapest. It occupies its busiest unit for 60 to 90 % of working time.
    """
    if families < 1:
        raise ValueError(f"a realistic plant needs at least 1 family, not {families}")
    if periods < FEWEST_PERIODS:
        raise ValueError(f"a realistic plant needs at least {FEWEST_PERIODS} periods, not {periods}")
    rng = Random(f"realistic {seed}")
    horizon = Horizon(periods, PERIOD, periods_per_year=12, safety_stock_check_every=rng.choice([1, 1, 1, 3]))
    year_ends = range(12 * PERIOD, periods * PERIOD + 1, 12 * PERIOD)
    shutdowns = [Shutdown(end - rng.choice([2, 3]) * PERIOD // 4, end) for end in year_ends]
    interest_rate, holding_rate = rng.choice([(0.1, 0), (0.06, 0), (0, 0.15), (0.08, 0.05)])
    recipes, demand, witness = _loaded_plant(rng, families, horizon, shutdowns)

    ledger = Ledger(recipes.products)
    for run in witness.runs:
        ledger.book(run)
    products: list[Product] = []
    orders: list[Order] = []
    for product in with_terms(rng, recipes, demand).values():
        if not product.zero_wait:
            product = replace(product, holding_cost=round(recipes.value(product.id) * holding_rate / 12, 4))
        if product.purchase:
            product, bought = supplied(rng, product, ledger.needs(product.id, horizon), rng.uniform(0.8, 3))
            orders += bought
        elif not product.zero_wait:
            product = _stocked(rng, product, ledger, horizon)
        products.append(product)
    instance = Instance(
        horizon,
        name=f"realistic-{families}x{periods}-{seed}",
        description="Generated, with the proportions of the industrial examples.",
        interest_rate=interest_rate,
        units=recipes.units,
        shutdowns=shutdowns,
        products=products,
        processes=recipes.processes,
    )
    return instance, Plan([run.campaign() for run in sorted(witness.runs, key=lambda run: run.start)], orders)


def _loaded_plant(
    rng: Random, families: int, horizon: Horizon, shutdowns: list[Shutdown]
) -> tuple[Recipes, dict[str, dict[int, float]], Witness]:
    """Recipes, demand scaled until the bottleneck has a drawn load, and the schedule that gives it that load."""
    while True:
        target = rng.uniform(0.6 + _LOAD_TOLERANCE, 0.9 - _LOAD_TOLERANCE)
        recipes = Recipes(rng, families, horizon.periods)
        usual = {
            name: {k: rate * share for k, share in demand_shape(rng, horizon.periods, family.high_volume).items()}
            for family in recipes.families
            for name, rate in family.sales.items()
        }
        volume = 1.0
        for _ in range(6):
            demand = {name: {k: round(volume * size, 1) for k, size in rows.items()} for name, rows in usual.items()}
            witness = Witness(recipes, horizon, shutdowns, demand)
            if abs(witness.load - target) < _LOAD_TOLERANCE:
                return recipes, demand, witness
            volume *= (target / max(witness.load, 0.3)) ** 1.2


def _stocked(rng: Random, product: Product, ledger: Ledger, horizon: Horizon) -> Product:
    """A made product with adjustments, and initial stock that lasts until the witness supplies it."""
    typical = max(map(abs, ledger.movements[product.id].values()), default=0)
    adjustments = []
    if typical and rng.random() < 0.1:
        adjustments.append((rng.randint(1, 2 * PERIOD), rng.randint(1, 4) * typical))
    if typical and rng.random() < 0.05:
        adjustments.append((rng.randint(1, round(horizon.end / 2)), -round(rng.uniform(0.2, 1) * typical)))
    due = [(row.period * PERIOD, -row.quantity) for row in product.demand if row.period <= horizon.periods]
    stock = ledger.shortage(product.id, [*due, *adjustments])
    cover = product.safety_stock.cover_periods if product.safety_stock else 0
    stock += rng.uniform(0.2, 0.8) * sum(row.quantity for row in product.demand if row.period <= cover)
    if rng.random() < 0.25:
        stock += rng.uniform(0, 3) * typical
    return replace(product, initial_stock=math.ceil(stock), adjustments=adjustments)
