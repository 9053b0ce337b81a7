"""What a plan has committed to, as the terms of an instance. The ordinary search then cannot harm it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from apiplan._model import Adjustment, Evaluation, Instance, Plan, Product, SafetyStock, SalesOrder, Shipment, Tier
from apiplan._model.limits import MAX_NUMBER, TOLERANCE
from apiplan._plant.tables import Floats, Tables

#: The time after which a backlog is owed again. Nothing that is planned can tell it from none.
INSTANT = 10 * TOLERANCE
#: A change is priced so that it saves no other cost. Safety stock counts so many times, so that refilling it can pay.
SAFETY_WEIGHT = 10


def committed(tables: Tables, plan: Plan, evaluation: Evaluation, now: float) -> tuple[Instance, Plan]:
    """An instance whose feasible plans serve everyone as well as this one, and this one as a plan for it.

    Each shipment is a firm sales order at its time, named by its number. What the plan gives up is not asked for, and
    no more safety stock than it keeps. So there is no gain in serving anything better, and lateness is no fault.
    """
    instance = tables.instance
    orders = {order.id: order for order in instance.sales_orders}
    lost: dict[str, Floats] = {product.id: np.zeros(tables.periods) for product in instance.products}
    for row in plan.lost_demand:
        lost[row.product][row.period - 1] += row.quantity
    products = [
        _served_as_before(tables, product, lost[product.id], stock, now)
        for product, stock in zip(instance.products, evaluation.stock, strict=True)
    ]
    shipped = [(orders[row.sales_order], row.time) for row in plan.shipments]
    firm = [SalesOrder(str(n), row.product, row.quantity, time, latest=time) for n, (row, time) in enumerate(shipped)]
    shipments = [Shipment(order.id, order.due) for order in firm]
    return replace(instance, products=products, sales_orders=firm), Plan(plan.campaigns, plan.orders, shipments)


def _served_as_before(tables: Tables, product: Product, lost: Floats, stock: Floats, now: float) -> Product:
    if not (product.demand or product.safety_stock or stock.min() < 0):
        return product
    row, safety_stock = tables.product_index[product.id], product.safety_stock
    if safety_stock:
        levels = np.clip(stock, 0, tables.target[row, 1:])
        tiers = [
            Tier(tier.up_to, min(SAFETY_WEIGHT * (tier.cost + tier.penalty), MAX_NUMBER)) for tier in safety_stock.tiers
        ]
        safety_stock = SafetyStock(levels=enumerate(levels.tolist(), 1), tiers=tiers)
    demand = enumerate((np.diff(tables.due[row]) - lost).tolist(), 1)
    return replace(
        product,
        demand=[(period, quantity) for period, quantity in demand if quantity > 0],
        backlog=None,
        adjustments=[*product.adjustments, *_backlog_as_adjustments(tables, stock, now)],
        safety_stock=safety_stock,
    )


def _backlog_as_adjustments(tables: Tables, stock: Floats, now: float) -> Iterator[Adjustment]:
    """A receipt covers it at the period's end, and is written off right after that or, if it is the latest, now."""
    ends = [*tables.period_ends.tolist(), np.inf]
    for period in (np.flatnonzero(stock < -TOLERANCE) + 1).tolist():
        end, backlog = ends[period], -float(stock[period - 1])
        yield Adjustment(end, backlog)
        yield Adjustment((now if end < now < ends[period + 1] else end) + INSTANT, -backlog)
