"""The checks on products that cannot be stored."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from apiplan._model.faults import Steps, quote
from apiplan._model.process import Flow, Process, cycle_of, possible_units
from apiplan._model.product import Product, SafetyStock
from apiplan._model.report import Report

if TYPE_CHECKING:
    from apiplan._model.instance import Instance


def check_zero_wait(instance: Instance, report: Report) -> None:
    unstorable = set()
    for index, product in enumerate(instance.products):
        if product.zero_wait:
            unstorable.add(product.id)
            _check_has_no_stock(product, ("products", index), report)

    first: dict[str, tuple[Process, Flow]] = {}
    for key in ("outputs", "inputs"):
        for index, process in enumerate(instance.processes):
            for position, flow in enumerate(getattr(process, key)):
                if not flow.product or flow.product not in unstorable:
                    continue
                model, model_flow = first.setdefault(flow.product, (process, flow))
                pace = "cycle_time" if process.cycle_time or model.cycle_time else "batch_time"
                for path, value, expected in (
                    (("processes", index, pace), cycle_of(process), cycle_of(model)),
                    (("processes", index, key, position, "quantity"), flow.quantity, model_flow.quantity),
                ):
                    if not math.isnan(value + expected) and not math.isclose(value, expected):
                        report.add(
                            path,
                            f"is {value:.15g} here and {expected:.15g} in process {quote(model.id)}, but all makers "
                            f"and users of the zero-wait product {quote(flow.product)} must agree",
                        )
    for index, order in enumerate(instance.sales_orders):
        if order.product and order.product in unstorable:
            report.add(("sales_orders", index, "product"), "is a zero_wait product, which is never in stock")
    _check_working_time(instance, unstorable - {""}, report)


def _check_working_time(instance: Instance, unstorable: set[str], report: Report) -> None:
    """The stages of a chain must pause together."""
    by_unit = {unit.id: unit.calendar for unit in instance.units}
    has_calendars = any(by_unit.values()) and report.is_clean(("units",))
    first: dict[str, tuple[str, str]] = {}
    for index, process in enumerate(instance.processes if unstorable else ()):
        path = ("processes", index)
        products = [flow.product for flow in process.inputs + process.outputs if flow.product in unstorable]
        if products and process.unbroken:
            complaint = f"is not allowed for a maker or user of the zero-wait product {quote(products[0])}"
            report.add((*path, "unbroken"), complaint)
        if not (products and has_calendars and report.is_clean((*path, "units"), (*path, "unit_pools"))):
            continue
        by_calendar = {by_unit.get(unit, ""): unit for unit in possible_units(process) or [""]}
        for product, (calendar, unit) in ((p, row) for p in products for row in by_calendar.items()):
            own = f"unit {quote(unit)}" if unit else f"process {quote(process.id)}, which has no unit,"
            other, expected = first.setdefault(product, (own, calendar))
            if calendar != expected:
                report.say(
                    (*path, "unit_pools" if unit and unit not in process.units else "units"),
                    f"{own} and {other} differ in their calendar, but all units that make or use the zero-wait "
                    f"product {quote(product)} must have the same",
                )
                break


def _check_has_no_stock(product: Product, path: Steps, report: Report) -> None:
    present = {
        "initial_stock": product.initial_stock > 0,
        "initial_lots": any(lot.quantity > 0 for lot in product.initial_lots),
        "qc_time": product.qc_time > 0,
        "holding_cost": product.holding_cost > 0,
        "demand": any(row.quantity > 0 for row in product.demand),
        "adjustments": any(abs(row.quantity) > 0 for row in product.adjustments),
        "safety_stock": product.safety_stock not in (None, SafetyStock()),
        "purchase": product.purchase is not None,
    }
    for key, is_present in present.items():
        if is_present:
            report.add((*path, key), "is not allowed for a zero_wait product, which is never in stock")
