"""The bound knows no changeovers, storage limits or shelf lives, so it is proven for a plant without them.

Leaving a rule out admits more plans. It makes none dearer, with one exception: expiry ends the holding cost of a lot.
So a perishable product's holding cost is lowered until it is no more than its value over the time after any expiry.
"""

from dataclasses import replace

import numpy as np

from apiplan._plant.plant import Plant


def loosened(plant: Plant) -> tuple[Plant, float]:
    """The plant without these rules, and an amount to take off its bound.

    A write-off can make stock negative until the period ends, and a lower holding cost would then be a higher cost.
    """
    if not (plant.has_changeovers or plant.has_limits):
        return plant, 0.0
    tables, products, allowance = plant.tables, [], 0.0
    longest = float(np.diff(tables.period_ends).max()) / tables.length
    for product, value, movements in zip(plant.instance.products, tables.value, tables.movements, strict=True):
        expiries = (product.shelf_life, *(lot.expires for lot in product.initial_lots))
        holding_cost, expiry = product.holding_cost, min((t for t in expiries if t is not None), default=tables.end)
        if expiry < tables.end:
            holding_cost = min(holding_cost, value * tables.length / (tables.end - expiry))
        written_off = sum(max(0.0, -quantity) for _, quantity in movements)
        allowance += (product.holding_cost - holding_cost) * written_off * longest
        lots = [replace(lot, expires=None) for lot in product.initial_lots]
        products.append(replace(product, holding_cost=holding_cost, max_stock=None, shelf_life=None, initial_lots=lots))
    return Plant(replace(plant.instance, products=products, changeovers=())), allowance
