"""The best plans so far for all of an order, and for a part of it when it is due."""

import threading
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from apiplan._check.evaluation import evaluate
from apiplan._model import Evaluation, Instance, Plan, SalesOrder, Shipment
from apiplan._model.limits import MIN_QUANTITY, TOLERANCE
from apiplan._model.moment import Moment
from apiplan._plant.tables import Tables
from apiplan._solve.jobs import Jobs
from apiplan._studies.promising.commitments import SAFETY_WEIGHT
from apiplan._studies.promising.free_stock import FreeStock
from apiplan._studies.promising.harm import Evaluated, harms
from apiplan._studies.promising.purchases import with_steady_orders
from apiplan._studies.replanning.comparison import campaign_changes


class Offer(NamedTuple):
    """A plan that ships the order at its `latest`."""

    order: SalesOrder
    time: float
    instance: Instance
    plan: Plan
    evaluation: Evaluation
    #: Those of its open campaigns.
    jobs: Jobs
    #: A campaign that is both moved and resized counts twice.
    changes: int
    #: Of the safety stock that it takes.
    shortfall_cost: float


class Offers:
    """Only plans get in that the evaluator has judged, and that do no harm.

    The earlier time or the larger quantity wins, and then the lower cost together with the price of the changes.
    """

    def __init__(self, tables: Tables, earlier: Evaluated, order: SalesOrder, moment: Moment, price: float) -> None:
        self._tables, self._earlier, self._moment, self._price = tables, earlier, moment, price
        self._lock = threading.Lock()
        self.order = order
        #: No shipment can be earlier.
        self.soonest = max(order.due, moment.now)
        self.may_be_on_time = self.soonest <= order.due + TOLERANCE
        self.whole: Offer | None = None
        self.part: Offer | None = None
        #: The search takes a backlog at the time when an order is due for a fault, though the order could wait.
        self.first_without_backlog = self._free_stock(earlier[0]).first_time_with(0) or self.soonest

    @property
    def is_soonest(self) -> bool:
        return self.whole is not None and self.whole.time <= self.soonest + TOLERANCE

    def take(self, plan: Plan, jobs: Jobs) -> None:
        """Of the plan, only the campaigns and the orders count. All other sales stay as they were."""
        tables, old, order = self._tables, self._earlier[0], self.order
        plan = replace(old, campaigns=plan.campaigns, orders=plan.orders)
        free = self._free_stock(plan)
        time, whole, part = free.first_time_with(order.quantity), self.whole, self.part
        is_early = time is not None and (whole is None or time <= whole.time + TOLERANCE)
        quantity = free.at_once if self.may_be_on_time and time != self.soonest and not self.is_soonest else 0.0
        is_much = quantity >= (part.order.quantity if part else MIN_QUANTITY)
        if not (is_early or is_much):
            return
        plan = plan if plan == old else with_steady_orders(tables, self._earlier, plan, order.product)
        whole = self._judged(plan, jobs, order.quantity, time) if is_early and time is not None else None
        part = self._judged(plan, jobs, quantity, self.soonest) if is_much else None
        with self._lock:
            self.whole, self.part = (
                min(filter(None, rivals), key=self._rank, default=None)
                for rivals in ((self.whole, whole), (self.part, part))
            )

    def _free_stock(self, plan: Plan) -> FreeStock:
        row = self._tables.product_index[self.order.product]
        return FreeStock(self._tables.instance, plan, row, np.maximum(-self._earlier[1].stock[row], 0), self.soonest)

    def _judged(self, plan: Plan, jobs: Jobs, quantity: float, time: float) -> Offer | None:
        given, (old, was) = self._tables.instance, self._earlier
        order = replace(self.order, quantity=quantity, latest=time)
        instance = replace(given, sales_orders=[*given.sales_orders, order])
        plan = replace(plan, shipments=sorted([*old.shipments, Shipment(order.id, time)], key=lambda row: row.time))
        evaluation = evaluate(instance, plan)
        if any(harms(given, self._moment, self._earlier, (plan, evaluation))):
            return None
        added, removed, changed = campaign_changes(old, plan)
        changes = len(added) + len(removed) + sum(1 + (change.moved and change.resized) for change in changed)
        shortfall_cost = max(0.0, evaluation.costs.safety_stock - was.costs.safety_stock)
        return Offer(order, time, instance, plan, evaluation, jobs, changes, shortfall_cost)

    def _rank(self, offer: Offer) -> tuple[float, float, float]:
        cost = offer.evaluation.total_cost + (SAFETY_WEIGHT - 1) * offer.shortfall_cost + self._price * offer.changes
        return round(offer.time, 5), -offer.order.quantity, cost
