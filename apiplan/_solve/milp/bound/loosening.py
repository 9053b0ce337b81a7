"""The bound knows no changeovers, storage limits or shelf lives, so it is proven for a plant without them.

Leaving a rule out admits more plans. It makes none dearer, with one exception: expiry ends the holding cost of a lot.
So a perishable product's holding cost is lowered until it is no more than its value over the time after any expiry.
"""

from dataclasses import replace

from apiplan._plant.plant import Plant


def loosened(plant: Plant) -> tuple[Plant, float]:
    """The plant without these rules, and an amount to take off its bound.

    A write-off can make stock negative until the period ends, and a lower holding cost would then be a higher cost.
    """
    if not (plant.has_changeovers or plant.has_limits):
        return plant, 0.0
    tables, products, allowance = plant.tables, [], 0.0
    for product, value, movements in zip(plant.instance.products, tables.value, tables.movements, strict=True):
        holding_cost = product.holding_cost
        if product.shelf_life is not None and product.shelf_life < tables.end:
            holding_cost = min(holding_cost, value * tables.length / (tables.end - product.shelf_life))
        allowance += (product.holding_cost - holding_cost) * sum(max(0.0, -quantity) for _, quantity in movements)
        products.append(replace(product, holding_cost=holding_cost, max_stock=None, shelf_life=None))
    return Plant(replace(plant.instance, products=products, changeovers=())), allowance
