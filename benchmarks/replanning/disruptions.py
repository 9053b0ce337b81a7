"""Seeded events of every kind that fit a plan."""

import random
from collections.abc import Callable, Sequence
from typing import TypeVar

import apiplan
from apiplan import Campaign, Instance, Plan, SalesOrder
from apiplan._check.timing import Timetable
from apiplan._model.events import Event
from apiplan._model.horizon import periods_of

Item = TypeVar("Item")
#: In hours.
LONGEST_OUTAGE = 1000


class NoFitError(Exception):
    """The plan has nothing that this kind of event could hit now."""


class Mishaps:
    """Times scale with the period: an outage lasts up to `longest`, and a delay up to a period."""

    def __init__(self, instance: Instance, plan: Plan, now: float, longest: float, rng: random.Random) -> None:
        self._instance, self._plan, self._now, self._longest, self._rng = instance, plan, now, longest, rng
        self._length = instance.horizon.period_length
        self._over = periods_of(instance.horizon).ended_by(now)
        self._timetable = Timetable(instance, plan)
        self._ends = list(zip(plan.campaigns, self._timetable.end.tolist(), strict=True))
        self._evaluation = apiplan.evaluate(instance, plan)
        self._processes = {process.id: process for process in instance.processes}
        self._products = {product.id: product for product in instance.products}

    def _pick(self, items: Sequence[Item]) -> Item:
        if not items:
            raise NoFitError
        return self._rng.choice(items)

    def _running(self) -> list[Campaign]:
        return [campaign for campaign, end in self._ends if campaign.start <= self._now < end - 1e-3]

    def _down(self, unit: str, length: float) -> Event:
        return apiplan.UnitDown(unit, self._now, self._now + length)

    def _bottleneck(self) -> str:
        if not self._instance.units:
            raise NoFitError
        return self._evaluation.unit_ids[int(self._evaluation.load.sum(axis=1).argmax())]

    def bottleneck_down_longest(self) -> Event:
        return self._down(self._bottleneck(), self._longest)

    def bottleneck_down(self) -> Event:
        return self._down(self._bottleneck(), self._rng.uniform(0.05, 0.6) * self._longest)

    def busy_unit_down(self) -> Event:
        units = [
            unit
            for campaign in self._running()
            for unit in self._processes[campaign.process].units + campaign.chosen_units
        ]
        return self._down(self._pick(units), self._rng.uniform(0.1, 1) * self._longest)

    def _demand(self, factor: float, soonest: int) -> Event:
        rows = [
            (product.id, row)
            for product in self._instance.products
            for row in product.demand
            if self._over + soonest < row.period <= self._instance.horizon.periods
        ]
        product, row = self._pick(rows)
        return apiplan.DemandChanged(product, row.period, factor * row.quantity)

    def demand_up(self) -> Event:
        return self._demand(self._rng.uniform(1.3, 3), 2)

    def demand_cancelled(self) -> Event:
        return self._demand(0, 0)

    def _placed(self) -> apiplan.Order:
        lead = {name: product.purchase.lead_periods for name, product in self._products.items() if product.purchase}
        return self._pick(
            [order for order in self._plan.orders if 0 < order.period - self._over <= lead[order.product]]
        )

    def delivery_late(self) -> Event:
        order = self._placed()
        return apiplan.DeliveryChanged(order.product, order.period, new_period=order.period + self._rng.randint(1, 4))

    def delivery_short(self) -> Event:
        order = self._placed()
        return apiplan.DeliveryChanged(
            order.product, order.period, quantity=self._rng.choice([0, 0.5]) * order.quantity
        )

    def batches_rejected(self) -> Event:
        """The newest batches, while quality control still holds them."""
        found = []
        for campaign, first in zip(self._plan.campaigns, self._timetable.first_batch, strict=True):
            process = self._processes[campaign.process]
            qc_time = self._products[process.outputs[0].product].qc_time if process.outputs else 0
            ends = self._timetable.batch_end[first : first + campaign.batches].tolist()
            if held := sum(end < self._now < end + qc_time - 1e-3 for end in ends):
                found.append((campaign.id, held))
        name, held = self._pick(found)
        return apiplan.BatchesRejected(name, self._rng.randint(1, min(held, 5)))

    def campaign_delayed(self) -> Event:
        return apiplan.CampaignDelayed(self._pick(self._running()).id, self._rng.uniform(0.1, 1) * self._length)

    def _stock(self) -> tuple[str, float]:
        """Of a product that nothing has drawn since the last period ended."""
        since = periods_of(self._instance.horizon).end_of(self._over)
        drawn = {
            flow.product
            for campaign, end in self._ends
            if campaign.start < self._now and end > since
            for flow in self._processes[campaign.process].inputs
        }
        drawn |= {name for name, product in self._products.items() if any(r.time >= since for r in product.adjustments)}
        shipped = {row.sales_order for row in self._plan.shipments if since <= row.time <= self._now}
        drawn |= {order.product for order in self._instance.sales_orders if order.id in shipped}
        stocks = zip(self._evaluation.product_ids, self._evaluation.stock[:, max(0, self._over - 1)], strict=True)
        return self._pick(
            [(name, float(stock)) for name, stock in stocks if stock > 1e-3 and name not in drawn and self._over]
        )

    def stock_written_off(self) -> Event:
        product, stock = self._stock()
        return apiplan.StockWrittenOff(product, self._rng.uniform(0.2, 0.9) * stock)

    def stock_counted(self) -> Event:
        product, stock = self._stock()
        return apiplan.StockCounted(product, self._rng.uniform(0.5, 1.2) * stock)

    def _unshipped(self) -> SalesOrder:
        shipped = {row.sales_order for row in self._plan.shipments if row.time < self._now}
        return self._pick([order for order in self._instance.sales_orders if order.id not in shipped])

    def order_added(self) -> Event:
        """One like another, which may be given up."""
        like, due = self._pick(self._instance.sales_orders), self._now + self._rng.uniform(0, 2) * self._longest
        name, lost_cost = f"new at {self._now:g}", like.lost_cost or 100 * like.quantity
        return apiplan.SalesOrderAdded(
            name, like.product, like.quantity, due, late_cost=like.late_cost, lost_cost=lost_cost
        )

    def order_changed(self) -> Event:
        order = self._unshipped()
        return apiplan.SalesOrderChanged(order.id, quantity=self._rng.uniform(0.5, 1.5) * order.quantity)

    def order_cancelled(self) -> Event:
        return apiplan.SalesOrderCancelled(self._unshipped().id)

    def _span(self) -> tuple[float, float]:
        start = self._now + self._rng.choice([0, self._rng.uniform(0, 0.5)]) * self._longest
        return start, start + self._rng.uniform(0.05, 0.5) * self._longest

    def crew_short(self) -> Event:
        resource = self._pick(self._instance.resources)
        return apiplan.CapacityChanged(resource.id, self._rng.choice([0, resource.capacity // 2]), *self._span())

    def calendar_closed(self) -> Event:
        return apiplan.CalendarClosed(self._pick(self._instance.calendars).id, *self._span())


KINDS: dict[str, list[Callable[[Mishaps], Event]]] = {
    "bottleneck down, longest": [Mishaps.bottleneck_down_longest],
    "bottleneck down": [Mishaps.bottleneck_down],
    "busy unit down": [Mishaps.busy_unit_down],
    "demand up": [Mishaps.demand_up],
    "demand cancelled": [Mishaps.demand_cancelled],
    "delivery late": [Mishaps.delivery_late],
    "delivery short": [Mishaps.delivery_short],
    "batches rejected": [Mishaps.batches_rejected],
    "campaign delayed": [Mishaps.campaign_delayed],
    "stock written off": [Mishaps.stock_written_off],
    "stock counted": [Mishaps.stock_counted],
    "three at once": [Mishaps.busy_unit_down, Mishaps.demand_up, Mishaps.delivery_late],
}
#: Those that need a plant with sales orders, resources or calendars.
REAL_PLANT_KINDS: dict[str, list[Callable[[Mishaps], Event]]] = {
    "order added": [Mishaps.order_added],
    "order changed": [Mishaps.order_changed],
    "order cancelled": [Mishaps.order_cancelled],
    "crew short": [Mishaps.crew_short],
    "calendar closed": [Mishaps.calendar_closed],
    "closed, short and late": [Mishaps.calendar_closed, Mishaps.crew_short, Mishaps.campaign_delayed],
}


def disruption_of(instance: Instance, plan: Plan, kind: str, seed: int) -> apiplan.Disruption:
    """At a time in the first 60 % of the horizon, with one or two periods frozen."""
    rng, horizon = random.Random(f"{kind} {seed}"), instance.horizon
    for _ in range(200):
        now = round(rng.uniform(0.05, 0.6) * horizon.end)
        mishaps = Mishaps(instance, plan, now, LONGEST_OUTAGE, rng)
        try:
            events = [make(mishaps) for make in (KINDS | REAL_PLANT_KINDS)[kind]]
        except NoFitError:
            continue
        return apiplan.Disruption(now, events, frozen_until=now + rng.randint(1, 2) * horizon.period_length)
    raise NoFitError(kind)
