"""A plan's batches, purchases and sales orders as rows for an ERP or MES."""

from collections.abc import Iterable

from apiplan._check.evaluation import evaluate
from apiplan._check.timing import Timetable
from apiplan._model import Instance, Order, Plan, Process
from apiplan._model.explanation import Fulfilment, FulfilmentStatus
from apiplan._model.handover import BatchLine, Handover, MaterialLine, PurchaseLine, SalesLine
from apiplan._model.horizon import periods_of
from apiplan._model.identity import batch_id, with_ids
from apiplan._model.ordering import order_by
from apiplan._plant.cache import plant_of
from apiplan._plant.workload import Workload
from apiplan._solve.explanation.fulfilments import statuses


def handover(instance: Instance, plan: Plan) -> Handover:
    """List a plan's batches with their inputs and outputs, its purchases and its sales orders, for an ERP or MES.

    An infeasible plan is listed too, so look at `feasible` before you pass the rows on.
    """
    evaluation = evaluate(instance, plan)
    batches, materials = batch_lines(instance, plan)
    return Handover(
        horizon=instance.horizon,
        violations=evaluation.violations,
        batches=tuple(batches),
        batch_materials=tuple(materials),
        orders=tuple(order_lines(instance, plan.orders)),
        fixed_orders=tuple(fixed_lines(instance)),
        fulfilments=tuple(sales_lines(instance, statuses(instance, plan, evaluation))),
    )


def batch_lines(instance: Instance, plan: Plan) -> tuple[list[BatchLine], list[MaterialLine]]:
    timetable, products = Timetable(instance, plan), {product.id: product for product in instance.products}
    times = zip(timetable.batch_start.tolist(), timetable.batch_end.tolist(), strict=True)
    batches, materials = [], []
    for campaign, number in zip(with_ids(plan.campaigns), timetable.process.tolist(), strict=True):
        process = instance.processes[number]
        units = process.units + campaign.chosen_units
        for index in range(campaign.batches):
            name, (start, end) = batch_id(campaign, index), next(times)
            materials += [
                MaterialLine(batch=name, direction="input", product=flow.product, quantity=flow.quantity, time=start)
                for flow in process.inputs
            ]
            outputs = [
                MaterialLine(
                    batch=name,
                    direction="output",
                    product=flow.product,
                    quantity=flow.quantity,
                    time=end,
                    released=end + products[flow.product].qc_time,
                    expires=None if (life := products[flow.product].shelf_life) is None else end + life,
                )
                for flow in process.outputs
            ]
            materials += outputs
            main = outputs[0] if outputs else None
            batches.append(
                BatchLine(
                    batch=name,
                    campaign=campaign.id,
                    process=process.id,
                    units=units,
                    start=start,
                    end=end,
                    released=main.released if main else None,
                    product=main.product if main else None,
                    quantity=main.quantity if main else None,
                )
            )
    return batches, materials


def batch_line_count(instance: Instance, plan: Plan) -> int:
    """How many lines of both kinds `batch_lines` would make."""
    each = {process.id: _lines_per_batch(process) for process in instance.processes}
    return sum(max(campaign.batches, 0) * each[campaign.process] for campaign in plan.campaigns)


def expected_line_count(instance: Instance) -> float:
    """About the same, for a plan that serves the demand and is yet to be made."""
    plant = plant_of(instance)
    return sum(
        batches * _lines_per_batch(instance.processes[stage.process])
        for recipe, batches in zip(plant.recipe_list, Workload(plant).batches.tolist(), strict=True)
        for stage in recipe.stages
    )


def _lines_per_batch(process: Process) -> int:
    return 1 + len(process.inputs) + len(process.outputs)


def order_lines(instance: Instance, orders: Iterable[Order], *, fixed: bool = False) -> list[PurchaseLine]:
    """An order of 0 is no order."""
    horizon, purchases = instance.horizon, {product.id: product.purchase for product in instance.products}
    return [
        PurchaseLine(
            product=order.product,
            period=order.period,
            quantity=order.quantity,
            order_by=order_by(horizon, terms, order.period) if terms and not fixed else None,
            arrival=periods_of(horizon).end_of(order.period),
            value=order.quantity * terms.price if terms else None,
        )
        for order in orders
        if order.quantity
        for terms in [purchases.get(order.product)]
    ]


def fixed_lines(instance: Instance) -> list[PurchaseLine]:
    deliveries = (
        Order(product.id, row.period, row.quantity)
        for product in instance.products
        for row in (product.purchase.fixed_deliveries if product.purchase else ())
        if row.period <= instance.horizon.periods
    )
    return order_lines(instance, deliveries, fixed=True)


def sales_lines(instance: Instance, fulfilments: Iterable[Fulfilment]) -> list[SalesLine]:
    orders = {order.id: order for order in instance.sales_orders}
    return [
        SalesLine(
            sales_order=order.id,
            customer=order.customer,
            product=order.product,
            quantity=order.quantity,
            due=order.due,
            promised=None if row.status is FulfilmentStatus.SHORT else row.shipped,
            status=row.status,
            shipped=row.shipped,
            lateness=row.lateness,
        )
        for row in fulfilments
        for order in [orders[row.sales_order]]
    ]
