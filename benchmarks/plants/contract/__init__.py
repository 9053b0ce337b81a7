"""Whole contract manufacturers, each with a plan from a plain dispatcher. All times are whole hours."""

from dataclasses import replace
from random import Random

from apiplan import Instance, Plan
from benchmarks.plants.contract.crews import crews
from benchmarks.plants.contract.dispatcher import Dispatcher
from benchmarks.plants.contract.market import Market
from benchmarks.plants.contract.recipes import Recipes
from benchmarks.plants.contract.site import Site
from benchmarks.plants.contract.stocks import Stocks
from benchmarks.plants.contract.workload import requests

FEWEST_MONTHS = 9


def contract_plant(
    seed: int, families: int | None = None, months: int | None = None, load: float | None = None
) -> tuple[Instance, Plan]:
    """An instance with every rule of a real plant, and a feasible plan for it that no search had a part in.

    `load` is the work that customers ask of the busiest group of units, in the dispatcher's lot sizes, as a share of
    its working time. What the dispatcher cannot fit may be given up. Unless they are given, the seed draws 5 to 25
    families, 12 to 30 months and a load of 0.35 to 1.3.
    """
    rng = Random(f"contract {seed}")
    drawn = round(5 * 5 ** rng.random()), rng.choice([12, 12, 18, 24, 30]), round(rng.uniform(0.35, 1.3), 2)
    families = drawn[0] if families is None else families
    months = drawn[1] if months is None else months
    load = drawn[2] if load is None else load
    if families < 1 or months < FEWEST_MONTHS or not 0 < load <= 3:
        raise ValueError(f"a contract plant needs a family, {FEWEST_MONTHS} months and a load above 0 and up to 3")
    site = Site(rng, families, months)
    recipes = Recipes(rng, site, families)
    wanted = requests(rng, site, recipes.families, load)
    plant = Instance(
        site.horizon,
        name=f"contract-{seed}",
        description=f"An invented contract manufacturer: {families} families, {months} months, a load of {load:g}",
        interest_rate=rng.choice([0.04, 0.06, 0.08, 0.12]),
        calendars=site.calendars,
        units=[replace(u, last_family=rng.choice(["", *(f.name for f in recipes.families)])) for u in site.units],
        shutdowns=site.shutdowns,
        resources=crews(rng, site, wanted, load),
        products=list(recipes.products.values()),
        processes=[process for family in recipes.families for step in family.steps for process in step],
        changeovers=recipes.changeovers(),
    )
    dispatcher, market = Dispatcher(rng, plant, recipes.perishable), Market(rng, site.horizon, recipes.families)
    for request in wanted:
        market.sell(request, dispatcher.make(request))
    stocks = Stocks(rng, plant, dispatcher)
    products = [stocks.limited(market.with_terms(product)) for product in plant.products]
    campaigns = [run.campaign for run in sorted(dispatcher.runs, key=lambda run: run.phases["campaign"])]
    instance = replace(plant, products=products, sales_orders=market.orders)
    return instance, Plan(campaigns, stocks.orders, market.shipments, market.lost_demand)
