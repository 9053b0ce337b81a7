"""Seeded small instances with every feature, and plans for them: feasible, arbitrary and damaged."""

import random
from dataclasses import replace

from apiplan import Campaign, Instance, Order, Plan
from benchmarks.plants.planting import Planting
from benchmarks.plants.random_recipes import RandomPlant

#: Just inside and just outside the tolerance of 1e-6. No sum of up to three of them lands on its edge.
NUDGES = (4.3e-7, -4.3e-7, 2.9e-6, -2.9e-6)


def random_instance(seed):
    """A plant of a few units and products. It has a feasible plan unless the seed ends in 9."""
    planting = _planting(seed)
    if _is_overloaded(seed):
        planting.plant.products[planting.plant.main_products[-1]]["demand"].append({"period": 1, "quantity": 400})
    return Instance.from_dict({"name": f"random-{seed}", **planting.instance})


def planted_plan(seed):
    """A feasible plan for `random_instance(seed)`, made without the solver. None where the seed ends in 9."""
    return None if _is_overloaded(seed) else Plan.from_dict(_planting(seed).plan)


def random_plan(instance, seed):
    """Campaigns and orders anywhere in the horizon. Such a plan is rarely feasible."""
    rng = random.Random(f"plan {seed}")
    campaigns = [_any_campaign(instance, rng) for _ in range(rng.randint(0, 8))]
    bought = [product for product in instance.products if product.purchase]
    orders = [_any_order(instance, product, rng) for product in bought for _ in range(rng.randint(0, 3))]
    return Plan(campaigns=campaigns, orders=orders)


def damaged(instance, plan, seed):
    """A copy of the plan with one to three changes, which may or may not break a rule."""
    rng = random.Random(f"damage {seed}")
    campaigns, orders = list(plan.campaigns), list(plan.orders)
    for _ in range(rng.choice([1, 1, 1, 2, 3])):
        if rng.random() < 0.25:
            _damage_orders(instance, orders, rng)
        else:
            _damage_campaigns(instance, campaigns, rng)
    return replace(plan, campaigns=campaigns, orders=orders)


def _is_overloaded(seed):
    return seed % 10 == 9


def _planting(seed):
    return Planting(RandomPlant(random.Random(f"instance {seed}")))


def _any_campaign(instance, rng):
    horizon, process = instance.horizon, rng.choice(instance.processes)
    period_end = rng.randint(0, horizon.periods) * horizon.period_length
    anywhere = rng.uniform(0, horizon.periods * horizon.period_length)
    lead = process.setup_time + rng.randint(0, 2) * process.batch_time
    start = rng.choice([anywhere, round(anywhere), period_end, period_end - lead])
    return Campaign(process=process.id, start=start, batches=rng.randint(1, 6))


def _any_order(instance, product, rng):
    return Order(product=product.id, period=rng.randint(1, instance.horizon.periods), quantity=rng.randint(1, 20))


def _damage_campaigns(instance, campaigns, rng):
    kind = rng.choice(["move", "move", "move", "nudge", "nudge", "resize", "resize", "drop", "double", "add"])
    if kind == "add" or not campaigns:
        campaigns.append(_any_campaign(instance, rng))
        return
    index = rng.randrange(len(campaigns))
    campaign = campaigns[index]
    if kind == "drop":
        del campaigns[index]
    elif kind == "resize":
        count = campaign.batches
        campaigns[index] = replace(campaign, batches=rng.choice([count - 1, count + 1, count + 1, 2 * count, 0, -2]))
    elif kind == "nudge":
        campaigns[index] = replace(campaign, start=campaign.start + rng.choice(NUDGES))
    elif kind == "move":
        campaigns[index] = replace(campaign, start=_other_start(instance, campaign, campaigns, rng))
    else:
        start = rng.choice([campaign.start, _other_start(instance, campaign, campaigns, rng)])
        campaigns.append(replace(campaign, start=start))


def _other_start(instance, campaign, campaigns, rng):
    """A start that is shifted, negative, or puts the campaign right against something else."""
    processes = {process.id: process for process in instance.processes}

    def duration(of):
        process = processes[of.process]
        return process.setup_time + of.batches * process.batch_time + process.cleaning_time

    length, other = instance.horizon.period_length, rng.choice(campaigns)
    edges = [0, instance.horizon.periods * length - duration(campaign)]
    edges += [other.start + duration(other), other.start - duration(campaign)]
    edges.append(round(campaign.start / length) * length - processes[campaign.process].setup_time)
    if instance.shutdowns:
        shutdown = rng.choice(instance.shutdowns)
        edges += [shutdown.start, shutdown.end, shutdown.start - duration(campaign)]
    if rng.random() < 0.5:
        return rng.choice(edges) + rng.choice([0, *NUDGES])
    shifts = [1, -1, length, -length, rng.uniform(-2, 2) * length, -campaign.start - 1]
    return campaign.start + rng.choice(shifts)


def _damage_orders(instance, orders, rng):
    kind = rng.choice(["add", "drop", "double", "period", "quantity", "quantity", "limit"])
    if kind == "add" or not orders:
        orders.append(_any_order(instance, rng.choice(instance.products), rng))
        return
    index = rng.randrange(len(orders))
    order = orders[index]
    terms = next(product.purchase for product in instance.products if product.id == order.product)
    if kind == "drop":
        del orders[index]
    elif kind == "double":
        orders.append(replace(order, quantity=rng.choice([order.quantity, 0])))
    elif kind == "period":
        periods = [order.period - 1, order.period + 1, 0, -1, instance.horizon.periods, instance.horizon.periods + 1]
        orders[index] = replace(order, period=rng.choice([*periods, terms.lead_periods if terms else 1]))
    elif kind == "limit" and terms:
        limit = rng.choice([terms.min_quantity, terms.max_quantity or terms.min_quantity])
        orders[index] = replace(order, quantity=limit + rng.choice(NUDGES))
    else:
        size = order.quantity
        orders[index] = replace(order, quantity=rng.choice([0, -size, size / 2, 3 * size, size + rng.choice(NUDGES)]))
