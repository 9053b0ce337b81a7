"""A plant of the dissertation's kind, said again with the rules of a real plant. Plans carry over at their cost."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from apiplan import Instance, Need, Plan, Product, Resource, SafetyStock, SalesOrder, Shipment
from benchmarks.plants.pauses import with_pauses


def units_as_resources(instance: Instance) -> Instance:
    """Each unit becomes a resource of capacity 1, which drops to 0 in its shutdowns. A plan stays as it is."""
    if instance.changeovers or instance.calendars or any(process.unit_pools for process in instance.processes):
        raise ValueError("units with changeovers, calendars or pools cannot be restated as resources")
    resources = []
    for unit in instance.units:
        stops = [stop for stop in instance.shutdowns if unit.id in stop.units or not stop.units]
        times = sorted({time for stop in stops for time in (stop.start, stop.end)})
        changes = [(time, 0 if any(stop.start <= time < stop.end for stop in stops) else 1) for time in times]
        resources.append(Resource(unit.id, 1, changes=changes))
    processes = [replace(p, units=(), needs=[*p.needs, *(Need(u, 1) for u in p.units)]) for p in instance.processes]
    return replace(instance, units=(), shutdowns=(), resources=[*instance.resources, *resources], processes=processes)


def with_resources(instance: Instance) -> Instance:
    """A product that batches only borrow becomes a resource that they hold. A plan stays as it is."""
    borrowed = {product.id: product.initial_stock for product in instance.products if _is_borrowed(instance, product)}
    processes = [
        replace(
            process,
            inputs=[flow for flow in process.inputs if flow.product not in borrowed],
            outputs=[flow for flow in process.outputs if flow.product not in borrowed],
            needs=[
                *process.needs,
                *(Need(flow.product, flow.quantity, "batches") for flow in process.inputs if flow.product in borrowed),
            ],
        )
        for process in instance.processes
    ]
    products = [product for product in instance.products if product.id not in borrowed]
    return replace(instance, products=products, processes=processes, resources=[*instance.resources, *borrowed.items()])


def _is_borrowed(instance: Instance, product: Product) -> bool:
    """It has nothing but a stock, and each batch that takes it gives as much back, as a by-product."""
    is_bare = product == Product(product.id, initial_stock=product.initial_stock, stock_value=product.stock_value)
    if not is_bare or any(order.product == product.id for order in instance.sales_orders):
        return False
    users = [p for p in instance.processes if any(flow.product == product.id for flow in p.inputs + p.outputs)]
    return bool(users) and all(
        not p.cycle_time and any(flow.product == product.id and flow in p.outputs[1:] for flow in p.inputs)
        for p in users
    )


def without_backlog(instance: Instance) -> Instance:
    """No demand may be late. This is the plain form of `with_firm_orders`."""
    return replace(instance, products=[replace(product, backlog=None) for product in instance.products])


def with_firm_orders(instance: Instance) -> Instance:
    """Each period's demand becomes an order that must be shipped at its end, and cover becomes safety-stock levels."""
    horizon = instance.horizon
    demand: dict[str, dict[int, float]] = {product.id: defaultdict(float) for product in instance.products}
    for product in instance.products:
        for row in product.demand:
            demand[product.id][row.period] += row.quantity
    ends = horizon.period_ends or [period * horizon.period_length for period in range(1, horizon.periods + 1)]
    orders = [
        SalesOrder(f"{name} in period {period}", name, rows[period], end, latest=end)
        for name, rows in demand.items()
        for period, end in enumerate(ends, 1)
        if rows[period]
    ]
    products = [
        replace(product, demand=(), backlog=None, safety_stock=_as_levels(product, demand, horizon.periods))
        for product in instance.products
    ]
    return replace(instance, products=products, sales_orders=[*instance.sales_orders, *orders])


def with_shipments(instance: Instance, plan: Plan) -> Plan:
    """The plan for what `with_firm_orders` gave: each order is shipped when it is due."""
    return replace(plan, shipments=[Shipment(order.id, order.due) for order in instance.sales_orders])


def _as_levels(product: Product, demand: dict[str, dict[int, float]], periods: int) -> SafetyStock | None:
    if (rule := product.safety_stock) is None:
        return None
    covers = [(product.id, 1.0), *((cover.product, cover.factor) for cover in rule.covers)]
    fixed, level, levels = {row.period: row.quantity for row in rule.levels}, 0.0, {}
    for period in range(1, periods + 1):
        level, ahead = fixed.get(period, level), range(period + 1, period + rule.cover_periods + 1)
        levels[period] = level + sum(factor * demand[name].get(k, 0) for name, factor in covers for k in ahead)
    return SafetyStock(levels=levels, tiers=rule.tiers)


#: By their suffixes in the catalog.
RESTATEMENTS: dict[str, Callable[[Instance], Instance]] = {
    "resources": units_as_resources,
    "with-resources": with_resources,
    "no-backlog": without_backlog,
    "firm-orders": with_firm_orders,
    "pauses": with_pauses,
}
