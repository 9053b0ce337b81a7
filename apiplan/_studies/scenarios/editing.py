"""Writes a scenario's changes, other than its events, into an instance."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, assert_never

from apiplan._model import InputError, Instance, PeriodQuantity, Process, Product, Shutdown, Unit, stock_values
from apiplan._model.changes import (
    TIMES,
    DemandScaled,
    PlantChange,
    PricesScaled,
    ProcessAdded,
    ProcessRemoved,
    ShutdownAdded,
    ShutdownRemoved,
    TimesScaled,
    UnitAdded,
    UnitRemoved,
)
from apiplan._model.faults import quote
from apiplan._model.horizon import time_text
from apiplan._model.nearest import Names
from apiplan._model.process import family_of


def edited(instance: Instance, change: PlantChange, periods_over: int) -> Instance:
    """The demand of the periods that are over stays. Raises an InputError if the change does not fit the plant."""
    return replace(instance, **_new_fields(instance, change, periods_over))


def _new_fields(instance: Instance, change: PlantChange, periods_over: int) -> dict[str, Any]:
    match change:
        case DemandScaled():
            return {"products": _with_scaled_demand(instance, change, periods_over)}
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
    assert_never(change)


def _chosen(names: Iterable[str], records: Iterable[Unit | Product | Process], kind: str) -> set[str]:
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


def _with_scaled_demand(instance: Instance, change: DemandScaled, periods_over: int) -> list[Product]:
    chosen = _chosen(change.products, instance.products, "product")
    first, last = max(change.first_period or 1, periods_over + 1), change.last_period or math.inf
    if not any(first <= row.period <= last for p in instance.products if p.id in chosen for row in p.demand):
        raise InputError("there is no demand for these products in these periods")

    def scaled(row: PeriodQuantity) -> PeriodQuantity:
        return PeriodQuantity(row.period, row.quantity * change.factor) if first <= row.period <= last else row

    return [replace(p, demand=map(scaled, p.demand)) if p.id in chosen else p for p in instance.products]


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
        return replace(process, **{name: getattr(process, name) * change.factor for name in change.times or TIMES})

    return [scaled(process) if process.id in chosen else process for process in instance.processes]


def _with_unit(instance: Instance, change: UnitAdded) -> dict[str, Any]:
    """The new unit has the changeovers of the one that it is like, but not that one's own shutdowns."""
    new, like = change.unit, change.like
    if Unit(new) in instance.units:
        raise InputError(f"there is a unit {quote(new)} already")
    _chosen([like] if like else [], instance.units, "unit")
    copies = [
        replace(
            process,
            id=f"{process.id}@{new}",
            units=[new if unit == like else unit for unit in process.units],
            family=family_of(process) if instance.changeovers else process.family,
        )
        for process in instance.processes
        if like in process.units
    ]
    rows = [replace(row, units=[*row.units, new]) if like in row.units else row for row in instance.changeovers]
    fields = {"units": [*instance.units, new], "processes": [*instance.processes, *copies], "changeovers": rows}
    return fields | {"products": _valued(instance)}


def _without_unit(instance: Instance, unit: str) -> dict[str, Any]:
    _chosen([unit], instance.units, "unit")

    def elsewhere(rows: Iterable[Any]) -> Iterator[Any]:
        return (replace(r, units=[u for u in r.units if u != unit]) for r in rows if set(r.units) != {unit})

    return {
        "units": [other for other in instance.units if other.id != unit],
        "processes": [process for process in instance.processes if unit not in process.units],
        "shutdowns": elsewhere(instance.shutdowns),
        "changeovers": elsewhere(instance.changeovers),
        "products": _valued(instance),
    }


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
