"""A plant restated with a weekend in each of four weeks a period, and work that is quicker to make up for it.

A weekend lies in the middle of its week, so that the ends of weeks and periods stay where they are, and any other time
moves by at most a day, a 28th of a period, as often forward as back. So two things differ from the plain form:

- `capital` and `holding`, as far as set-ups, batches, cleaning and adjustments move. Other parts of the cost do not.
- What goes by the clock. A QC time that is no whole number of weeks can end up to two days of work sooner or later.
  Shelf lives and storage limits also see the weekend between one batch's end and the next one's start.
"""

import math
from dataclasses import replace

from apiplan import Calendar, Instance, Plan

WEEKS, OPEN = 4, 5 / 7


def with_pauses(instance: Instance) -> Instance:
    if instance.calendars or instance.horizon.period_ends or not all(process.units for process in instance.processes):
        raise ValueError("pauses need equal periods, no calendars, and a unit for each process")
    week = instance.horizon.period_length / WEEKS
    processes = [
        replace(
            process,
            setup_time=process.setup_time * OPEN,
            batch_time=process.batch_time * OPEN,
            cycle_time=process.cycle_time * OPEN,
            cleaning_time=process.cleaning_time * OPEN,
            valid_from=_moved(process.valid_from, week),
            valid_until=process.valid_until and _moved(process.valid_until, week),
        )
        for process in instance.processes
    ]
    products = [
        replace(product, adjustments=[(_moved(row.time, week), row.quantity) for row in product.adjustments])
        for product in instance.products
    ]
    return replace(
        instance,
        calendars=[Calendar("week", cycle=week, open=[(0, week * OPEN / 2), (week * (1 - OPEN / 2), week)])],
        units=[replace(unit, calendar="week") for unit in instance.units],
        shutdowns=[replace(s, start=_moved(s.start, week), end=_moved(s.end, week)) for s in instance.shutdowns],
        changeovers=[replace(row, time=row.time * OPEN) for row in instance.changeovers],
        processes=processes,
        products=products,
    )


def paused_plan(instance: Instance, plan: Plan) -> Plan:
    """The same plan for the instance that `with_pauses` gives."""
    week = instance.horizon.period_length / WEEKS
    return replace(plan, campaigns=[replace(row, start=_moved(row.start, week)) for row in plan.campaigns])


def _moved(time: float, week: float) -> float:
    """When the same share of all work is done. If that is at a weekend, its end."""
    nearest = week * math.floor(time / week + 0.5 + 1e-9)
    return nearest + (time - nearest) * OPEN
