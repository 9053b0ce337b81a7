"""The sales orders that are open at the origin."""

from dataclasses import replace

from apiplan._model import Instance, Plan, SalesOrder
from apiplan._model.assumption import Assumption
from apiplan._model.faults import quote
from apiplan._studies.rolling.origin import Origin


def open_sales_orders(instance: Instance, plan: Plan, origin: Origin) -> tuple[list[SalesOrder], list[Assumption]]:
    """One that is to be shipped just at the origin is open. So is one that the plan gives up, until its latest."""
    shipped = {row.sales_order for row in plan.shipments if origin.is_after(row.time)}
    shipped -= {row.sales_order for row in plan.shipments if not origin.is_after(row.time)}
    orders, assumptions = [], []
    for order in (order for order in instance.sales_orders if order.id not in shipped):
        is_missed = order.latest is not None and origin.is_after(order.latest)
        if is_missed:
            fate = "has been given up" if order.lost_cost is not None else "must now be shipped as soon as it can"
            message = f"the sales order {quote(order.id)} was not shipped by its latest time, and {fate}"
            assumptions.append(Assumption(message, product=order.product, sales_order=order.id))
        if not is_missed or order.lost_cost is None:
            latest = None if is_missed or order.latest is None else origin.clipped(order.latest)
            orders.append(replace(order, due=origin.shifted(order.due), latest=latest))
    return orders, assumptions
