"""What a scenario changes in a plant, beyond the events of replanning."""

from dataclasses import KW_ONLY
from typing import Annotated

from apiplan._model import limits
from apiplan._model.events import EVENTS, Event
from apiplan._model.one_of import OneOf
from apiplan._model.process import Process
from apiplan._model.records import EMPTY, Many, Nested, Record, Rows, record
from apiplan._model.scalars import ID, NEVER, Id, Number, OptionalId, OptionalPeriod, Time

_Ids = Annotated[Many[str], Rows(ID, limits.MAX_PRODUCTS)]
_Factor = Annotated[float, Number(required=True)]
#: What `TimesScaled.times` may name.
TIMES = ("setup_time", "batch_time", "cycle_time", "cleaning_time")


@record
class DemandScaled(Record):
    """The demand and the sales orders for these products, or for all, are multiplied by `factor`."""

    factor: _Factor
    _: KW_ONLY
    products: _Ids = EMPTY
    first_period: OptionalPeriod = NEVER
    last_period: OptionalPeriod = NEVER


@record
class PricesScaled(Record):
    """The prices of these raw materials, or of all, are multiplied by `factor`."""

    factor: _Factor
    _: KW_ONLY
    products: _Ids = EMPTY


@record
class TimesScaled(Record):
    """Of these processes, or of all, the `times` are multiplied by `factor`: by default all four."""

    factor: _Factor
    _: KW_ONLY
    processes: _Ids = EMPTY
    times: _Ids = EMPTY


@record
class UnitAdded(Record):
    """A new unit. If it is `like` another, it has that one's calendar and joins its pools.

    Each process that needs the other unit gets a copy that runs on the new one instead.
    """

    unit: Id
    _: KW_ONLY
    like: OptionalId = ""


@record
class UnitRemoved(Record):
    """The unit leaves the plant and its pools, and the processes that cannot do without it go too."""

    unit: Id


@record
class ProcessAdded(Record):
    """A new process, on units and of products that the plant has."""

    process: Annotated[Process, Nested(Process)]


@record
class ProcessRemoved(Record):
    """The process can no longer be run."""

    process: Id


@record
class ShutdownAdded(Record):
    """These units, or all, stand still from `start` to `end`."""

    start: Time
    end: Time
    units: _Ids = EMPTY


@record
class ShutdownRemoved(Record):
    """The shutdowns that are under way at `time` are called off: for these units, or for all."""

    time: Time
    units: _Ids = EMPTY


@record
class ShiftAdded(Record):
    """The calendar is also open from `start` to `end`, and at the same time in each of its other cycles."""

    calendar: Id
    start: Time
    end: Time


@record
class CapacityAdded(Record):
    """There is `amount` more of a resource at all times, such as one more crew."""

    resource: Id
    amount: Annotated[float, Number(required=True)]


PlantChange = (
    DemandScaled
    | PricesScaled
    | TimesScaled
    | UnitAdded
    | UnitRemoved
    | ProcessAdded
    | ProcessRemoved
    | ShutdownAdded
    | ShutdownRemoved
    | ShiftAdded
    | CapacityAdded
)
Change = PlantChange | Event

#: Each kind of change by its key in a file.
CHANGES: dict[str, type[Record]] = {
    "demand_scaled": DemandScaled,
    "prices_scaled": PricesScaled,
    "times_scaled": TimesScaled,
    "unit_added": UnitAdded,
    "unit_removed": UnitRemoved,
    "process_added": ProcessAdded,
    "process_removed": ProcessRemoved,
    "shutdown_added": ShutdownAdded,
    "shutdown_removed": ShutdownRemoved,
    "shift_added": ShiftAdded,
    "capacity_added": CapacityAdded,
    **EVENTS,
}
ANY_CHANGE = OneOf("a change", CHANGES)
