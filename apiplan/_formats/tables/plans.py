"""A plan from tables, and as tables together with its evaluation."""

import math
from collections.abc import Callable, Iterable
from dataclasses import asdict
from typing import Any, TypeVar

from apiplan._check.timing import Timetable
from apiplan._formats.tables.cells import text
from apiplan._formats.tables.cells.cells_out import cells_of
from apiplan._formats.tables.cells.clock import Clock, marked, unmarked
from apiplan._formats.tables.cells.sheets import Page
from apiplan._formats.tables.explanations import explanation_pages
from apiplan._formats.tables.handover import handover_pages
from apiplan._formats.tables.reader import Reader
from apiplan._formats.tables.schema import plan_schema
from apiplan._formats.tables.schema.columns import Table
from apiplan._model import Evaluation, Instance, Plan, check_plan
from apiplan._model.explanation import Explanation
from apiplan._model.product import may_be_lost
from apiplan._studies.handover import order_lines

T = TypeVar("T", bound=Plan)

#: The times that are shown rounded, with the exact one in a column of its own.
_ROUNDED = {plan_schema.CAMPAIGNS: "start", plan_schema.SHIPMENTS: "time"}


def read_plan(reader: Reader, from_dict: Callable[..., T], instance: Instance | None) -> T:
    found = reader.load(plan_schema.PLAN_TABLES, instance)
    data: dict[str, list[dict[str, Any]]] = {}
    for table, rows in found.items():
        data[table.name] = [reader.record(table, row) for row in rows]
        for index, row in enumerate(rows):
            reader.origins.note((table.name, index), table, row)
    for table, name in _ROUNDED.items():
        for record in data.get(table.name, ()):
            _restore(record, name, reader.values.clock)
    if plan_schema.ORDERS not in found and instance and any(product.purchase for product in instance.products):
        reader.findings.doubt("", 'there is no table "orders", so the plan buys nothing; improve adds the orders')
    if plan_schema.SHIPMENTS not in found and instance and instance.sales_orders:
        reader.findings.doubt("", 'there is no table "shipments", so the plan ships no sales order')

    def checked() -> T:
        plan = from_dict(data, instance=instance)
        if instance:
            check_plan(instance, plan)
        return plan

    return reader.build(checked)


def _restore(record: dict[str, Any], name: str, clock: Clock) -> None:
    """The exact time counts only as long as the rounded one still shows what was made of it."""
    exact = unmarked(record.pop(f"exact_{name}", None))
    if exact is not None and clock.time_of(record.get(name)) == clock.time_of(clock.rounded(exact)):
        record[name] = exact


def _cells(table: Table, values: dict[str, Any], clock: Clock) -> dict[str, Any]:
    name = _ROUNDED[table]
    cells = cells_of(table, values, clock) | {name: clock.rounded(values[name])}
    if clock.time_of(cells[name]) != values[name]:
        cells[f"exact_{name}"] = marked(values[name])
    return cells


def plan_pages(
    plan: Plan,
    evaluation: Evaluation | None,
    instance: Instance | None,
    explanation: Explanation | None = None,
    *,
    all_batches: bool = False,
) -> list[Page]:
    """A table that the instance allows for is there even without rows, so that people can add some."""
    clock = Clock(instance.horizon if instance else None)
    records = {
        plan_schema.CAMPAIGNS: _campaigns(plan, instance, clock),
        plan_schema.ORDERS: _orders(plan, instance, clock),
    }
    if plan.shipments or (instance and instance.sales_orders):
        records[plan_schema.SHIPMENTS] = _shipments(plan, instance, clock)
    if plan.lost_demand or (instance and any(map(may_be_lost, instance.products))):
        records[plan_schema.LOST_DEMAND] = [
            cells_of(plan_schema.LOST_DEMAND, asdict(row), clock) for row in plan.lost_demand
        ]
    pages = [
        Page.of(table, rows, without=[column.name for column in table.columns if column.derived and not instance])
        for table, rows in records.items()
    ]
    if evaluation is not None:
        pages += _evaluation_pages(plan, evaluation, clock)
        if instance:
            pages += explanation_pages(instance, plan, evaluation, explanation, clock)
            pages += handover_pages(instance, plan, clock, all_batches=all_batches)
    return pages


def _campaigns(plan: Plan, instance: Instance | None, clock: Clock) -> list[dict[str, Any]]:
    processes = {process.id: process for process in instance.processes} if instance else {}
    has_pools = any(process.unit_pools for process in processes.values())
    known = [campaign for campaign in plan.campaigns if campaign.process in processes]
    ends = iter(Timetable(instance, Plan(known)).end.tolist() if instance else ())
    rows = []
    for campaign in plan.campaigns:
        values = asdict(campaign)
        if not (campaign.chosen_units or has_pools):
            del values["chosen_units"]
        if not campaign.earlier_batches:
            del values["earlier_batches"]
        if process := processes.get(campaign.process):
            values["units"] = process.units + campaign.chosen_units
            for main in process.outputs[:1]:
                values |= {"product": main.product, "quantity": main.quantity * campaign.batches}
        rows.append(_cells(plan_schema.CAMPAIGNS, values, clock))
        if process and math.isfinite(end := next(ends)):
            rows[-1]["end"] = clock.rounded(end)
    return rows


def _orders(plan: Plan, instance: Instance | None, clock: Clock) -> list[dict[str, Any]]:
    lines = iter(order_lines(instance, plan.orders) if instance else ())
    rows = (next(lines) if instance and order.quantity else order for order in plan.orders)
    return [cells_of(plan_schema.ORDERS, asdict(row), clock) for row in rows]


def _shipments(plan: Plan, instance: Instance | None, clock: Clock) -> list[dict[str, Any]]:
    shown = [column.name for column in plan_schema.SHIPMENTS.columns if column.derived]
    orders = {o.id: {name: getattr(o, name) for name in shown} for o in instance.sales_orders} if instance else {}
    return [
        _cells(plan_schema.SHIPMENTS, asdict(row) | orders.get(row.sales_order, {}), clock) for row in plan.shipments
    ]


def _evaluation_pages(plan: Plan, evaluation: Evaluation, clock: Clock) -> Iterable[Page]:
    def by_period(table: Table, figures: Any) -> Page:
        header = ["product", *(clock.period(number + 1) for number in range(figures.shape[1]))]
        rows = zip(evaluation.product_ids, figures.tolist(), strict=True)
        return Page(table, header, [[text.written(name), *row] for name, row in rows])

    yield by_period(plan_schema.STOCK, evaluation.stock)
    if evaluation.expired.any():
        yield by_period(plan_schema.EXPIRED, evaluation.expired)
    costs = asdict(evaluation.costs) | {"total": evaluation.total_cost}
    yield Page.of(plan_schema.COSTS, [{"part": part, "cost": cost} for part, cost in costs.items()])
    violations = []
    for violation in evaluation.violations:
        names = [plan.campaigns[index].id or plan.campaigns[index].process for index in violation.campaigns]
        violations.append(cells_of(plan_schema.VIOLATIONS, violation.to_dict() | {"campaigns": names}, clock))
    yield Page.of(plan_schema.VIOLATIONS, violations)
