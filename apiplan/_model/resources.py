"""Resources, such as crews, that campaigns share, and what a process needs of them."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY
from datetime import date
from typing import Annotated, Any

from apiplan._model.converted import Converted
from apiplan._model.faults import Steps
from apiplan._model.records import EMPTY, Nested, Record, Rows, record
from apiplan._model.report import Report
from apiplan._model.scalars import Amount, Id, SignedTime, describe

#: What `Need.during` may name.
PHASES = ("campaign", "setup", "batches", "cleaning")


class Phase:
    def read(self, value: Any, path: Steps, report: Report) -> str:
        if isinstance(value, str) and value in PHASES:
            return PHASES[PHASES.index(value)]
        if not (value is None or (isinstance(value, str) and not value)):
            report.add(path, f"must be one of {', '.join(PHASES)}, not {describe(value)}")
        return PHASES[0]


@record
class Capacity(Record):
    """How much of a resource there is from `time` on."""

    time: SignedTime
    capacity: Amount


@record
class Resource(Record):
    """Something of which campaigns may hold `capacity` at once. `changes` may be given as `{time: capacity}`."""

    id: Id
    capacity: Amount
    _: KW_ONLY
    changes: Annotated[
        Converted[
            Iterable[Capacity | tuple[float | date, float]] | Mapping[float, float] | Mapping[date, float],
            tuple[Capacity, ...],
        ],
        Rows(Nested(Capacity, short=("time", "capacity"))),
    ] = EMPTY


@record
class Need(Record):
    """A campaign holds `amount` of a resource `during` all of the "campaign", its "setup", "batches" or "cleaning"."""

    resource: Id
    amount: Amount
    during: Annotated[str, Phase()] = PHASES[0]


def capacity_steps(resource: Resource) -> list[tuple[float, float]]:
    """Each time from which a capacity holds, and that capacity. The first time is minus infinity."""
    return [(float("-inf"), resource.capacity), *sorted((row.time, row.capacity) for row in resource.changes)]
