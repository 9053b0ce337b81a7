"""Processes: the recipes that campaigns run."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY
from typing import Annotated, Any

from apiplan._model import limits
from apiplan._model.converted import Converted
from apiplan._model.faults import Steps
from apiplan._model.records import EMPTY, Many, Nested, Record, Rows, record
from apiplan._model.report import Report
from apiplan._model.resources import Need
from apiplan._model.scalars import (
    ID,
    NEVER,
    TIME_ZERO,
    Amount,
    Duration,
    Flag,
    Id,
    Number,
    OptionalId,
    OptionalTime,
    Quantity,
    Time,
)


@record
class Flow(Record):
    """How much of a product one batch takes or gives."""

    product: Id
    quantity: Quantity


Flows = Annotated[
    Converted[Iterable[Flow | tuple[str, float]] | Mapping[str, float], tuple[Flow, ...]],
    Rows(Nested(Flow, short=("product", "quantity")), limits.MAX_FLOWS),
]


@record
class UnitPool(Record):
    """Units of which a campaign takes one."""

    units: Annotated[Many[str], Rows(ID, limits.MAX_PROCESS_UNITS)]


class _Pool(Nested):
    """Python callers may give a pool as its units."""

    def read(self, value: Any, path: Steps, report: Report) -> Record | None:
        is_bare = report.shorthand and isinstance(value, Iterable) and not isinstance(value, str | Mapping)
        return super().read({"units": value} if is_bare else value, path, report)


@record
class Process(Record):
    """One way to turn inputs into outputs, batch by batch, on all of `units` at once.

    `inputs` and `outputs` may be given as `{product: quantity}`; the first output is the main product. Costs bear
    interest and penalties do not. A `max_batches` of None sets no limit to a campaign. Each campaign lies wholly
    between `valid_from` and `valid_until`. Changeovers know a process by its `family` or, without one, by its id.

    A campaign also takes one unit from each of the `unit_pools`, and holds what it `needs` of resources. Its batches
    start `cycle_time` apart, or back to back if that is 0. No pause of a calendar falls inside an `unbroken` batch.
    """

    id: Id
    _: KW_ONLY
    units: Annotated[Many[str], Rows(ID, limits.MAX_PROCESS_UNITS)] = EMPTY
    setup_time: Amount = 0.0
    batch_time: Duration
    cleaning_time: Amount = 0.0
    setup_cost: Amount = 0.0
    batch_cost: Amount = 0.0
    cleaning_cost: Amount = 0.0
    setup_penalty: Amount = 0.0
    batch_penalty: Amount = 0.0
    cleaning_penalty: Amount = 0.0
    min_batches: Annotated[int, Number(most=limits.MAX_BATCHES, whole=True, zero=1)] = 1
    max_batches: Annotated[int | None, Number(most=limits.MAX_INT32, whole=True, zero=None)] = None
    inputs: Flows = EMPTY
    outputs: Flows = EMPTY
    valid_from: Time = TIME_ZERO
    valid_until: OptionalTime = NEVER
    family: OptionalId = ""
    cycle_time: Annotated[float, Number(smallest=limits.MIN_DURATION)] = 0.0
    unbroken: Flag = False
    unit_pools: Annotated[
        Converted[Iterable[UnitPool | Iterable[str]], tuple[UnitPool, ...]], Rows(_Pool(UnitPool), limits.MAX_POOLS)
    ] = EMPTY
    needs: Annotated[
        Converted[Iterable[Need | tuple[str, float]] | Mapping[str, float], tuple[Need, ...]],
        Rows(Nested(Need, short=("resource", "amount")), limits.MAX_NEEDS),
    ] = EMPTY


@record
class Changeover(Record):
    """The least time, and the cost, between campaigns of two families that follow each other on one of `units`.

    With no units named, it holds on all.
    """

    from_family: Id
    to_family: Id
    _: KW_ONLY
    units: Annotated[Many[str], Rows(ID, limits.MAX_UNITS)] = EMPTY
    time: Amount = 0.0
    cost: Amount = 0.0


def family_of(process: Process) -> str:
    return process.family or process.id


def cycle_of(process: Process) -> float:
    return process.cycle_time or process.batch_time


def duration(process: Process, batches: int) -> float:
    """Without any pause."""
    overhang = process.batch_time - cycle_of(process)
    return process.setup_time + batches * cycle_of(process) + overhang + process.cleaning_time


def possible_units(process: Process) -> list[str]:
    return list(dict.fromkeys([*process.units, *(unit for pool in process.unit_pools for unit in pool.units)]))


def has_validity(process: Process) -> bool:
    return process.valid_from > 0 or process.valid_until is not None
