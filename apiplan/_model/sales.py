"""Sales orders, and what a plan says about them and about demand that it gives up."""

from dataclasses import KW_ONLY
from datetime import date
from typing import Annotated

from apiplan._model import limits
from apiplan._model.converted import Converted
from apiplan._model.records import Record, record
from apiplan._model.scalars import NEVER, Amount, Id, Number, OptionalAmount, Period, Signed, SignedTime, Text


@record
class SalesOrder(Record):
    """A customer's order, which comes on top of the product's demand. It is shipped whole, from `due` until `latest`.

    It costs `late_cost` for each period that it is late. It may be given up only if it has a `lost_cost`.
    """

    id: Id
    product: Id
    quantity: Annotated[float, Number(least=limits.MIN_QUANTITY)]
    due: SignedTime
    _: KW_ONLY
    customer: Text = ""
    latest: Annotated[
        Converted[float | date | None, float | None], Number(least=-limits.MAX_NUMBER, optional=True, dated="time")
    ] = NEVER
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
