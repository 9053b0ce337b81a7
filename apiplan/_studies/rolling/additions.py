"""Plans for the periods that are added, around all that is planned already."""

from collections import Counter
from dataclasses import replace

from apiplan._model import Instance, Order, Plan, Product, SalesOrder
from apiplan._model.limits import TOLERANCE
from apiplan._studies.replanning.settled import within_demand


def has_needs_after(instance: Instance, periods: int, time: float) -> bool:
    """Whether demand or a sales order falls due inside the horizon, after so many periods, which end at that time."""
    horizon = instance.horizon
    return any(
        row.quantity and periods < row.period <= horizon.periods for p in instance.products for row in p.demand
    ) or any(time + TOLERANCE < order.due <= horizon.end + TOLERANCE for order in instance.sales_orders)


class Additions:
    """An instance and a plan in which a search can only add to the given plan.

    Its campaigns are pinned, its orders are fixed deliveries, its shipments are firm, and what it gives up is gone.
    """

    def __init__(self, instance: Instance, plan: Plan, end: float) -> None:
        """`end` is that of the horizon for which the plan was made."""
        self._whole, self._given = instance, plan
        deliveries: dict[str, list[tuple[int, float]]] = {product.id: [] for product in instance.products}
        for order in plan.orders:
            deliveries[order.product] += [(order.period, order.quantity)] * (order.quantity > 0 and order.period > 0)
        lost = {product.id: Counter[int]() for product in instance.products}
        for row in plan.lost_demand:
            lost[row.product].update({row.period: row.quantity})
        shipped = {row.sales_order: row.time for row in plan.shipments}
        self.instance = replace(
            instance,
            products=[_settled(product, deliveries[product.id], lost[product.id]) for product in instance.products],
            sales_orders=[
                replace(order, due=shipped[order.id], latest=shipped[order.id], lost_cost=None)
                if order.id in shipped
                else order
                for order in instance.sales_orders
                if order.id in shipped or not _is_given_up(order, end)
            ],
        )
        self.plan = Plan([replace(c, pin_start=True, pin_batches=True) for c in plan.campaigns], (), plan.shipments)

    def joined(self, found: Plan) -> Plan:
        """The plan for the whole instance, of one for this one."""
        given, quantities = {campaign.id: campaign for campaign in self._given.campaigns}, Counter[tuple[str, int]]()
        for order in (*self._given.orders, *found.orders):
            quantities.update({(order.product, order.period): order.quantity})
        places = {product.id: place for place, product in enumerate(self._whole.products)}
        return Plan(
            [
                replace(c, pin_start=given[c.id].pin_start, pin_batches=given[c.id].pin_batches) if c.id in given else c
                for c in found.campaigns
            ],
            [Order(*key, quantities[key]) for key in sorted(quantities, key=lambda key: (places[key[0]], key[1]))],
            found.shipments,
            within_demand(self._whole, [*self._given.lost_demand, *found.lost_demand]),
        )


def _settled(product: Product, deliveries: list[tuple[int, float]], lost: Counter[int]) -> Product:
    if lost:
        demand = Counter[int]()
        for row in product.demand:
            demand.update({row.period: row.quantity})
        product = replace(product, demand=demand - lost)
    terms = product.purchase
    return replace(product, purchase=terms and replace(terms, fixed_deliveries=[*terms.fixed_deliveries, *deliveries]))


def _is_given_up(order: SalesOrder, end: float) -> bool:
    return order.lost_cost is not None and order.latest is not None and order.latest <= end + TOLERANCE
