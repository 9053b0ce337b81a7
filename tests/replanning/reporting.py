"""Seeded reports of a past that went roughly, or not at all, as planned."""

from dataclasses import replace

from apiplan import (
    BatchReported,
    CalendarClosed,
    CapacityChanged,
    DeliveryReceived,
    SalesOrderShipped,
    StockCounted,
    StockWrittenOff,
    UnitDown,
)
from apiplan._check.timing import Timetable
from apiplan._model.horizon import periods_of
from apiplan._model.identity import batch_id, whole_id


def batches_of(instance, plan):
    """By batch id: its campaign, its process, its number, its start and its end."""
    timetable = Timetable(instance, plan)
    return {
        batch_id(campaign, index): (
            campaign,
            instance.processes[process],
            campaign.earlier_batches + index + 1,
            float(timetable.batch_start[first + index]),
            float(timetable.batch_end[first + index]),
        )
        for campaign, process, first in zip(plan.campaigns, timetable.process, timetable.first_batch, strict=True)
        for index in range(campaign.batches)
    }


def batch_reports(instance, plan, since, now, rng, share, jitter, failures, omitted):
    """Of that share of the batches since then. Each time is off by up to `jitter` times a batch's time or cycle.

    All times on a unit keep their order, so that the reports do not contradict each other.
    """
    events, free = [], {}
    rows = sorted(batches_of(instance, plan).values(), key=lambda row: row[3])
    for campaign, process, number, start, end in rows:
        if not (since < end and start < now and rng.random() < share):
            continue
        name, units = whole_id(campaign), process.units + campaign.chosen_units
        size = jitter * min(process.batch_time, process.cycle_time or process.batch_time)
        others = [time for unit in units for other, time in free.get(unit, {}).items() if other != name]
        last_start, last_end = free.get(name, (0, 0))
        start = max(start + rng.uniform(-size, size), last_start, *others)
        end = max(end + rng.uniform(-size, size), last_end, start + size / 10)
        free[name] = start, end
        for unit in units:
            free.setdefault(unit, {})[name] = end
        fields = {"start": start}
        if end <= now:
            made = process.outputs[0].quantity * rng.uniform(0.9, 1.05) if process.outputs else None
            fields |= {"end": end, "quantity": made, "rejected": rng.random() < failures}
            kept = rng.choice(["start", "end"])
            fields = {key: value for key, value in fields.items() if key == kept or rng.random() >= omitted}
        if start <= now:
            events.append(BatchReported(name, number, **fields))
    return events


def stock_reports(instance, plan, since, now, rng, share):
    """Shipments and deliveries near their time, and now and then a count or a write-off."""
    periods, length, events = periods_of(instance.horizon), instance.horizon.period_length, []

    def near(time):
        return min(now, max(since, time + rng.uniform(-0.1, 0.2) * length))

    orders = {order.id: order for order in instance.sales_orders}
    for row in plan.shipments:
        if since < row.time < now and rng.random() < share:
            quantity = rng.choice([None, 0.9 * orders[row.sales_order].quantity])
            events.append(SalesOrderShipped(row.sales_order, near(row.time), quantity=quantity))
    for order in plan.orders:
        if since < (due := periods.end_of(order.period)) < now and rng.random() < share:
            quantity = order.quantity * rng.choice([1, 1, 0.8])
            events.append(DeliveryReceived(order.product, near(due), quantity, period=order.period))
    return events


def losses(instance, plan, since, now, rng):
    stored = [product for product in instance.products if not product.zero_wait]
    product, time = rng.choice(stored), rng.choice([None, rng.uniform(since, now)])
    lots = [lot.id for lot in product.initial_lots if lot.id] + [
        name
        for name, (_, process, _, _, end) in batches_of(instance, plan).items()
        if end < since and any(flow.product == product.id for flow in process.outputs)
    ]
    return rng.choice(
        [
            [],
            [StockWrittenOff(product.id, rng.uniform(0, 8), time=time)],
            [StockCounted(product.id, rng.uniform(0, 8), time=time)],
            [StockCounted(product.id, rng.uniform(0, 3), lot=rng.choice(lots), time=time)] if lots else [],
        ]
    )


def mishaps(instance, plan, since, now, rng, reports):
    """Other events that reach into the past. An outage avoids the times of the `reports`."""
    start = rng.uniform(since, now)
    end, unit = start + rng.uniform(0, 1) * instance.horizon.period_length, rng.choice([*instance.units, None])
    times = [time for e in reports if isinstance(e, BatchReported) for time in (e.start, e.end) if time is not None]
    outage = min([end, *(time for time in times if time > start)])
    product = rng.choice([product for product in instance.products if not product.zero_wait])
    return rng.choice(
        [
            [],
            [UnitDown(unit.id, start, outage)] if unit else [],
            [CalendarClosed(calendar.id, start, end) for calendar in instance.calendars[:1]],
            [CapacityChanged(resource.id, rng.randint(0, 2), start, end) for resource in instance.resources[:1]],
            [DeliveryReceived(product.id, start, 3, unplanned=True)] if product.purchase else [],
        ]
    )


def revised(instance, rng):
    """With other times for all processes, or other yields."""
    slower, poorer = rng.choice([(1.2, 1), (0.9, 1), (1, 0.9)])
    unstorable = {product.id for product in instance.products if product.zero_wait}
    processes = [
        replace(
            process,
            batch_time=process.batch_time * slower,
            cycle_time=process.cycle_time * slower,
            outputs=[(f.product, f.quantity * (1 if f.product in unstorable else poorer)) for f in process.outputs],
        )
        for process in instance.processes
    ]
    return replace(instance, processes=processes)
