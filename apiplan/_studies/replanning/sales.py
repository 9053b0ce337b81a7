"""The events of sales orders, and the shipments of the past."""

import math
from dataclasses import replace

from apiplan._model import SalesOrder
from apiplan._model.actuals import SalesOrderShipped
from apiplan._model.events import SalesEvent, SalesOrderAdded, SalesOrderCancelled, terms_of
from apiplan._model.faults import Steps, quote
from apiplan._model.limits import TOLERANCE
from apiplan._model.nearest import Names
from apiplan._model.report import Report
from apiplan._studies.replanning.assumptions import Topic, amount
from apiplan._studies.replanning.batches import mention
from apiplan._studies.replanning.frozen import Frozen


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
