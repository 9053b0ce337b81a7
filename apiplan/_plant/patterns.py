"""When a process holds its units and moves its material, counted from the start of a campaign."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from apiplan._model import Process
from apiplan._model.limits import MAX_BATCHES
from apiplan._model.process import cycle_of
from apiplan._plant.calendars import Clock
from apiplan._plant.tables import Tables

#: The values of Anchor and Edge in records.pxd.
BEFORE_BATCHES, FIRST_BATCH, LAST_BATCH = range(3)
BEGINS, ENDS, STARTS = range(3)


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


class Moment(NamedTuple):
    offset: float
    anchor: int
    edge: int


class Need(NamedTuple):
    resource: int
    amount: float
    begin: Moment
    end: Moment


class Pattern(NamedTuple):
    """The Python form of the record of this name in records.pxd."""

    cycle_time: float
    tail: float
    min_batches: int
    max_batches: int
    uses: tuple[Use, ...]
    inputs: tuple[Flow, ...]
    outputs: tuple[Flow, ...]
    #: Between the stages of a recipe: when each is paid, and its cost.
    changeovers: tuple[tuple[float, float], ...] = ()
    #: Besides `uses`, it takes one use of each.
    pools: tuple[tuple[Use, ...], ...] = ()
    #: Made-up units whose shutdowns it keeps without holding them, since its campaigns may run side by side.
    bars: tuple[Use, ...] = ()
    needs: tuple[Need, ...] = ()
    unbroken: float = 0.0
    first_batch: float = 0.0

    @property
    def overhead(self) -> float:
        """How long it holds its first unit, besides a cycle for each batch."""
        return (self.uses or self.pools[0])[0].closes

    def shares(self) -> list[tuple[Use, float]]:
        """Each use that it may have, and how likely that is."""
        return [*((use, 1.0) for use in self.uses), *((use, 1 / len(pool)) for pool in self.pools for use in pool)]

    def clock_in_chain(self, tables: Tables) -> Clock:
        """All real units that a process in a zero-wait chain may use have one calendar."""
        return tables.clocks.of_units(use.unit for use, _ in self.shares())


def process_patterns(tables: Tables) -> list[Pattern]:
    return [_pattern(tables, process) for process in tables.instance.processes]


def _pattern(tables: Tables, process: Process) -> Pattern:
    index, products, made_up = tables.product_index, tables.instance.products, tables.made_up
    qc_times = [products[index[flow.product]].qc_time for flow in process.outputs]
    overhead = process.setup_time + (process.batch_time - cycle_of(process))

    def uses(units: Iterable[int]) -> tuple[Use, ...]:
        families = ((unit, tables.changeovers.family(unit, tables.process_index[process.id])) for unit in units)
        return tuple(Use(unit, 0.0, overhead + process.cleaning_time, family, family) for unit, family in families)

    held = uses([*map(tables.unit_index.__getitem__, process.units), *made_up.resources_of(process)])
    own = uses([made_up.of_process[process.id]] if process.id in made_up.of_process else [])
    return Pattern(
        cycle_time=cycle_of(process),
        tail=overhead + max([process.cleaning_time, *qc_times]),
        min_batches=process.min_batches,
        max_batches=min(process.max_batches or MAX_BATCHES, MAX_BATCHES),
        uses=held if process.unit_pools else held + own,
        inputs=tuple(Flow(index[flow.product], process.setup_time, flow.quantity) for flow in process.inputs),
        outputs=tuple(
            Flow(index[flow.product], process.setup_time + process.batch_time + qc_time, flow.quantity)
            for flow, qc_time in zip(process.outputs, qc_times, strict=True)
        ),
        pools=tuple(uses(map(tables.unit_index.__getitem__, pool.units)) for pool in process.unit_pools),
        bars=own if process.unit_pools else (),
        needs=_needs(tables, process),
        unbroken=process.batch_time * process.unbroken,
        first_batch=process.setup_time * process.unbroken,
    )


def _needs(tables: Tables, process: Process) -> tuple[Need, ...]:
    """Without those that take no time, and those of resources that are made-up units."""
    done = process.setup_time + process.batch_time
    end = Moment(done + process.cleaning_time, LAST_BATCH, ENDS)
    phases = {
        "campaign": (Moment(0.0, BEFORE_BATCHES, STARTS), end),
        "batches": (Moment(process.setup_time, FIRST_BATCH, BEGINS), Moment(done, LAST_BATCH, ENDS)),
    }
    if process.setup_time:
        phases["setup"] = Moment(0.0, BEFORE_BATCHES, BEGINS), Moment(process.setup_time, BEFORE_BATCHES, ENDS)
    if process.cleaning_time:
        phases["cleaning"] = Moment(done, LAST_BATCH, BEGINS), end
    return tuple(
        Need(tables.resource_index[need.resource], need.amount, *phases[need.during])
        for need in process.needs
        if need.amount and need.during in phases and need.resource not in tables.made_up.of_resource
    )


def makers_and_users(
    patterns: Sequence[Pattern], products: int
) -> tuple[list[dict[int, float]], list[dict[int, float]]]:
    """By product and process: the quantity of a batch."""
    makers: list[dict[int, float]] = [{} for _ in range(products)]
    users: list[dict[int, float]] = [{} for _ in range(products)]
    for process, pattern in enumerate(patterns):
        for owners, flows in ((makers, pattern.outputs), (users, pattern.inputs)):
            for product, _, quantity in flows:
                owners[product][process] = owners[product].get(process, 0.0) + quantity
    return makers, users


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
        "batch_time": process.batch_time,
        "cleaning_time": process.cleaning_time,
        "setup_cost": process.setup_cost,
        "batch_cost": process.batch_cost,
        "cleaning_cost": process.cleaning_cost,
        "per_campaign": process.setup_cost + process.setup_penalty + process.cleaning_cost + process.cleaning_penalty,
        "per_batch": process.batch_cost + process.batch_penalty,
        "material": material,
        "value_lost": value_lost,
        "holding": holding,
    }
