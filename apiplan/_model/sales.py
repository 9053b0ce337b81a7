"""Sales orders, and what a plan says about them and about demand that it gives up."""

from dataclasses import KW_ONLY

from apiplan._model.records import Record, record
from apiplan._model.scalars import (
    NEVER,
    Amount,
    Id,
    OptionalAmount,
    OptionalSignedTime,
    Period,
    Quantity,
    Signed,
    SignedTime,
    Text,
)


@record
class SalesOrder(Record):
    """A customer's order, which comes on top of the product's demand. It is shipped whole, from `due` until `latest`.

    It costs `late_cost` for each period that it is late. It may be given up only if it has a `lost_cost`.
    """

    id: Id
    product: Id
    quantity: Quantity
    due: SignedTime
    _: KW_ONLY
    customer: Text = ""
    latest: OptionalSignedTime = NEVER
    late_cost: Amount = 0.0
    lost_cost: OptionalAmount = None


@record
class Shipment(Record):
    """A sales order leaves the stock at `time`."""

    sales_order: Id
    time: SignedTime


@record
class LostDemand(Record):
    """The part of a period's demand that a plan gives up."""

    product: Id
    period: Period
    quantity: Signed
