"""What the charts of stock and load draw, and the clock of all charts, as JSON data."""

from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from apiplan._formats.report.subject import Subject
from apiplan._formats.report.wording import service_percent
from apiplan._model.faults import printable
from apiplan._model.horizon import dates_of
from apiplan._plant.tables import Floats
from apiplan._solve.explanation.deficits import given_up_by

#: Charts reach this many horizons before and after the horizon, for campaigns that lie outside it.
REACH = 4
_MILLISECOND = timedelta(milliseconds=1)


def clock_data(subject: Subject) -> dict[str, Any]:
    """With dates, `origin` is time 0 read as UTC, so that no browser shifts it. It and `tick` are in milliseconds."""
    horizon = subject.instance.horizon
    clock = {
        "periods": horizon.periods,
        "periodEnds": subject.timetable.periods.bounds.tolist(),
        "unit": horizon.time_unit,
        "checkEvery": horizon.safety_stock_check_every,
        "frozenUntil": subject.frozen_until,
        "reach": (reach := [-REACH * horizon.end, (1 + REACH) * horizon.end]),
    }
    if dates := dates_of(horizon):
        with suppress(OverflowError):
            for furthest in reach:
                dates.date_of(furthest)
            origin = dates.date_of(0) - datetime(1970, 1, 1)
            clock |= {"origin": origin / _MILLISECOND, "tick": dates.unit / _MILLISECOND}
    return clock


def product_data(subject: Subject) -> list[dict[str, Any]]:
    """A series has a value for each period, or is None where all are 0. Charts are shown by rising `rank`."""
    instance, tables, evaluation = subject.instance, subject.tables, subject.evaluation
    service = subject.service
    short = {name: rank for rank, name in enumerate(dict.fromkeys(deficit.product for deficit in subject.explanation))}
    inputs: dict[str, set[int]] = {product.id: set() for product in instance.products}
    for process in instance.processes:
        for output in process.outputs:
            inputs[output.product].update(tables.product_index[flow.product] for flow in process.inputs)
    rows, given_up, demand = [], given_up_by(tables, subject.plan), np.diff(tables.due, axis=1)
    ordered = service.demand - demand
    for index, product in enumerate(instance.products):
        level = service.level(index)
        kind = "raw material" if product.purchase else "intermediate" if level is None else "product"
        rows.append(
            {
                "name": printable(product.id),
                "kind": kind,
                "stored": not product.zero_wait,
                "rank": short.get(product.id, len(short) + ("product", "intermediate", "raw material").index(kind)),
                "inputs": sorted(inputs[product.id]),
                "service": None if level is None else service_percent(level),
                "initial": product.initial_stock
                + sum(lot.quantity for lot in product.initial_lots if lot.released <= 0),
                "limit": product.max_stock,
                "stock": _series(evaluation.stock[index]),
                "demand": _series(demand[index]),
                "ordered": _series(ordered[index]),
                "givenUp": _series(given_up[index]),
                "target": _series(tables.target[index, 1:]),
                "expired": _series(evaluation.expired[index]),
            }
        )
    return rows


def load_data(subject: Subject) -> list[list[float]]:
    """Units x periods, in per cent."""
    load: list[list[float]] = np.round(100 * subject.evaluation.load, 1).tolist()
    return load


def _series(values: Floats) -> list[float] | None:
    return [float(f"{value:.9g}") or 0 for value in values.tolist()] if values.any() else None
