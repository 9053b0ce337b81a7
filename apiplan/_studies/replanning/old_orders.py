"""Orders follow the campaigns for free. Those of a material that nothing has disturbed stay as they were."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from apiplan._model import Campaign, Evaluation, Plan
from apiplan._studies.replanning.situation import Situation


class OldOrders:
    def __init__(self, situation: Situation, campaigns: Iterable[Campaign], unchanged: Evaluation) -> None:
        """`campaigns` are the open ones, and `unchanged` judges the earlier plan after the events."""
        old, new = situation.old_instance, situation.instance
        self._situation, self._campaigns = situation, set(campaigns)
        self._inputs = {process.id: {flow.product for flow in process.inputs} for process in new.processes}
        is_same = np.isclose(unchanged.stock, situation.old_evaluation.stock, rtol=1e-9, atol=1e-6)
        self._undisturbed = {p.id for row, p in enumerate(new.products) if p.purchase and is_same[row].all()}
        self._undisturbed -= {violation.product for violation in unchanged.violations}
        self._undisturbed -= {order.product for order in set(old.sales_orders) ^ set(new.sales_orders)}

    def restored(self, plan: Plan, campaigns: Iterable[Campaign]) -> Plan:
        """With the earlier orders and sales of each material that its open `campaigns` draw as before."""
        changed = self._campaigns.symmetric_difference(campaigns)
        materials = self._undisturbed.difference(*(self._inputs[campaign.process] for campaign in changed))
        sales, settled = self._situation.old_sales, self._situation.settled
        for material in materials.intersection(sales.products_changed_in(plan)):
            plan = sales.restored(plan, material)
        orders = [order for order in plan.orders if order.product not in materials]
        orders += [order for order in (*settled.placed, *settled.open_orders) if order.product in materials]
        places = {product.id: place for place, product in enumerate(self._situation.instance.products)}
        return replace(plan, orders=sorted(orders, key=lambda order: (places[order.product], order.period)))
