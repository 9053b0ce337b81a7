"""Small random plants that mix all rules, each drawn tight around a feasible plan."""

from random import Random

from apiplan import Instance, Plan
from benchmarks.plants.planting import Planting
from benchmarks.plants.random_recipes import RandomPlant
from benchmarks.plants.tightening import tightened

PROCESSES = range(3, 11)
FEWEST_CAMPAIGNS = 4


def planted_plant(seed: int) -> tuple[Instance, Plan]:
    """An instance of 3 to 10 processes, and a feasible plan for it that no search had a part in.

    Stock that is left over is worth little, so that a search cannot beat that plan just by making more.
    """
    rng = Random(f"planted {seed}")
    while True:
        plant = RandomPlant(rng)
        if len(plant.processes) not in PROCESSES:
            continue
        for product in plant.products.values():
            if not (product.get("zero_wait") or "purchase" in product):
                product["stock_value"] = rng.choice([0, 0, 0, 1])
        planting = Planting(plant, further_lots=5, stretches=(1, 1, 1.2))
        plan = Plan.from_dict(planting.plan)
        if len(plan.campaigns) >= FEWEST_CAMPAIGNS:
            return tightened(rng, Instance.from_dict({"name": f"planted-{seed}", **planting.instance}), plan), plan
