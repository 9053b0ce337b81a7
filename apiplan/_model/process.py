"""Processes: the recipes that campaigns run."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY
from datetime import date
from typing import Annotated

from apiplan._model import limits
from apiplan._model.converted import Converted
from apiplan._model.records import EMPTY, Many, Nested, Record, Rows, record
from apiplan._model.scalars import ID, NEVER, TIME_ZERO, Amount, Duration, Id, Number, Time, Words


@record
class Flow(Record):
    """How much of a product one batch takes or gives."""

    product: Id
    quantity: Annotated[float, Number(least=limits.MIN_QUANTITY)]


Flows = Annotated[
    Converted[Iterable[Flow | tuple[str, float]] | Mapping[str, float], tuple[Flow, ...]],
    Rows(Nested(Flow, short=("product", "quantity")), limits.MAX_FLOWS),
]


@record
class Process(Record):
    """One way to turn inputs into outputs, batch by batch, on all of `units` at once.

    `inputs` and `outputs` may be given as `{product: quantity}`; the first output is the main product. Costs bear
    interest and penalties do not. A `max_batches` of None sets no limit to a campaign. Each campaign lies wholly
    between `valid_from` and `valid_until`. Changeovers know a process by its `family` or, without one, by its id.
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
    valid_until: Annotated[Converted[float | date | None, float | None], Number(optional=True, dated="time")] = NEVER
    family: Annotated[str, Words(is_id=True, optional=True)] = ""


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


def duration(process: Process, batches: int) -> float:
    return process.setup_time + batches * process.batch_time + process.cleaning_time


def has_validity(process: Process) -> bool:
    return process.valid_from > 0 or process.valid_until is not None
