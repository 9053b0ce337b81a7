"""The events that say what has really been made, shipped and received."""

from dataclasses import KW_ONLY
from typing import Annotated

from apiplan._model import limits
from apiplan._model.records import Record, record
from apiplan._model.scalars import (
    NEVER,
    Flag,
    Id,
    Number,
    OptionalAmount,
    OptionalPeriod,
    OptionalQuantity,
    OptionalSignedTime,
    Quantity,
    Time,
)


@record
class BatchReported(Record):
    """A batch of a campaign, counted from 1, has run. One for which only the `start` is given may still be running.

    `quantity` is what it gave of its main product. What is not given is as planned.
    """

    campaign: Id
    batch: Annotated[int, Number(least=1, most=limits.MAX_INT32, whole=True)]
    _: KW_ONLY
    start: OptionalSignedTime = NEVER
    end: OptionalSignedTime = NEVER
    quantity: OptionalAmount = None
    rejected: Flag = False


@record
class SalesOrderShipped(Record):
    """A sales order has left the stock at `time`. A `quantity` replaces the one that was ordered."""

    sales_order: Id
    time: Time
    _: KW_ONLY
    quantity: OptionalQuantity = None


@record
class DeliveryReceived(Record):
    """This much of a product has arrived at `time`, in place of what was expected for `period`.

    That is by default the nearer of the two period ends around `time` for which something was expected. An `unplanned`
    delivery replaces nothing.
    """

    product: Id
    time: Time
    quantity: Quantity
    _: KW_ONLY
    period: OptionalPeriod = NEVER
    unplanned: Flag = False
