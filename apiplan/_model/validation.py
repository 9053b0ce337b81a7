"""The checks on an instance that look at more than one value.

They run even where single values were at fault. Those have stand-ins, NaN or empty text, so every test here is
written to be false for NaN and to skip an empty id.
"""

from __future__ import annotations

import math
from datetime import date
from itertools import pairwise
from typing import TYPE_CHECKING

from apiplan._model import limits
from apiplan._model.changeovers import check_changeovers
from apiplan._model.faults import Steps, quote
from apiplan._model.horizon import dates_of
from apiplan._model.nearest import Names
from apiplan._model.pools import check_pools
from apiplan._model.process import Process
from apiplan._model.product import Product, SafetyStock
from apiplan._model.repeats import repeats
from apiplan._model.report import Report
from apiplan._model.resources import Resource
from apiplan._model.valuation import check_stock_values
from apiplan._model.working_time import check_calendars
from apiplan._model.zero_wait import check_zero_wait

if TYPE_CHECKING:
    from apiplan._model.instance import Instance


def validate(instance: Instance, report: Report) -> None:
    """Raise the faults already in the report together with those found here."""
    if not report.full:
        _check_horizon(instance, report)
        _check_ids(instance, report)
        _check_references(instance, report)
        for index, shutdown in enumerate(instance.shutdowns):
            report.check_order(("shutdowns", index), shutdown, "start", "end")
        end = instance.horizon.end if report.is_clean(("horizon",)) else math.nan
        for index, product in enumerate(instance.products):
            _check_product(product, ("products", index), report)
            _check_lots(product, end, ("products", index, "initial_lots"), report)
        purchased = {product.id for product in instance.products if product.purchase and product.id}
        for index, process in enumerate(instance.processes):
            _check_process(process, purchased, ("processes", index), report)
        for index, order in enumerate(instance.sales_orders):
            report.check_order(("sales_orders", index), order, "due", "latest")
        for index, resource in enumerate(instance.resources):
            _check_changes(resource, ("resources", index, "changes"), report)
        check_calendars(instance, report)
        check_changeovers(instance, report)
        check_zero_wait(instance, report)
        check_stock_values(instance, report)
    report.raise_faults(instance)


def _check_horizon(instance: Instance, report: Report) -> None:
    horizon = instance.horizon
    if instance.interest_rate > 0 and horizon.periods_per_year == 0 and report.is_sound(("horizon",)):
        report.add(("horizon", "periods_per_year"), "is required where interest_rate is not 0")
    if horizon.period_ends and 0 < horizon.periods != len(horizon.period_ends):
        complaint = f"must have one time for each of the {horizon.periods:,} periods, not {len(horizon.period_ends):,}"
        report.add(("horizon", "period_ends"), complaint)
    for index, (begin, end) in enumerate(pairwise((0.0, *horizon.period_ends))):
        if end < begin + limits.MIN_DURATION:
            complaint = f"must rise, but {report.when(end)} follows {report.when(begin)}"
            report.add(("horizon", "period_ends", index), complaint)
    if horizon.end > limits.MAX_NUMBER:
        report.add(("horizon", "period_length"), f"x periods must be at most {limits.MAX_NUMBER:g}")
    elif (dates := dates_of(horizon)) and horizon.end > dates.time_of(date(9999, 1, 1)):
        report.add(("horizon", "start_date"), "and the horizon's length must lead to an end before the year 9999")
    rules = [product.safety_stock for product in instance.products if product.safety_stock]
    counts = {
        "products": len(instance.products),
        "units": len(instance.units),
        "safety-stock tiers": sum(len(rule.tiers) for rule in rules),
        "safety-stock covers": sum(len(rule.covers) for rule in rules),
    }
    for what, count in counts.items():
        if count * horizon.periods > limits.MAX_CELLS:
            message = f"{count:,} {what} x {horizon.periods:,} periods is more than the limit of {limits.MAX_CELLS:,}"
            report.say(("horizon", "periods"), message)


def _check_ids(instance: Instance, report: Report) -> None:
    for key in ("units", "products", "processes", "calendars", "resources", "sales_orders"):
        for index, first in repeats(row.id for row in getattr(instance, key)):
            report.add((key, index, "id"), f"is a duplicate: {key}[{first}] has it too")


def _check_references(instance: Instance, report: Report) -> None:
    # Where a whole list could not be read, every reference into it would dangle.
    if report.is_sound(("units",)):
        units = Names(unit.id for unit in instance.units)
        for key in ("shutdowns", "processes", "changeovers"):
            for index, row in enumerate(getattr(instance, key)):
                for position, unit in enumerate(row.units):
                    report.refer((key, index, "units", position), unit, units, "unit")
        for index, process in enumerate(instance.processes):
            for number, pool in enumerate(process.unit_pools):
                for position, unit in enumerate(pool.units):
                    report.refer(("processes", index, "unit_pools", number, "units", position), unit, units, "unit")
    if report.is_sound(("calendars",)):
        calendars = Names(calendar.id for calendar in instance.calendars)
        for index, row in enumerate(instance.units):
            report.refer(("units", index, "calendar"), row.calendar, calendars, "calendar")
    if report.is_sound(("resources",)):
        resources = Names(resource.id for resource in instance.resources)
        for index, process in enumerate(instance.processes):
            for position, need in enumerate(process.needs):
                report.refer(("processes", index, "needs", position, "resource"), need.resource, resources, "resource")
    if report.is_sound(("products",)):
        products = Names(product.id for product in instance.products)
        for index, product in enumerate(instance.products):
            for position, cover in enumerate(product.safety_stock.covers if product.safety_stock else ()):
                path = ("products", index, "safety_stock", "covers", position, "product")
                report.refer(path, cover.product, products, "product")
        for index, process in enumerate(instance.processes):
            for key in ("inputs", "outputs"):
                for position, flow in enumerate(getattr(process, key)):
                    report.refer(("processes", index, key, position, "product"), flow.product, products, "product")
        for index, order in enumerate(instance.sales_orders):
            report.refer(("sales_orders", index, "product"), order.product, products, "product")


def _check_product(product: Product, path: Steps, report: Report) -> None:
    terms = product.purchase
    if terms and terms.max_quantity is not None and terms.max_quantity < terms.min_quantity:
        complaint = f"{terms.max_quantity:.15g} is less than min_quantity {terms.min_quantity:.15g}"
        report.add((*path, "purchase", "max_quantity"), complaint)
    if product.shelf_life is not None and product.shelf_life <= product.qc_time:
        complaint = f"{product.shelf_life:.15g} must be longer than qc_time {product.qc_time:.15g}"
        report.add((*path, "shelf_life"), complaint)
    if product.safety_stock:
        _check_safety_stock(product.safety_stock, (*path, "safety_stock"), report)


def _check_lots(product: Product, end: float, path: Steps, report: Report) -> None:
    for index, first in repeats(lot.id for lot in product.initial_lots):
        report.add((*path, index, "id"), f"is a duplicate: initial_lots[{first}] has it too")
    for index, lot in enumerate(product.initial_lots):
        if lot.released > end + limits.TOLERANCE:
            complaint = f"{report.when(lot.released)} is after the horizon, which ends at {report.when(end)}"
            report.add((*path, index, "released"), complaint)
        elif product.shelf_life is None:
            if lot.expires is not None:
                report.add((*path, index, "expires"), "needs the product's shelf_life")
        elif product.shelf_life <= product.qc_time:  # a fault of the product
            continue
        elif lot.expires is not None and lot.expires > product.shelf_life + limits.TOLERANCE:
            complaint = f"{report.when(lot.expires)} is more than the shelf_life {product.shelf_life:.15g} after time 0"
            report.add((*path, index, "expires"), complaint)
        elif (expires := product.shelf_life if lot.expires is None else lot.expires) <= lot.released:
            complaint = f"{report.when(lot.released)} must be before the lot expires at {report.when(expires)}"
            report.add((*path, index, "released"), complaint)


def _check_changes(resource: Resource, path: Steps, report: Report) -> None:
    for index, first in repeats(change.time for change in resource.changes):
        if not report.full and report.is_clean((*path, index), (*path, first)):
            complaint = f"{report.when(resource.changes[index].time)} already has changes[{first}]"
            report.add((*path, index, "time"), complaint)


def _check_safety_stock(rule: SafetyStock, path: Steps, report: Report) -> None:
    for index, first in repeats(level.period for level in rule.levels):
        report.add((*path, "levels", index, "period"), f"{rule.levels[index].period} already has levels[{first}]")
    for index, (before, tier) in enumerate(pairwise(rule.tiers), start=1):
        if tier.up_to <= before.up_to:
            complaint = f"must rise from tier to tier, but {tier.up_to:.15g} follows {before.up_to:.15g}"
            report.add((*path, "tiers", index, "up_to"), complaint)
        price, price_before = tier.cost + tier.penalty, before.cost + before.penalty
        if price > price_before and not math.isclose(price, price_before):
            report.say(
                (*path, "tiers", index, "cost" if tier.cost > before.cost else "penalty"),
                f"cost + penalty must not rise from tier to tier, but {price:.15g} follows {price_before:.15g}",
            )
    if rule.tiers and rule.tiers[-1].up_to < 1 - 1e-9:
        complaint = f"must be 1 in the last tier, not {rule.tiers[-1].up_to:.15g}"
        report.add((*path, "tiers", len(rule.tiers) - 1, "up_to"), complaint)


def _check_process(process: Process, purchased: set[str], path: Steps, report: Report) -> None:
    if process.max_batches is not None and process.max_batches < process.min_batches:
        report.add((*path, "max_batches"), f"{process.max_batches} is less than min_batches {process.min_batches}")
    report.check_order(path, process, "valid_from", "valid_until")
    if len(process.inputs) + len(process.outputs) > limits.MAX_FLOWS:
        report.add((*path, "inputs"), f"and outputs together are more than the limit of {limits.MAX_FLOWS}")
    for index, _ in repeats(process.units):
        report.say((*path, "units", index), f"unit {quote(process.units[index])} is listed twice")
    check_pools(process, path, report)
    for key, flows in (("inputs", process.inputs), ("outputs", process.outputs)):
        for index, first in repeats(flow.product for flow in flows):
            report.add((*path, key, index, "product"), f"{quote(flows[index].product)} is already in {key}[{first}]")
    for index, flow in enumerate(process.outputs):
        if flow.product in purchased:
            complaint = f"{quote(flow.product)} is a raw material (it has purchase), which no process may make"
            report.add((*path, "outputs", index, "product"), complaint)
