"""The checks on products that cannot be stored."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from apiplan._model.faults import Steps, quote
from apiplan._model.process import Flow, Process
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
                for path, value, expected in (
                    (("processes", index, "batch_time"), process.batch_time, model.batch_time),
                    (("processes", index, key, position, "quantity"), flow.quantity, model_flow.quantity),
                ):
                    if not math.isnan(value + expected) and not math.isclose(value, expected):
                        report.add(
                            path,
                            f"is {value:.15g} here and {expected:.15g} in process {quote(model.id)}, but all makers "
                            f"and users of the zero-wait product {quote(flow.product)} must agree",
                        )


def _check_has_no_stock(product: Product, path: Steps, report: Report) -> None:
    present = {
        "initial_stock": product.initial_stock > 0,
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
