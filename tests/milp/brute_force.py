"""The tiniest instances, in whole numbers, and their optimum by trying every plan."""

import math
import random
from itertools import combinations, product

import apiplan
from apiplan import Campaign, Instance, Order, Plan

SHAPES = ("one unit", "two units", "rivals", "zero-wait", "recycling", "raw material")
PERIODS, LENGTH = 3, 2
#: A batch that starts this long after a period's end leaves that period's stock alone.
JUST_AFTER = 1e-5


def tiniest_case(seed):
    """An instance and its campaign limits."""
    rng, shape = random.Random(f"tiniest {seed}"), SHAPES[seed % len(SHAPES)]
    middle, final = _product(rng, "M", sold=rng.random() < 0.5), _product(rng, "F", sold=True)
    first, second = _process(rng, "first", "U", {}, {"M": 2}), _process(rng, "second", "V", {"M": 1}, {"F": 2})
    processes, limits = [first, second], {"first": 1, "second": 1}
    if shape == "one unit":
        second["units"] = ["U"]
        limits[rng.choice(["first", "second"])] = 2
    elif shape == "rivals":
        processes.append(_process(rng, "rival", "W", {"M": 2}, {"F": 3}) | {"max_batches": 1})
        limits["rival"] = 1
    elif shape == "zero-wait":
        middle = {"id": "M", "zero_wait": True}
        second |= {"inputs": first["outputs"], "batch_time": first["batch_time"]}
    elif shape == "recycling":
        second["inputs"][0]["quantity"] = 2
        second["outputs"].append({"product": "M", "quantity": 1})
    elif shape == "raw material":
        middle["purchase"] = {"price": 3, "lead_periods": rng.randint(0, 1), "min_quantity": 2, "max_quantity": 3}
        del middle["qc_time"], middle["stock_value"], limits["first"]
        processes = [second]
    down = rng.randint(0, 8)
    plant = {
        "horizon": {"periods": PERIODS, "period_length": LENGTH, "periods_per_year": 12},
        "interest_rate": rng.choice([0, 0.6]),
        "units": [{"id": unit} for unit in "UVW"],
        "shutdowns": [{"start": down, "end": down + 1, "units": [rng.choice("UV")]}],
        "products": [middle, final],
        "processes": processes,
    }
    return Instance.from_dict(plant), limits


def cheapest(instance, limits):
    """With whole numbers for data, some optimum has whole orders, and starts on or just after whole times."""
    choices = [_campaigns(process, limits[process.id]) for process in instance.processes]
    best = math.inf
    for *groups, orders in product(*choices, _orders(instance.products[0])):
        evaluation = apiplan.evaluate(instance, Plan([campaign for group in groups for campaign in group], orders))
        if evaluation.feasible:
            best = min(best, evaluation.total_cost)
    return best


def _campaigns(process, limit):
    def end(campaign):
        return campaign.start + process.setup_time + campaign.batches * process.batch_time + process.cleaning_time

    starts = [whole + nudge for whole in range(PERIODS * LENGTH) for nudge in (0, JUST_AFTER)]
    sizes = range(1, process.max_batches + 1)
    single = [
        c for start in starts for size in sizes if end(c := Campaign(process.id, start, size)) <= PERIODS * LENGTH
    ]
    pairs = [(one, other) for one, other in combinations(single, 2) if limit > 1 and end(one) <= other.start + 1e-9]
    return [(), *((campaign,) for campaign in single), *pairs]


def _orders(material):
    periods = range(material.purchase.lead_periods + 1, PERIODS + 1) if material.purchase else ()
    choices = product(*([Order(material.id, period, size) for size in (0, 2, 3)] for period in periods))
    return list(choices)


def _product(rng, name, sold):
    times = rng.sample(range(PERIODS * LENGTH + 1), rng.choice([0, 0, 1, 2]))
    return {
        "id": name,
        "initial_stock": rng.randint(0, 3),
        "qc_time": rng.choice([0, 0, 1]),
        "stock_value": rng.randint(0, 6),
        "holding_cost": rng.choice([0, 1, 2]),
        "demand": [{"period": k, "quantity": rng.randint(1, 3)} for k in rng.sample([1, 2, 3], 2 * sold)],
        "adjustments": [{"time": time, "quantity": rng.choice([-2, -1, 1])} for time in times],
        "backlog": {"max_periods": rng.choice([0, 1, 2, 2]), "cost": rng.randint(0, 9), "penalty": rng.randint(0, 9)},
        "safety_stock": {
            "levels": [{"period": 1, "quantity": rng.choice([0, 2, 4])}],
            "tiers": [{"up_to": 0.5, "penalty": 6}, {"up_to": 1, "cost": rng.randint(0, 6)}],
        },
    }


def _process(rng, name, unit, inputs, outputs):
    return {
        "id": name,
        "units": [unit],
        "setup_time": rng.randint(0, 1),
        "batch_time": rng.choice([1, 1, 2]),
        "cleaning_time": rng.choice([0, 0, 1]),
        "max_batches": rng.randint(2, 3),
        **{f"{step}_cost": rng.randint(0, 4) for step in ("setup", "batch", "cleaning")},
        "inputs": [{"product": product, "quantity": size} for product, size in inputs.items()],
        "outputs": [{"product": product, "quantity": size} for product, size in outputs.items()],
    }
