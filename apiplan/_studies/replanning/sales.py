"""The events of sales orders, and sales that differ little from the earlier ones."""

from dataclasses import replace
from itertools import filterfalse

from apiplan._model import Instance, LostDemand, Plan, SalesOrder, Shipment
from apiplan._model.events import SalesEvent, SalesOrderAdded, SalesOrderCancelled, terms_of
from apiplan._model.faults import Steps, quote
from apiplan._model.nearest import Names
from apiplan._model.report import Report
from apiplan._studies.replanning.comparison import quantity_changes, shipment_changes
from apiplan._studies.replanning.settled import Settled, within_demand


def change_sales_order(
    orders: dict[str, SalesOrder], settled: Settled, event: SalesEvent, path: Steps, report: Report
) -> None:
    name, place = event.sales_order, (*path, "sales_order")
    if isinstance(event, SalesOrderAdded):
        if name in orders:
            report.add(place, f"{quote(name)} is the id of another sales order")
        else:
            orders[name] = SalesOrder(name, **terms_of(event))
    elif name not in orders:
        report.refer(place, name, Names(orders), "sales order")
    elif shipment := settled.shipment_of(name):
        report.add(place, f"{quote(name)} was shipped at {report.when(shipment.time)}, before now")
    elif isinstance(event, SalesOrderCancelled):
        del orders[name]
    elif (order := replace(orders[name], **terms_of(event))).latest is not None and order.latest < order.due:
        message = f"the order would be due at {report.when(order.due)}, after its latest {report.when(order.latest)}"
        report.say((*path, "due" if event.latest is None else "latest"), message)
    else:
        orders[name] = order


class OldSales:
    """What an earlier plan ships and gives up, as far as the updated instance still has it."""

    def __init__(self, old_instance: Instance, plan: Plan, instance: Instance) -> None:
        self._products = {order.id: order.product for order in instance.sales_orders}
        self.shipments = [row for row in plan.shipments if row.sales_order in self._products]
        self.lost_demand = within_demand(instance, plan.lost_demand)
        #: The sales orders and the demand that events have added or changed. For these, nothing was planned.
        self._new_orders = {order.id for order in set(instance.sales_orders) - set(old_instance.sales_orders)}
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
