"""When and how much each process can run at most, in any feasible plan."""

import math
from typing import NamedTuple

from apiplan._model import Process
from apiplan._model.limits import TOLERANCE
from apiplan._model.process import duration
from apiplan._plant.patterns import Flow, Pattern
from apiplan._plant.plant import Plant
from apiplan._plant.tables import Tables
from apiplan._solve.milp.spans import gaps

#: The earliest start and the latest end of a campaign between two shutdowns.
Window = tuple[float, float]


class Reach(NamedTuple):
    #: Only those that hold the shortest campaign.
    windows: tuple[Window, ...]
    #: Batches in one campaign.
    largest: int
    #: Batches in the whole plan.
    batches: int
    campaigns: int


def batches_in(process: Process, window: Window) -> int:
    return math.floor((window[1] - window[0] - duration(process, 0) + 2 * TOLERANCE) / process.batch_time)


def windows_from(process: Process, windows: tuple[Window, ...], earliest: float) -> tuple[Window, ...]:
    clipped = ((max(opens, earliest), closes) for opens, closes in windows if closes > earliest)
    return tuple(window for window in clipped if batches_in(process, window) >= process.min_batches)


def reaches(plant: Plant) -> list[Reach]:
    """One for each process."""
    processes = plant.instance.processes
    free = [_free_time(plant.tables, p, pattern) for p, pattern in zip(processes, plant.patterns, strict=True)]
    found = list(map(_by_time, processes, plant.patterns, _supplied(plant, free)))
    for _ in processes:
        found, before = [_by_material(plant, found, index) for index in range(len(found))], found
        if found == before:
            break
    return found


def _free_time(tables: Tables, process: Process, pattern: Pattern) -> tuple[Window, ...]:
    stops = (stop for use in pattern.uses for stop in tables.made_up.shutdowns[use.unit])
    return tuple(gaps(stops, tables.end - (pattern.tail - duration(process, 0))))


def _supplied(plant: Plant, free: list[tuple[Window, ...]]) -> list[tuple[Window, ...]]:
    """Cuts off the time before each input can be there. Each round follows the recipes one step further."""
    windows: list[tuple[Window, ...]] = [() for _ in free]
    released: dict[int, float] = {}
    for _ in free:
        before = list(windows)
        for index, (process, pattern) in enumerate(zip(plant.instance.processes, plant.patterns, strict=True)):
            ready = [min(_on_hand(plant.tables, flow), released.get(flow.product, math.inf)) for flow in pattern.inputs]
            windows[index] = windows_from(process, free[index], max(ready, default=0.0) - process.setup_time)
            for flow in pattern.outputs if windows[index] else ():
                released[flow.product] = min(released.get(flow.product, math.inf), windows[index][0][0] + flow.offset)
        if windows == before:
            break
    return windows


def _on_hand(tables: Tables, flow: Flow) -> float:
    """The earliest time at which stock, receipts or an order may cover one batch."""
    product = tables.instance.products[flow.product]
    ordered = (product.purchase.lead_periods + 1) * tables.length if product.purchase else math.inf
    stock = 0.0
    for time, quantity in [(0.0, product.initial_stock), *tables.movements[flow.product]]:
        stock += max(quantity, 0.0)
        if _batches_from(stock, flow) >= 1:
            return min(time, ordered)
    return ordered


def _batches_from(stock: float, flow: Flow) -> float:
    return (stock * (1 + 1e-8) + TOLERANCE) / flow.quantity


def _by_time(process: Process, pattern: Pattern, windows: tuple[Window, ...]) -> Reach:
    fitting = [batches_in(process, window) for window in windows]
    shortest = duration(process, process.min_batches)
    campaigns = sum(math.floor((closes - opens + 2 * TOLERANCE) / shortest) for opens, closes in windows)
    return Reach(windows, min(max(fitting, default=0), pattern.max_batches), sum(fitting), campaigns)


def _by_material(plant: Plant, found: list[Reach], index: int) -> Reach:
    """A process runs no more than its inputs last for, and than its zero-wait partners can follow."""
    pattern, (windows, largest, batches, campaigns) = plant.patterns[index], found[index]
    for flows, opposite in ((pattern.inputs, "outputs"), (pattern.outputs, "inputs")):
        for flow in flows:
            partners = [
                (reach, other.quantity)
                for reach, partner in zip(found, plant.patterns, strict=True)
                for other in getattr(partner, opposite)
                if other.product == flow.product
            ]
            if plant.instance.products[flow.product].zero_wait:
                largest = min(largest, max((reach.largest for reach, _ in partners), default=0))
                batches = min(batches, sum(reach.batches for reach, _ in partners))
                campaigns = min(campaigns, sum(reach.campaigns for reach, _ in partners))
            elif opposite == "outputs":
                made = sum(reach.batches * quantity for reach, quantity in partners)
                batches = math.floor(min(batches, _batches_from(made + _from_outside(plant.tables, flow), flow)))
    largest, campaigns = min(largest, batches), min(campaigns, batches // pattern.min_batches)
    if largest < pattern.min_batches or not campaigns:
        return Reach((), 0, 0, 0)
    return Reach(windows, largest, min(batches, largest * campaigns), campaigns)


def _from_outside(tables: Tables, flow: Flow) -> float:
    product = tables.instance.products[flow.product]
    stock = product.initial_stock + sum(max(quantity, 0.0) for _, quantity in tables.movements[flow.product])
    if product.purchase and (orders := tables.periods - product.purchase.lead_periods) > 0:
        return math.inf if product.purchase.max_quantity is None else stock + orders * product.purchase.max_quantity
    return stock
