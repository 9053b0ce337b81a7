"""The best replan. A plan for the residual instance is joined with what is kept, and judged as a whole plan."""

import math
import threading
from dataclasses import replace

import numpy as np

from apiplan._model import Campaign, Order, Plan
from apiplan._model.identity import inherit, is_pinned, with_ids
from apiplan._plant.cache import plant_of
from apiplan._plant.plant import Plant
from apiplan._solve.incumbent import Incumbent, Judged
from apiplan._solve.jobs import Jobs, plan_of
from apiplan._solve.ledgers import Ledgers
from apiplan._studies.replanning.chains import campaigns_in
from apiplan._studies.replanning.comparison import campaign_changes, order_changes
from apiplan._studies.replanning.orders import steady_orders
from apiplan._studies.replanning.situation import Situation


class SteadyIncumbent(Incumbent):
    """It ranks plans by their cost together with the price of their changes, and takes none that breaks a pin."""

    def __init__(self, situation: Situation, residual: Plant, price: float, changed: threading.Event) -> None:
        self._situation, self._residual, self._price = situation, residual, price
        self._open = campaigns_in(situation.open)
        self._pins = sum(map(is_pinned, self._open))
        self._old_orders = np.zeros((residual.product_count, residual.tables.periods + 1))
        for order in situation.open_orders:
            row = residual.tables.product_index[order.product]
            terms = residual.instance.products[row].purchase
            if terms and terms.lead_periods < order.period <= residual.tables.periods and order.quantity > 0:
                most = math.inf if terms.max_quantity is None else terms.max_quantity
                self._old_orders[row, order.period] = min(max(order.quantity, terms.min_quantity), most)
        unchanged = self._joined(self._open, situation.open_orders)
        super().__init__(plant_of(situation.instance), unchanged, changed)

    def may_accept(self, lateness: float, cost: float) -> bool:
        return not (lateness and self.best.evaluation.feasible)

    def take(self, jobs: Jobs, finder: int, final: bool = False) -> None:
        ledgers = Ledgers(self._residual, jobs, final)
        orders = steady_orders(ledgers, self._old_orders, self._price) if self._price else ledgers.orders()
        part = plan_of(self._residual, jobs, orders)
        opening = self._situation.moment.opening  # rounding may leave a start just before it
        campaigns = inherit(self._open, part.campaigns, rounds=True)
        campaigns = [c if c.start >= opening else replace(c, start=opening) for c in campaigns]
        if sum(map(is_pinned, campaigns)) == self._pins:
            self.offer(self._joined(campaigns, list(part.orders)), finder)

    def _joined(self, campaigns: list[Campaign], orders: list[Order]) -> Plan:
        situation = self._situation
        used = (campaign.id for campaign in situation.old_plan.campaigns)
        campaigns = sorted(situation.kept + campaigns, key=lambda campaign: campaign.start)
        products = self._residual.tables.product_index
        orders = sorted(situation.placed + orders, key=lambda order: (products[order.product], order.period))
        return Plan(with_ids(campaigns, used), orders)

    def _judged(self, plan: Plan, finder: int) -> Judged:
        judged, old = super()._judged(plan, finder), self._situation.old_plan
        changes = sum(map(len, (*campaign_changes(old, plan), order_changes(old, plan)))) if self._price else 0
        return judged._replace(rank=judged.rank._replace(cost=judged.rank.cost + self._price * changes))
