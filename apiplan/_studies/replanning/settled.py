"""What an earlier plan buys, ships and gives up, and which of that can no longer change."""

from collections import Counter
from collections.abc import Container, Iterable

from apiplan._model import Campaign, Instance, LostDemand, Order, Plan, Shipment
from apiplan._model.horizon import Horizon, periods_of
from apiplan._model.identity import same_time
from apiplan._model.limits import TOLERANCE
from apiplan._model.moment import Moment
from apiplan._model.ordering import order_by
from apiplan._model.product import may_be_lost


class Settled:
    """Events take out of it what they show not to have happened."""

    def __init__(self, instance: Instance, plan: Plan, moment: Moment) -> None:
        purchases = {product.id: product.purchase for product in instance.products}
        self.placed: list[Order] = []
        self.open_orders: list[Order] = []
        for order in (order for order in plan.orders if order.quantity):
            terms = purchases.get(order.product) if moment.now > 0 else None
            is_placed = terms and order_by(instance.horizon, terms, order.period) <= moment.now + TOLERANCE
            (self.placed if is_placed else self.open_orders).append(order)
        self.shipped = [row for row in plan.shipments if moment.now > 0 and row.time < moment.now - TOLERANCE]
        self._due_now = [row for row in plan.shipments if same_time(row.time, moment.now)]
        #: The sales orders whose shipment an event has moved or taken back.
        self.reshipped: set[str] = set()
        #: That of the future too, since a frozen campaign may draw the stock that it leaves.
        self.lost_demand = list(plan.lost_demand)

    def plan_with(self, instance: Instance, campaigns: Iterable[Campaign], orders: Iterable[Order] = ()) -> Plan:
        return Plan(campaigns, [*self.placed, *orders], self.shipped, within_demand(instance, self.lost_demand))

    def confirm(self, sales_orders: Container[str]) -> None:
        """These were reported as shipped, so one that leaves just now has left."""
        self.shipped += [row for row in self._due_now if row.sales_order in sales_orders]

    def ship(self, sales_order: str, time: float | None) -> None:
        """None takes its shipment back."""
        self.shipped = [row for row in self.shipped if row.sales_order != sales_order]
        self.shipped += [] if time is None else [Shipment(sales_order, time)]
        self.shipped.sort(key=lambda row: row.time)
        self.reshipped.add(sales_order)

    def shipment_of(self, sales_order: str) -> Shipment | None:
        return next((row for row in self.shipped if row.sales_order == sales_order), None)


def periods_before(horizon: Horizon, time: float) -> int:
    """Those that have ended strictly before it."""
    return max(0, periods_of(horizon).ended_by(time - 2 * TOLERANCE))


def within_demand(instance: Instance, rows: Iterable[LostDemand]) -> list[LostDemand]:
    """One row for each product and period, with no more than can be given up."""
    lost: Counter[tuple[str, int]] = Counter()
    for row in rows:
        lost.update({(row.product, row.period): row.quantity})
    most: Counter[tuple[str, int]] = Counter()
    for product in instance.products if lost else ():
        for demand in product.demand if may_be_lost(product) else ():
            most.update({(product.id, demand.period): demand.quantity * (demand.period <= instance.horizon.periods)})
    return [LostDemand(*key, quantity) for key, quantity in (lost & most).items()]
