"""Which campaigns feed each sales order, as JSON data.

A list of campaigns for each order would grow with orders times campaigns. So the page gets a graph to walk, in which
the batches of a campaign are one group if the same groups feed them. It has at most one edge for each link.
"""

from collections import defaultdict
from typing import Any

from apiplan._formats.report.subject import Subject
from apiplan._model import Instance
from apiplan._model.faults import printable
from apiplan._model.trace import Link, TraceKind
from apiplan._studies.tracing.linking import links_of, movement_count

#: With more inputs and outputs of batches than this on the way to the orders, tracing would hold up the report.
MAX_MOVEMENTS = 200_000


def trace_data(subject: Subject) -> dict[str, Any] | None:
    """A group is its campaign and then the groups that feed it. None for a plan that is too large."""
    instance = subject.instance
    shipped = {row.sales_order: row.time for row in subject.plan.shipments}
    products = _made_from(instance, {order.product for order in instance.sales_orders if order.id in shipped})
    if movement_count(subject.timetable, products) > MAX_MOVEMENTS:
        return None
    groups, feeders = _grouped(links_of(subject.timetable, products) if products else [], subject.names)
    orders = [
        [printable(order.id), shipped.get(order.id), *sorted(feeders[TraceKind.SALES_ORDER, order.id])]
        for order in instance.sales_orders
    ]
    return {"groups": groups, "orders": orders}


def _made_from(instance: Instance, products: set[str]) -> set[str]:
    """These products and all that goes into them, as far as processes make them."""
    makers = defaultdict(list)
    for process in instance.processes:
        for flow in process.outputs:
            makers[flow.product].append(process)
    found, pending = set(), list(products)
    for product in pending:  # it grows on the way
        if product in makers and product not in found:
            found.add(product)
            pending += (flow.product for process in makers[product] for flow in process.inputs)
    return found


def _grouped(links: list[Link], names: list[str]) -> tuple[list[list[int]], dict[tuple[TraceKind, str], set[int]]]:
    """The groups, and those that feed each user directly. In order of time, a batch has its inputs before it gives."""
    campaigns = {name: index for index, name in enumerate(names)}
    groups: dict[tuple[int, ...], int] = {}
    group_of: dict[str, int] = {}
    feeders: dict[tuple[TraceKind, str], set[int]] = defaultdict(set)
    for link in sorted(links, key=lambda link: link.time):
        if link.user_kind in (TraceKind.BATCH, TraceKind.SALES_ORDER) and (campaign := link.source_campaign):
            if link.source not in group_of:
                group = campaigns[campaign], *sorted(feeders.pop((TraceKind.BATCH, link.source), ()))
                group_of[link.source] = groups.setdefault(group, len(groups))
            feeders[link.user_kind, link.user].add(group_of[link.source])
    return list(map(list, groups)), feeders
