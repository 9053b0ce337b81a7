"""The best replan. A plan for the residual instance is joined with what is kept, and judged as a whole plan."""

import math
import threading
from dataclasses import replace

import numpy as np

from apiplan._model import Plan
from apiplan._model.identity import inherit, is_pinned
from apiplan._plant.cache import plant_of
from apiplan._solve.incumbent import Incumbent, Judged
from apiplan._solve.jobs import Jobs, plan_of
from apiplan._solve.ledgers import Ledgers
from apiplan._studies.replanning.chains import campaigns_in
from apiplan._studies.replanning.comparison import campaign_changes, quantity_changes
from apiplan._studies.replanning.orders import steady_orders
from apiplan._studies.replanning.residual import Residual
from apiplan._studies.replanning.situation import Situation


class SteadyIncumbent(Incumbent):
    """It ranks plans by their cost together with the price of their changes, and takes none that breaks a pin."""

    def __init__(self, situation: Situation, residual: Residual, price: float, changed: threading.Event) -> None:
        self._situation, self._residual, self._price = situation, residual, price
        self._open = campaigns_in(situation.open)
        self._pins = sum(map(is_pinned, self._open))
        tables, orders, sales = residual.plant.tables, situation.settled.open_orders, situation.old_sales
        self._old_orders = np.zeros((residual.plant.product_count, tables.periods + 1))
        for order in orders:
            if 0 < order.period <= tables.periods:
                self._old_orders[tables.product_index[order.product], order.period] = order.quantity
        unchanged = residual.joined(Plan(self._open, orders))
        unchanged = replace(unchanged, shipments=sales.shipments, lost_demand=sales.lost_demand)
        super().__init__(plant_of(situation.instance), unchanged, changed)

    def may_accept(self, lateness: float, cost: float) -> bool:
        return not (lateness and self.best.evaluation.feasible)

    def take(self, jobs: Jobs, finder: int, final: bool = False) -> None:
        ledgers = Ledgers(self._residual.plant, jobs, final)
        orders = steady_orders(ledgers, self._old_orders, self._price) if self._price else ledgers.orders()
        part = plan_of(self._residual.plant, jobs, orders, ledgers.sales)
        opening = self._situation.moment.opening  # rounding may leave a start just before it
        campaigns = inherit(self._open, part.campaigns, rounds=True)
        campaigns = [c if c.start >= opening else replace(c, start=opening) for c in campaigns]
        if sum(map(is_pinned, campaigns)) == self._pins:
            self.offer(self._with_steady_sales(self._residual.joined(replace(part, campaigns=campaigns))), finder)

    def _with_steady_sales(self, plan: Plan) -> Plan:
        """The sales of a product stay as they were, unless new ones mend a fault or save the price of a change."""
        sales = self._situation.old_sales
        if not (products := sales.products_changed_in(plan)):
            return plan
        best = super()._judged(plan, 0)
        for product in products if best.rank.damage < math.inf else ():
            steady = super()._judged(sales.restored(best.plan, product), 0)
            if steady.rank <= best.rank._replace(cost=best.rank.cost + self._price + 1e-9 * abs(best.rank.cost)):
                best = steady
        return best.plan

    def _judged(self, plan: Plan, finder: int) -> Judged:
        judged, old = super()._judged(plan, finder), self._situation.old_plan
        changes = (*campaign_changes(old, plan), quantity_changes(old.orders, plan.orders)) if self._price else ()
        return judged._replace(rank=judged.rank._replace(cost=judged.rank.cost + self._price * sum(map(len, changes))))
