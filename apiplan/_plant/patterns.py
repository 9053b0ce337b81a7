"""When a process holds its units and moves its material, counted from the start of a campaign."""

from typing import NamedTuple

from apiplan._model import Instance, Process
from apiplan._model.limits import MAX_BATCHES
from apiplan._model.process import has_validity
from apiplan._plant.tables import TOLERANCE, Tables


class Flow(NamedTuple):
    product: int
    offset: float
    quantity: float


class Use(NamedTuple):
    unit: int
    opens: float
    closes: float
    enters: int
    leaves: int


class Pattern(NamedTuple):
    """The Python form of the record of this name in records.pxd."""

    batch_time: float
    tail: float
    min_batches: int
    max_batches: int
    uses: tuple[Use, ...]
    inputs: tuple[Flow, ...]
    outputs: tuple[Flow, ...]
    #: Between the stages of a recipe: when each is paid, and its cost.
    changeovers: tuple[tuple[float, float], ...] = ()


def has_own_unit(process: Process) -> bool:
    """A made-up unit keeps a process without units from overlapping itself, and is down while it is not approved."""
    return not process.units or has_validity(process)


def process_patterns(tables: Tables) -> list[Pattern]:
    """Made-up units are numbered after the real ones."""
    patterns = []
    next_unit = len(tables.instance.units)
    for process in tables.instance.processes:
        units = [tables.unit_index[unit] for unit in process.units]
        if has_own_unit(process):
            units.append(next_unit)
            next_unit += 1
        patterns.append(_pattern(tables, process, units))
    return patterns


def _pattern(tables: Tables, process: Process, units: list[int]) -> Pattern:
    index, products = tables.product_index, tables.instance.products
    qc_times = [products[index[flow.product]].qc_time for flow in process.outputs]
    families = [tables.changeovers.family(unit, tables.process_index[process.id]) for unit in units]
    closes = process.setup_time + process.cleaning_time
    return Pattern(
        batch_time=process.batch_time,
        tail=process.setup_time + max([process.cleaning_time, *qc_times]),
        min_batches=process.min_batches,
        max_batches=min(process.max_batches or MAX_BATCHES, MAX_BATCHES),
        uses=tuple(Use(unit, 0.0, closes, family, family) for unit, family in zip(units, families, strict=True)),
        inputs=tuple(Flow(index[flow.product], process.setup_time, flow.quantity) for flow in process.inputs),
        outputs=tuple(
            Flow(index[flow.product], process.setup_time + process.batch_time + qc_time, flow.quantity)
            for flow, qc_time in zip(process.outputs, qc_times, strict=True)
        ),
    )


def process_rates(tables: Tables, process: Process) -> dict[str, float]:
    """The fields of the record Rates in records.pxd."""
    material = value_lost = holding = 0.0
    for sign, flows in ((-1, process.inputs), (1, process.outputs)):
        for flow in flows:
            index = tables.product_index[flow.product]
            product = tables.instance.products[index]
            holding += sign * flow.quantity * product.holding_cost / tables.length
            if product.purchase:
                material += flow.quantity * tables.value[index]
            else:
                value_lost -= sign * flow.quantity * tables.value[index]
    return {
        "setup_time": process.setup_time,
        "setup_cost": process.setup_cost,
        "batch_cost": process.batch_cost,
        "cleaning_cost": process.cleaning_cost,
        "per_campaign": process.setup_cost + process.setup_penalty + process.cleaning_cost + process.cleaning_penalty,
        "per_batch": process.batch_cost + process.batch_penalty,
        "material": material,
        "value_lost": value_lost,
        "holding": holding,
    }


def unit_shutdowns(instance: Instance) -> list[list[tuple[float, float]]]:
    """For each unit, real or made up, its shutdowns in order of time, with those that touch joined."""
    merged: dict[str, list[tuple[float, float]]] = {unit.id: [] for unit in instance.units}
    for shutdown in sorted(instance.shutdowns, key=lambda shutdown: shutdown.start):
        if shutdown.end - shutdown.start <= TOLERANCE:
            continue
        interval = (shutdown.start, shutdown.end)
        for unit in shutdown.units or merged:
            intervals = merged[unit]
            if intervals and shutdown.start <= intervals[-1][1]:
                intervals[-1] = (intervals[-1][0], max(intervals[-1][1], shutdown.end))
            else:
                intervals.append(interval)
    return [*merged.values(), *(_unapproved(instance, p) for p in instance.processes if has_own_unit(p))]


def _unapproved(instance: Instance, process: Process) -> list[tuple[float, float]]:
    beyond = instance.horizon.end + instance.horizon.period_length
    spans = [
        (0.0, min(process.valid_from, beyond)),
        (beyond if process.valid_until is None else process.valid_until, beyond),
    ]
    return [(start, end) for start, end in spans if end - start > TOLERANCE]
