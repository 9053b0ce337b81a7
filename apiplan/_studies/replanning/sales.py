"""The events of sales orders, the shipments of the past, and sales that differ little from the earlier ones."""

import math
from dataclasses import replace
from itertools import filterfalse

from apiplan._model import Instance, LostDemand, Plan, SalesOrder, Shipment
from apiplan._model.actuals import SalesOrderShipped
from apiplan._model.events import SalesEvent, SalesOrderAdded, SalesOrderCancelled, terms_of
from apiplan._model.faults import Steps, quote
from apiplan._model.limits import TOLERANCE
from apiplan._model.nearest import Names
from apiplan._model.report import Report
from apiplan._studies.replanning.assumptions import Topic, amount
from apiplan._studies.replanning.batches import mention
from apiplan._studies.replanning.comparison import quantity_changes, shipment_changes
from apiplan._studies.replanning.frozen import Frozen
from apiplan._studies.replanning.settled import Settled, within_demand


class Shipments:
    """The sales orders, and which of them have left the stock."""

    def __init__(self, frozen: Frozen) -> None:
        self._revision, self._settled, self._facts = frozen.revision, frozen.settled, frozen.facts
        self._orders, self._assumptions, self._now = frozen.revision.sales_orders, frozen.assumptions, frozen.moment.now
        self._cancelled: dict[str, Steps] = {}
        self._reported: dict[str, tuple[Steps, SalesOrderShipped]] = {}

    def change(self, path: Steps, event: SalesEvent, report: Report) -> None:
        orders, name, place = self._orders, event.sales_order, (*path, "sales_order")
        shipment = self._settled.shipment_of(name)
        if isinstance(event, SalesOrderAdded):
            if name in orders:
                report.add(place, f"{quote(name)} is the id of another sales order")
            else:
                orders[name] = SalesOrder(name, **terms_of(event))
                self._facts.shipped.discard(name)
        elif name not in orders:
            report.refer(place, name, Names(orders), "sales order")
        elif shipment and name in self._facts.shipped:
            report.add(place, f"{quote(name)} was reported earlier as shipped at {report.when(shipment.time)}")
        elif isinstance(event, SalesOrderCancelled):
            self.reopen(name, "it was cancelled")
            self._cancelled[name] = path
            del orders[name]
        elif (order := replace(orders[name], **terms_of(event))).latest is not None and order.latest < order.due:
            message = (
                f"the order would be due at {report.when(order.due)}, after its latest {report.when(order.latest)}"
            )
            report.say((*path, "due" if event.latest is None else "latest"), message)
        else:
            orders[name] = order
            self.reopen(name, "it was changed")

    def ship(self, path: Steps, event: SalesOrderShipped, report: Report) -> None:
        name, place = event.sales_order, (*path, "sales_order")
        first = self._reported.setdefault(name, (path, event))
        if name not in self._orders and name in self._cancelled:
            report.add(place, f"{quote(name)} is cancelled by {mention(self._cancelled[name])}")
        elif name not in self._orders:
            report.refer(place, name, Names(self._orders), "sales order")
        elif first[1] != event:
            report.add(place, f"{quote(name)} is shipped by {mention(first[0])} too, but an order is shipped only once")
        else:
            order = self._orders[name]
            self._assumptions.withdraw(Topic.SHIPMENT, name)
            self._settled.ship(name, event.time)
            self._facts.ship(self._revision, name, event.time)
            if event.quantity is not None:
                self._orders[name] = replace(order, quantity=event.quantity)
                if (rest := order.quantity - event.quantity) > TOLERANCE:
                    message = (
                        f"{quote(name)} was shipped {amount(rest)} short, and is taken to be complete; "
                        "add a sales order if the rest is still owed"
                    )
                    self._assumptions.note(Topic.SHIPMENT, (name, "rest"), message, sales_order=name)

    def allow_past(self) -> None:
        """Each order gets terms that allow the shipment that was made or, if it must be shipped, a later one."""
        shipped, when = {row.sales_order: row.time for row in self._settled.shipped}, self._assumptions.time
        for name, order in self._orders.items():
            time, latest = shipped.get(name), math.inf if order.latest is None else order.latest
            if time is not None and time < order.due - TOLERANCE:
                order, message = replace(order, due=time), f"left early, so it is due then and not at {when(order.due)}"
            elif time is not None and time > latest + TOLERANCE:
                order, message = replace(order, latest=time), f"left after its latest, {when(latest)}, which is moved"
            elif time is None and order.lost_cost is None and latest < self._now - TOLERANCE:
                order, message = replace(order, latest=None), f"is taken to be still wanted after {when(latest)}"
            else:
                continue
            self._orders[name] = order
            self._assumptions.note(Topic.ORDER, name, f"{quote(name)} {message}", sales_order=name)

    def put_off(self, name: str, until: float | None) -> None:
        """A shipment that lacks its stock left when that came, or else has not left."""
        order = self._orders[name]
        if until is None or until >= self._now - TOLERANCE or (order.latest is not None and until > order.latest):
            self.reopen(name, f"there was too little of {quote(order.product)}")
            return
        self._settled.ship(name, until)
        message = f"{quote(name)} is taken to have been shipped at {self._assumptions.time(until)}, when its stock came"
        self._assumptions.note(Topic.SHIPMENT, name, message, product=order.product, sales_order=name)

    def reopen(self, name: str, cause: str) -> None:
        """If the plan had shipped it by now."""
        if self._settled.shipment_of(name):
            self._settled.ship(name, None)
            message = f"{quote(name)} is taken not to have been shipped, because {cause}"
            self._assumptions.note(Topic.SHIPMENT, name, message, product=self._orders[name].product, sales_order=name)


class OldSales:
    """What an earlier plan ships and gives up, as far as the updated instance still has it."""

    def __init__(self, old_instance: Instance, plan: Plan, instance: Instance, settled: Settled) -> None:
        self._products = {order.id: order.product for order in instance.sales_orders}
        unchanged = [row for row in plan.shipments if row.sales_order not in settled.reshipped]
        self.shipments = [row for row in unchanged if row.sales_order in self._products]
        self.shipments += [row for row in settled.shipped if row.sales_order in settled.reshipped]
        self.lost_demand = within_demand(instance, settled.lost_demand)
        #: The sales orders and the demand that events have added or changed. For these, nothing was planned.
        self._new_orders = {order.id for order in set(instance.sales_orders) - set(old_instance.sales_orders)}
        self._new_orders |= settled.reshipped
        self._new_demand = {
            (new.id, row.period)
            for old, new in zip(old_instance.products, instance.products, strict=True)
            if old.demand != new.demand
            for row in set(old.demand) ^ set(new.demand)
        }

    def products_changed_in(self, plan: Plan) -> list[str]:
        shipments = shipment_changes(self.shipments, plan.shipments)
        products = {self._products[row.sales_order] for row in shipments if row.sales_order not in self._new_orders}
        lost = quantity_changes(self.lost_demand, plan.lost_demand)
        return sorted(products | {row.product for row in lost if (row.product, row.period) not in self._new_demand})

    def restored(self, plan: Plan, product: str) -> Plan:
        """The plan with the earlier sales of one product."""

        def is_old(row: Shipment | LostDemand) -> bool:
            if isinstance(row, Shipment):
                return self._products[row.sales_order] == product and row.sales_order not in self._new_orders
            return row.product == product and (product, row.period) not in self._new_demand

        shipments = [*filterfalse(is_old, plan.shipments), *filter(is_old, self.shipments)]
        lost_demand = [*filterfalse(is_old, plan.lost_demand), *filter(is_old, self.lost_demand)]
        return replace(plan, shipments=sorted(shipments, key=lambda row: row.time), lost_demand=lost_demand)
