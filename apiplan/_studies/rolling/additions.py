"""Plans for the periods that are added, around all that is planned already."""

from collections import Counter
from dataclasses import replace

from apiplan._model import Horizon, Instance, Order, Plan, Product, SalesOrder
from apiplan._model.limits import TOLERANCE
from apiplan._model.moment import Moment
from apiplan._plant.tables import largest_order, smallest_order
from apiplan._studies.quantities import by_period, by_product_and_period
from apiplan._studies.replanning.settled import within_demand


def has_needs_after(instance: Instance, old: Horizon) -> bool:
    """Whether demand or a sales order falls due after the old horizon, and inside that of the instance."""
    horizon = instance.horizon
    return any(
        row.quantity and old.periods < row.period <= horizon.periods for p in instance.products for row in p.demand
    ) or any(old.end + TOLERANCE < order.due <= horizon.end + TOLERANCE for order in instance.sales_orders)


class Additions:
    """An instance and a plan in which a search can only add to the given plan.

    Its campaigns are pinned, its orders are fixed deliveries, its shipments are firm, and what it gives up is gone.
    """

    def __init__(self, instance: Instance, plan: Plan, end: float, now: float) -> None:
        """`end` is that of the horizon for which the plan was made."""
        self._whole, self._given, self._periods_over = instance, plan, Moment(now).periods_over(instance.horizon)
        deliveries, lost = by_product_and_period(plan.orders), by_product_and_period(plan.lost_demand)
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
        given = {campaign.id: campaign for campaign in self._given.campaigns}
        ordered = by_product_and_period([*self._given.orders, *found.orders])
        return Plan(
            [
                replace(c, pin_start=given[c.id].pin_start, pin_batches=given[c.id].pin_batches) if c.id in given else c
                for c in found.campaigns
            ],
            [order for product in self._whole.products for order in self._orders(product, ordered[product.id])],
            found.shipments,
            within_demand(self._whole, [*self._given.lost_demand, *found.lost_demand]),
        )

    def _orders(self, product: Product, ordered: Counter[int]) -> list[Order]:
        """What an old and a new order together have above the limit comes in the periods before."""
        if terms := product.purchase:
            least, most = smallest_order(terms), largest_order(terms)
            for period in range(max(ordered, default=0), terms.lead_periods + self._periods_over + 1, -1):
                if (excess := ordered[period] - most) > TOLERANCE:
                    ordered.update({period: -excess, period - 1: max(excess, least - ordered[period - 1])})
        return [Order(product.id, period, quantity) for period, quantity in sorted(ordered.items())]


def _settled(product: Product, ordered: Counter[int], lost: Counter[int]) -> Product:
    terms, deliveries = product.purchase, [row for row in ordered.items() if min(row) > 0]
    return replace(
        product,
        demand=by_period(product.demand) - lost,
        purchase=terms and replace(terms, fixed_deliveries=[*terms.fixed_deliveries, *deliveries]),
    )


def _is_given_up(order: SalesOrder, end: float) -> bool:
    return order.lost_cost is not None and order.latest is not None and order.latest <= end + TOLERANCE
