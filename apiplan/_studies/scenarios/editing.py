"""Writes a scenario's changes, other than its events, into an instance."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple, assert_never

from apiplan._model import (
    Calendar,
    Campaign,
    InputError,
    Instance,
    PeriodQuantity,
    Process,
    Product,
    Resource,
    SalesOrder,
    Shutdown,
    Unit,
    stock_values,
)
from apiplan._model.changes import (
    TIMES,
    CapacityAdded,
    DemandScaled,
    PlantChange,
    PricesScaled,
    ProcessAdded,
    ProcessRemoved,
    ShiftAdded,
    ShutdownAdded,
    ShutdownRemoved,
    TimesScaled,
    UnitAdded,
    UnitRemoved,
)
from apiplan._model.faults import quote
from apiplan._model.horizon import time_text
from apiplan._model.moment import Moment
from apiplan._model.nearest import Names
from apiplan._model.pools import any_choice
from apiplan._model.process import cycle_of, family_of
from apiplan._studies.replanning.resources import with_capacity
from apiplan._studies.replanning.revision import is_derived
from apiplan._studies.replanning.settled import periods_before
from apiplan._studies.scenarios.shifts import with_shift


class Past(NamedTuple):
    """What no change reaches."""

    moment: Moment
    frozen: list[Campaign]


def edited(instance: Instance, change: PlantChange, past: Past) -> Instance:
    """Raises an InputError if the change does not fit the plant."""
    return replace(instance, **_new_fields(instance, change, past))


def _new_fields(instance: Instance, change: PlantChange, past: Past) -> dict[str, Any]:
    match change:
        case DemandScaled():
            return _with_scaled_demand(instance, change, past.moment)
        case PricesScaled():
            return {"products": _with_scaled_prices(instance, change)}
        case TimesScaled():
            return {"processes": _with_scaled_times(instance, change)}
        case UnitAdded():
            return _with_unit(instance, change)
        case UnitRemoved():
            return _without_unit(instance, change.unit)
        case ProcessAdded():
            return {"processes": [*instance.processes, change.process], "products": _valued(instance)}
        case ProcessRemoved():
            _chosen([change.process], instance.processes, "process")
            rest = [process for process in instance.processes if process.id != change.process]
            return {"processes": rest, "products": _valued(instance)}
        case ShutdownAdded():
            _chosen(change.units, instance.units, "unit")
            return {"shutdowns": [*instance.shutdowns, Shutdown(change.start, change.end, change.units)]}
        case ShutdownRemoved():
            return {"shutdowns": _without_shutdown(instance, change)}
        case ShiftAdded():
            _chosen([change.calendar], instance.calendars, "calendar")
            return {"calendars": with_shift(instance, change, past.moment.opening, past.frozen)}
        case CapacityAdded():
            return {"resources": _with_more_capacity(instance, change, past.moment.now)}
    assert_never(change)


def _chosen(
    names: Iterable[str], records: Iterable[Unit | Product | Process | Calendar | Resource], kind: str
) -> set[str]:
    """These ids or, without any, all."""
    known = [record.id for record in records]
    _check_known(names, known, kind)
    return set(names) or set(known)


def _check_known(names: Iterable[str], known: Iterable[str], kind: str) -> None:
    index = Names(known)
    if unknown := next((name for name in names if name not in index), None):
        raise InputError(f"unknown {kind} {quote(unknown)}; {index.hint(unknown)}")


def _valued(instance: Instance) -> list[Product]:
    """Stock keeps its value when recipes come and go, or its revaluation would pass for an effect."""
    values = stock_values(instance)
    return [p if p.purchase else replace(p, stock_value=values[p.id]) for p in instance.products]


def _with_scaled_demand(instance: Instance, change: DemandScaled, moment: Moment) -> dict[str, Any]:
    """A sales order counts in the period in which it is due. Its prices are for the whole order, and so scale too."""
    chosen, factor = _chosen(change.products, instance.products, "product"), change.factor
    first, last = change.first_period or 1, change.last_period or math.inf
    first_open = max(first, moment.periods_over(instance.horizon) + 1)
    orders = {
        order.id
        for order in instance.sales_orders
        if order.product in chosen
        and not (moment.now and order.due < moment.now)
        and first <= periods_before(instance.horizon, order.due) + 1 <= last
    }
    periods = [row.period for product in instance.products if product.id in chosen for row in product.demand]
    if not (orders or any(first_open <= period <= last for period in periods)):
        raise InputError("there is no demand for these products in these periods")

    def scaled(row: PeriodQuantity) -> PeriodQuantity:
        return PeriodQuantity(row.period, row.quantity * factor) if first_open <= row.period <= last else row

    def resized(order: SalesOrder) -> SalesOrder:
        lost_cost = None if order.lost_cost is None else order.lost_cost * factor
        return replace(order, quantity=order.quantity * factor, late_cost=order.late_cost * factor, lost_cost=lost_cost)

    return {
        "products": [replace(p, demand=map(scaled, p.demand)) if p.id in chosen else p for p in instance.products],
        "sales_orders": [
            resized(o) if o.id in orders else o for o in instance.sales_orders if factor or o.id not in orders
        ],
    }


def _with_scaled_prices(instance: Instance, change: PricesScaled) -> list[Product]:
    chosen = _chosen(change.products, [product for product in instance.products if product.purchase], "raw material")
    return [
        replace(p, purchase=replace(p.purchase, price=p.purchase.price * change.factor))
        if p.purchase and p.id in chosen
        else p
        for p in instance.products
    ]


def _with_scaled_times(instance: Instance, change: TimesScaled) -> list[Process]:
    chosen = _chosen(change.processes, instance.processes, "process")
    _check_known(change.times, TIMES, "time")

    def scaled(process: Process) -> Process:
        names = change.times or TIMES
        if "cycle_time" in names and "batch_time" not in names:
            process = replace(process, cycle_time=cycle_of(process))
        return replace(process, **{name: getattr(process, name) * change.factor for name in names})

    return [scaled(process) if process.id in chosen else process for process in instance.processes]


def _with_unit(instance: Instance, change: UnitAdded) -> dict[str, Any]:
    """The new unit has the changeovers of the one that it is like, but not that one's own shutdowns."""
    new, like = change.unit, change.like
    if any(unit.id == new for unit in instance.units):
        raise InputError(f"there is a unit {quote(new)} already")
    _chosen([like] if like else [], instance.units, "unit")
    calendar = next((unit.calendar for unit in instance.units if unit.id == like), "")

    def joined(process: Process) -> Process:
        pools = [[*pool.units, *[new] * (like in pool.units)] for pool in process.unit_pools]
        return process if is_derived(process) else replace(process, unit_pools=pools)

    processes = list(map(joined, instance.processes))
    copies = [
        replace(
            process,
            id=f"{process.id}@{new}",
            units=[new if unit == like else unit for unit in process.units],
            family=family_of(process) if instance.changeovers else process.family,
        )
        for process in processes
        if like in process.units and not is_derived(process)
    ]
    rows = [replace(row, units=[*row.units, new]) if like in row.units else row for row in instance.changeovers]
    units = [*instance.units, Unit(new, calendar=calendar)]
    return {"units": units, "processes": processes + copies, "changeovers": rows, "products": _valued(instance)}


def _without_unit(instance: Instance, unit: str) -> dict[str, Any]:
    _chosen([unit], instance.units, "unit")

    def elsewhere(rows: Iterable[Any]) -> Iterator[Any]:
        return (replace(r, units=[u for u in r.units if u != unit]) for r in rows if set(r.units) != {unit})

    def processes() -> Iterator[Process]:
        for process in instance.processes:
            pools = [[other for other in pool.units if other != unit] for pool in process.unit_pools]
            if unit not in process.units and any_choice(pools, process.units) is not None:
                yield replace(process, unit_pools=pools)

    return {
        "units": [other for other in instance.units if other.id != unit],
        "processes": processes(),
        "shutdowns": elsewhere(instance.shutdowns),
        "changeovers": elsewhere(instance.changeovers),
        "products": _valued(instance),
    }


def _with_more_capacity(instance: Instance, change: CapacityAdded, now: float) -> list[Resource]:
    chosen = _chosen([change.resource], instance.resources, "resource")
    return [
        with_capacity(resource, now, None, lambda old: old + change.amount) if resource.id in chosen else resource
        for resource in instance.resources
    ]


def _without_shutdown(instance: Instance, change: ShutdownRemoved) -> list[Shutdown]:
    freed, rows = _chosen(change.units, instance.units, "unit"), []
    for row in instance.shutdowns:
        units = row.units or tuple(unit.id for unit in instance.units)
        if not row.start <= change.time < row.end or freed.isdisjoint(units):
            rows.append(row)
        elif rest := [unit for unit in units if unit not in freed]:
            rows.append(replace(row, units=rest))
    if tuple(rows) == instance.shutdowns:
        of = " of these units" * bool(change.units)
        raise InputError(f"no shutdown{of} is under way at {time_text(instance.horizon, change.time, 'time ')}")
    return rows
