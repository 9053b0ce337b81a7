"""A plan from tables, and as tables together with its evaluation."""

from collections.abc import Callable, Iterable
from dataclasses import asdict
from typing import Any, TypeVar

from apiplan._formats.tables import schema, text
from apiplan._formats.tables.cells_out import cells_of
from apiplan._formats.tables.clock import Clock, marked, unmarked
from apiplan._formats.tables.columns import Table
from apiplan._formats.tables.reader import Reader
from apiplan._formats.tables.sheets import Page
from apiplan._model import Campaign, Evaluation, Instance, Plan, Process, check_plan
from apiplan._model.process import duration

T = TypeVar("T", bound=Plan)


def read_plan(reader: Reader, from_dict: Callable[..., T], instance: Instance | None) -> T:
    found = reader.load(schema.PLAN_TABLES)
    reader.refer_to(instance)
    data: dict[str, list[dict[str, Any]]] = {}
    for table, rows in found.items():
        data[table.name] = [reader.record(table, row) for row in rows]
        for index, row in enumerate(rows):
            reader.origins.note((table.name, index), table, row)
    for campaign in data["campaigns"]:
        _restore_start(campaign, reader.values.clock)
    if schema.ORDERS not in found and instance and any(product.purchase for product in instance.products):
        reader.findings.doubt("", 'there is no table "orders", so the plan buys nothing; improve adds the orders')

    def checked() -> T:
        plan = from_dict(data, instance=instance)
        if instance:
            check_plan(instance, plan)
        return plan

    return reader.build(checked)


def _restore_start(campaign: dict[str, Any], clock: Clock) -> None:
    """The exact start counts only as long as the start still shows what was made of it."""
    exact = unmarked(campaign.pop("exact_start", None))
    if exact is not None and clock.time_of(campaign.get("start")) == clock.time_of(clock.rounded(exact)):
        campaign["start"] = exact


def plan_pages(plan: Plan, evaluation: Evaluation | None, instance: Instance | None) -> list[Page]:
    clock = Clock(instance.horizon if instance else None)
    processes = {process.id: process for process in instance.processes} if instance else {}
    campaigns = [_campaign(campaign, processes.get(campaign.process), clock) for campaign in plan.campaigns]
    unused = [] if instance else [column.name for column in schema.CAMPAIGNS.columns if column.derived]
    if not any("exact_start" in campaign for campaign in campaigns):
        unused.append("exact_start")
    return [
        Page.of(schema.CAMPAIGNS, campaigns, without=unused),
        Page.of(schema.ORDERS, [cells_of(schema.ORDERS, asdict(order), clock) for order in plan.orders]),
        *([] if evaluation is None else _evaluation_pages(plan, evaluation, clock)),
    ]


def _campaign(campaign: Campaign, process: Process | None, clock: Clock) -> dict[str, Any]:
    values = asdict(campaign)
    if process:
        values["units"] = process.units
        for main in process.outputs[:1]:
            values |= {"product": main.product, "quantity": main.quantity * campaign.batches}
    cells = cells_of(schema.CAMPAIGNS, values, clock) | {"start": clock.rounded(campaign.start)}
    if process:
        cells["end"] = clock.rounded(campaign.start + duration(process, campaign.batches))
    if clock.time_of(cells["start"]) != campaign.start:
        cells["exact_start"] = marked(campaign.start)
    return cells


def _evaluation_pages(plan: Plan, evaluation: Evaluation, clock: Clock) -> Iterable[Page]:
    def by_period(table: Table, figures: Any) -> Page:
        header = ["product", *(clock.period(number + 1) for number in range(figures.shape[1]))]
        rows = zip(evaluation.product_ids, figures.tolist(), strict=True)
        return Page(table, header, [[text.written(name), *row] for name, row in rows])

    yield by_period(schema.STOCK, evaluation.stock)
    if evaluation.expired.any():
        yield by_period(schema.EXPIRED, evaluation.expired)
    costs = asdict(evaluation.costs) | {"total": evaluation.total_cost}
    yield Page.of(schema.COSTS, [{"part": part, "cost": cost} for part, cost in costs.items()])
    violations = []
    for violation in evaluation.violations:
        names = [plan.campaigns[index].id or plan.campaigns[index].process for index in violation.campaigns]
        cells = cells_of(schema.VIOLATIONS, violation.to_dict() | {"campaigns": names}, clock)
        violations.append(cells if violation.time is None else cells | {"time": clock.rounded(violation.time)})
    yield Page.of(schema.VIOLATIONS, violations)
