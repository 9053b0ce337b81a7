"""What campaigns, deliveries and adjustments move into and out of stock, one by one."""

from collections import defaultdict
from collections.abc import Iterable

from apiplan._model import Campaign, Instance, Order
from apiplan._plant.tables import Movement


def batch_movements(instance: Instance, campaigns: Iterable[Campaign]) -> dict[str, list[Movement]]:
    """By product: releases, and draws as negative quantities."""
    processes = {process.id: process for process in instance.processes}
    qc_times = {product.id: product.qc_time for product in instance.products if not product.zero_wait}
    moved: dict[str, list[Movement]] = defaultdict(list)
    for campaign in campaigns:
        process = processes[campaign.process]
        starts = [campaign.start + process.setup_time + batch * process.batch_time for batch in range(campaign.batches)]
        for flow in process.inputs:
            if flow.product in qc_times:
                moved[flow.product] += [(start, -flow.quantity) for start in starts]
        for flow in process.outputs:
            if flow.product in qc_times:
                moved[flow.product] += [
                    (s + process.batch_time + qc_times[flow.product], flow.quantity) for s in starts
                ]
    return moved


def outside_movements(instance: Instance, orders: Iterable[Order]) -> dict[str, list[Movement]]:
    """By product: adjustments, fixed deliveries and these orders."""
    length = instance.horizon.period_length
    moved = {product.id: [(row.time, row.quantity) for row in product.adjustments] for product in instance.products}
    for product in instance.products:
        if product.purchase:
            moved[product.id] += [(row.period * length, row.quantity) for row in product.purchase.fixed_deliveries]
    for order in orders:
        moved[order.product].append((order.period * length, order.quantity))
    return moved
