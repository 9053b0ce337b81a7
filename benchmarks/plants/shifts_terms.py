"""Draws the horizon, the crews, the supply and the customers of a plant tight around its campaigns."""

import math
from collections import Counter
from dataclasses import replace
from random import Random
from typing import Any

import numpy as np

from apiplan import (
    Backlog,
    Horizon,
    Instance,
    LostDemand,
    Lot,
    Order,
    Plan,
    Product,
    Purchase,
    Resource,
    SalesOrder,
    Shipment,
    Shutdown,
    evaluate,
)
from apiplan._check.resources import Holds, holds_by_resource
from apiplan._check.timing import Timetable
from apiplan._model.horizon import periods_of

QC_TIME = 3


def with_terms(rng: Random, instance: Instance, plan: Plan) -> tuple[Instance, Plan]:
    timetable = Timetable(instance, plan)
    horizon = _horizon(rng, (timetable.end.max() + QC_TIME) * rng.choice([1, 1.1, 1.3]))
    trade = _Trade(rng, timetable, horizon)
    holds = zip(instance.resources, holds_by_resource(timetable), strict=True)
    instance = replace(
        instance,
        horizon=horizon,
        interest_rate=rng.choice([0, 0.1]),
        resources=[_resource(rng, resource.id, own, horizon.end) for resource, own in holds],
        products=[trade.with_terms(product) for product in instance.products],
        sales_orders=trade.sales_orders,
    )
    plan = Plan(plan.campaigns, trade.orders, trade.shipments, trade.lost_demand)
    for _ in range(6):
        stricter = replace(instance, **_further_rule(rng, instance))
        instance = stricter if evaluate(stricter, plan).feasible else instance
    return instance, plan


def _horizon(rng: Random, end: float) -> Horizon:
    periods = rng.randint(3, 8)
    length = math.ceil(end / periods)
    ends = [period * length + rng.randint(0, length // 2) for period in range(1, periods + 1)]
    return Horizon(periods, length, periods_per_year=12, period_ends=ends if rng.random() < 0.6 else ())


def _resource(rng: Random, name: str, holds: Holds, end: float) -> Resource:
    since, until = sorted(rng.sample(range(math.ceil(end)), 2))
    within = np.append(since, holds.start[(since < holds.start) & (holds.start < until)])
    peak = holds.use_at(holds.start).max(initial=0) + rng.choice([0, 0, 1])
    changes = {float(since): holds.use_at(within).max(), float(until): peak}
    return Resource(name, peak, changes=changes if rng.random() < 0.5 else {})


def _further_rule(rng: Random, instance: Instance) -> dict[str, Any]:
    end = instance.horizon.end
    if rng.random() < 0.3:
        start = rng.randrange(math.ceil(end))
        return {"shutdowns": [*instance.shutdowns, Shutdown(start, start + 6, [rng.choice(instance.units).id])]}
    chosen = rng.choice([product for product in instance.products if not product.zero_wait])
    if chosen.shelf_life is None and rng.random() < 0.6:
        life = math.ceil(rng.uniform(0.2, 1) * end) + QC_TIME
        lots = [*chosen.initial_lots, Lot("old", 2, expires=rng.randint(1, life))]
        changed = replace(chosen, shelf_life=max([life, *(lot.released + 1 for lot in lots)]), initial_lots=lots)
    else:
        changed = replace(chosen, max_stock=rng.choice([10, 20, 30]))
    return {"products": [changed if product is chosen else product for product in instance.products]}


class _Trade:
    """Buys what the campaigns take, and sells what they leave."""

    def __init__(self, rng: Random, timetable: Timetable, horizon: Horizon) -> None:
        self._rng, self._timetable, self._periods, self._count = rng, timetable, periods_of(horizon), horizon.periods
        self.orders: list[Order] = []
        self.sales_orders: list[SalesOrder] = []
        self.shipments: list[Shipment] = []
        self.lost_demand: list[LostDemand] = []

    def with_terms(self, product: Product) -> Product:
        if product.zero_wait:
            return product
        product = replace(product, holding_cost=self._rng.choice([0, 0.2, 1]))
        if product.purchase:
            return self._bought(product, product.purchase.price)
        if any(process.inputs[0].product == product.id for process in self._timetable.instance.processes):
            taken, made = (sum(size for _, size in self._batches(product, key)) for key in ("inputs", "outputs"))
            return replace(product, initial_stock=taken * (taken > made))
        return self._sold(replace(product, qc_time=self._rng.choice([0, QC_TIME])))

    def _batches(self, product: Product, key: str) -> list[tuple[float, float]]:
        timetable = self._timetable
        flows = [
            getattr(timetable.instance.processes[number], key)[0]
            for number in timetable.process.repeat(timetable.count)
        ]
        times = (timetable.batch_start if key == "inputs" else timetable.batch_end + product.qc_time).tolist()
        return sorted(
            (time, flow.quantity) for time, flow in zip(times, flows, strict=True) if flow.product == product.id
        )

    def _bought(self, product: Product, price: float) -> Product:
        pack, needs, draws = self._rng.choice([0, 4, 7]), Counter[int](), self._batches(product, "inputs")
        for time, quantity in draws:
            needs.update({self._periods.ended_by(time): quantity})
        left = 0.0
        for period in sorted(needs.keys() - {0}):
            quantity = max(math.ceil((needs[period] - left) / pack), 0) * pack if pack else needs[period]
            self.orders += [Order(product.id, period, quantity)] * (quantity > 0)
            left += quantity - needs[period]
        lots = [Lot("in QC", needs[0], released=math.floor(draws[0][0]))] if needs[0] else []
        return replace(product, initial_lots=lots, purchase=Purchase(price, multiple=pack))

    def _sold(self, product: Product) -> Product:
        rng, batches, demand = self._rng, self._batches(product, "outputs"), Counter[int]()
        backlog = Backlog(rng.randint(0, 2), cost=rng.choice([1, 4]), lost_cost=rng.choice([None, 15, 60]))
        while batches:
            count = rng.randint(1, 3)
            time, quantity = batches[:count][-1][0], sum(size for _, size in batches[:count])
            del batches[:count]
            if rng.random() < 0.35:
                demand.update({self._periods.ended_by(time - 1e-3) + 1: quantity})
            else:
                order = self._sales_order(product, quantity, time, rng.random() < 0.4)
                self.shipments.append(Shipment(order.id, max(time, order.due)))
        for _ in range(rng.randint(0, 2)):
            self._sales_order(product, rng.randint(1, 9), rng.uniform(0, self._periods.end_of(self._count)), False)
        if backlog.lost_cost is not None:
            self.lost_demand.append(LostDemand(product.id, rng.randint(1, self._count), rng.randint(1, 5)))
            demand.update({self.lost_demand[-1].period: self.lost_demand[-1].quantity})
        return replace(product, demand=demand, backlog=backlog)

    def _sales_order(self, product: Product, quantity: float, ready: float, is_firm: bool) -> SalesOrder:
        rng = self._rng
        due = min(math.ceil(ready) + rng.choice([-20, -5, 0, 0, 4]), self._periods.end_of(self._count))
        order = SalesOrder(
            f"SO{len(self.sales_orders)}",
            product.id,
            quantity,
            due,
            latest=rng.choice([None, max(due, ready), max(due, ready) + 15]),
            late_cost=rng.choice([0, 10, 80]),
            lost_cost=None if is_firm else quantity * rng.choice([10, 40, 100]),
        )
        self.sales_orders.append(order)
        return order
