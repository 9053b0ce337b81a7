"""What has happened since a plan was made."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, InitVar
from os import PathLike
from typing import TYPE_CHECKING, Annotated, Any, Self

from apiplan._model import limits
from apiplan._model.actuals import BatchReported, DeliveryReceived, SalesOrderShipped
from apiplan._model.document import document_values, with_version
from apiplan._model.gateway import formats
from apiplan._model.instance import Instance, dates_for
from apiplan._model.notation import DateOrder, DecimalMark, Notation
from apiplan._model.one_of import OneOf
from apiplan._model.records import EMPTY, Many, Record, Rows, build, plain, record
from apiplan._model.report import Report
from apiplan._model.scalars import (
    NEVER,
    TIME_ZERO,
    Amount,
    Duration,
    Id,
    Number,
    OptionalAmount,
    OptionalId,
    OptionalPeriod,
    OptionalQuantity,
    OptionalSignedTime,
    OptionalTime,
    Period,
    Quantity,
    SignedTime,
    Text,
    Time,
)

if TYPE_CHECKING:
    from pandas import DataFrame


_Ordinal = Annotated[int | None, Number(least=1, most=limits.MAX_INT32, whole=True, optional=True)]


@record
class UnitDown(Record):
    """A unit cannot be used from `start` to `end`."""

    unit: Id
    start: Time
    end: Time


@record
class DemandChanged(Record):
    """The period's demand for a product is now `quantity` in all. 0 cancels it."""

    product: Id
    period: Period
    quantity: Amount


@record
class DeliveryChanged(Record):
    """What was to arrive in `period` comes in `new_period`, or only `quantity` of it does. 0 cancels it."""

    product: Id
    period: Period
    _: KW_ONLY
    new_period: OptionalPeriod = NEVER
    quantity: OptionalAmount = None


@record
class BatchesRejected(Record):
    """So many batches of a campaign are lost: from `first_batch`, counted from 1, or else the last that have ended."""

    campaign: Id
    batches: Annotated[int, Number(least=1, most=limits.MAX_BATCHES, whole=True)]
    _: KW_ONLY
    first_batch: _Ordinal = None


@record
class CampaignDelayed(Record):
    """What is left of a running campaign comes later by `delay`."""

    campaign: Id
    delay: Duration


@record
class StockWrittenOff(Record):
    """This much of the released stock is lost: at `time`, or now."""

    product: Id
    quantity: Amount
    _: KW_ONLY
    time: OptionalTime = NEVER


@record
class StockCounted(Record):
    """This much released stock is on hand, or this much of one `lot`: at `time`, or now.

    A lot is one of the product's initial lots, or a batch, as in "synthesis#1/3". It may still be in QC.
    """

    product: Id
    quantity: Amount
    _: KW_ONLY
    lot: OptionalId = ""
    time: OptionalTime = NEVER


@record
class SalesOrderAdded(Record):
    """A new `SalesOrder`, whose id is `sales_order`."""

    sales_order: Id
    product: Id
    quantity: Quantity
    due: SignedTime
    _: KW_ONLY
    customer: Text = ""
    latest: OptionalSignedTime = NEVER
    late_cost: Amount = 0.0
    lost_cost: OptionalAmount = None


@record
class SalesOrderChanged(Record):
    """A sales order that has not been shipped gets the values that are given, and keeps its others."""

    sales_order: Id
    _: KW_ONLY
    quantity: OptionalQuantity = None
    due: OptionalSignedTime = NEVER
    latest: OptionalSignedTime = NEVER
    late_cost: OptionalAmount = None
    lost_cost: OptionalAmount = None


@record
class SalesOrderCancelled(Record):
    """A sales order that has not been shipped is withdrawn, at no cost."""

    sales_order: Id


@record
class CapacityChanged(Record):
    """There is `capacity` of a resource from `start` until `end` or, without one, for good."""

    resource: Id
    capacity: Amount
    start: Time
    end: OptionalTime = NEVER


@record
class CalendarClosed(Record):
    """The units with this calendar do not work from `start` to `end`. Their campaigns pause."""

    calendar: Id
    start: Time
    end: Time


SalesEvent = SalesOrderAdded | SalesOrderChanged | SalesOrderCancelled
Event = (
    UnitDown
    | DemandChanged
    | DeliveryChanged
    | BatchesRejected
    | CampaignDelayed
    | StockWrittenOff
    | StockCounted
    | SalesEvent
    | CapacityChanged
    | CalendarClosed
    | BatchReported
    | SalesOrderShipped
    | DeliveryReceived
)

#: Each kind of event by its key in a file.
EVENTS: dict[str, type[Record]] = {
    "unit_down": UnitDown,
    "demand_changed": DemandChanged,
    "delivery_changed": DeliveryChanged,
    "batches_rejected": BatchesRejected,
    "campaign_delayed": CampaignDelayed,
    "stock_written_off": StockWrittenOff,
    "stock_counted": StockCounted,
    "sales_order_added": SalesOrderAdded,
    "sales_order_changed": SalesOrderChanged,
    "sales_order_cancelled": SalesOrderCancelled,
    "capacity_changed": CapacityChanged,
    "calendar_closed": CalendarClosed,
    "batch_reported": BatchReported,
    "sales_order_shipped": SalesOrderShipped,
    "delivery_received": DeliveryReceived,
}


_ANY_EVENT = OneOf("an event", EVENTS)
key_of = _ANY_EVENT.key_of


def terms_of(event: SalesEvent) -> dict[str, Any]:
    """The fields of the sales order that the event gives."""
    return {name: value for name, value in vars(event).items() if name != "sales_order" and value is not None}


def check_frozen_zone(now: float, frozen_until: float, report: Report) -> None:
    if 0 < frozen_until < now:
        report.add(("frozen_until",), f"{report.when(frozen_until)} is before now, which is {report.when(now)}")


@record
class Disruption(Record):
    """The time `now`, and the events since the plan was made. Nothing new starts before `frozen_until`, or `now`.

    Times and periods may be given as dates, together with the `instance` whose horizon they refer to.
    """

    now: Time
    events: Annotated[Many[Event], Rows(_ANY_EVENT, limits.MAX_EVENTS)] = EMPTY
    _: KW_ONLY
    frozen_until: Time = TIME_ZERO
    instance: InitVar[Instance | None] = None

    def __post_init__(self, instance: Instance | None) -> None:
        report = Report(shorthand=True, dates=dates_for(instance))
        vars(self).update(vars(build(type(self), vars(self), (), report)))
        self._validate(report)

    def _validate(self, report: Report) -> None:
        check_frozen_zone(self.now, self.frozen_until, report)
        for index, event in enumerate(self.events):
            path = ("events", index, key_of(event) or "")
            report.check_order(path, event, "start", "end")
            report.check_order(path, event, "due", "latest")
            if isinstance(event, DeliveryChanged) and event.new_period is None and event.quantity is None:
                report.add(path, "needs new_period, quantity or both")
            if isinstance(event, DeliveryReceived) and event.unplanned and event.period is not None:
                report.add((*path, "period"), "cannot be given for a delivery that is unplanned")
            if isinstance(event, SalesOrderChanged) and not terms_of(event) and report.is_clean(path):
                report.add(path, "needs quantity, due, latest, late_cost or lost_cost")
        report.raise_faults(self)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], *, instance: Instance | None = None) -> Self:
        """The disruption that the parsed JSON of an events file describes. Dates in it need the `instance`."""
        report = Report(dates=dates_for(instance))
        disruption = build(cls, document_values(cls, "events", data, report), (), report)
        disruption._validate(report)
        return disruption

    def to_dict(self) -> dict[str, Any]:
        """The JSON data of an events file."""
        events = [{key_of(event): plain(event)} for event in self.events]
        times = {"now": self.now, "frozen_until": self.frozen_until}
        return with_version({**times, "events": events})

    @classmethod
    def read(
        cls,
        path: str | PathLike[str],
        *,
        instance: Instance | None = None,
        decimal: DecimalMark | None = None,
        date_order: DateOrder | None = None,
    ) -> Self:
        """As `Instance.read`, and also from one CSV file. Dates need the `instance`."""
        return formats.read_events(cls.from_dict, path, instance, Notation(decimal, date_order))

    def write(self, path: str | PathLike[str], *, instance: Instance | None = None) -> None:
        """As `Instance.write`, and also to one CSV file. The `instance` gives a table its dates."""
        formats.write_events(path, self, instance)

    @classmethod
    def from_frames(
        cls,
        frames: Mapping[str, "DataFrame"],
        *,
        instance: Instance | None = None,
        decimal: DecimalMark | None = None,
        date_order: DateOrder | None = None,
    ) -> Self:
        """As `read`, from data frames by the name of their table."""
        return formats.events_from_frames(cls.from_dict, frames, instance, Notation(decimal, date_order))

    def to_frames(self, *, instance: Instance | None = None) -> dict[str, "DataFrame"]:
        """The tables that `write` would give, as data frames by name. This needs pandas."""
        return formats.events_frames(self, instance)
