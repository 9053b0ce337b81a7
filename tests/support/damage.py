"""Damages what a plan says about pools and sales, besides its campaigns and orders."""

import random
from dataclasses import replace

from apiplan import LostDemand, Shipment
from tests.support.random_cases import NUDGES, damaged


def damaged_anywhere(instance, plan, seed):
    """A copy of the plan with a few changes, which may or may not break a rule."""
    rng = random.Random(f"anywhere {seed}")
    if rng.random() < 0.4:
        return damaged(instance, plan, seed)
    key, change = rng.choice([("campaigns", _choose_anew), ("shipments", _ship_anew), ("lost_demand", _give_up_anew)])
    rows = list(getattr(plan, key))
    taken = rows.pop(rng.randrange(len(rows))) if rows else None
    return replace(plan, **{key: rows + change(instance, taken, rng)})


def _choose_anew(instance, campaign, rng):
    units = [unit.id for unit in instance.units]
    count = max(0, len(campaign.chosen_units) + rng.choice([0, 0, 0, 0, -1, 1]))
    return [replace(campaign, chosen_units=rng.choices(units, k=count))]


def _ship_anew(instance, shipment, rng):
    if shipment is None:
        return []
    other = rng.choice(instance.sales_orders)
    moved = replace(shipment, time=shipment.time + rng.choice([*NUDGES, -3, 3, 20]))
    return rng.choice([[], [moved], [moved], [moved, shipment], [shipment, Shipment(other.id, other.due)]])


def _give_up_anew(instance, row, rng):
    product = rng.choice([product for product in instance.products if product.backlog])
    period, quantity = rng.choice([(row.period, row.quantity) for row in product.demand] or [(1, 1)])
    more = LostDemand(product.id, period, quantity * rng.choice([0, 0.5, 1, 1.1]))
    return [row] * (row is not None and rng.random() < 0.7) + [more] * (rng.random() < 0.8)
