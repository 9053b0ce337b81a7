"""The sales of the earlier plan, which a replan keeps where it can."""

from dataclasses import replace
from itertools import filterfalse

from apiplan._model import Instance, LostDemand, Plan, Shipment
from apiplan._studies.replanning.comparison import quantity_changes, shipment_changes
from apiplan._studies.replanning.settled import Settled, within_demand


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
