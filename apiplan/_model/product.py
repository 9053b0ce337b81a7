"""Products, with their demand, stock rules and terms of purchase."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from datetime import date
from typing import Annotated

from apiplan._model import limits
from apiplan._model.converted import Converted
from apiplan._model.records import EMPTY, Many, Nested, Record, Rows, record
from apiplan._model.scalars import (
    NEVER,
    TIME_ZERO,
    Amount,
    Count,
    Flag,
    Id,
    Number,
    OptionalAmount,
    OptionalId,
    OptionalTime,
    Period,
    Signed,
    SignedTime,
    Text,
    Time,
)


@record
class PeriodQuantity(Record):
    """A demand, a safety-stock level or a fixed delivery at the end of a period. Periods count from 1."""

    period: Period
    quantity: Amount


ByPeriod = Annotated[
    Converted[
        Iterable[PeriodQuantity | tuple[int | date, float]] | Mapping[int, float] | Mapping[date, float],
        tuple[PeriodQuantity, ...],
    ],
    Rows(Nested(PeriodQuantity, short=("period", "quantity"))),
]


@record
class Adjustment(Record):
    """A known receipt, such as work in progress, or with a negative quantity a write-off.

    The `reason` is free text. A replan notes there which report it has booked, and so knows of it the next time.
    """

    time: Time
    quantity: Signed
    _: KW_ONLY
    reason: Text = ""


@record
class Backlog(Record):
    """How many periods demand may be late, and the price per late unit and period.

    With a `lost_cost`, demand may be given up at that price a unit, and none may be left waiting at the horizon's end.
    """

    max_periods: Count = 0
    cost: Amount = 0.0
    penalty: Amount = 0.0
    lost_cost: OptionalAmount = None


@record
class Lot(Record):
    """Stock at time 0 that is in QC until `released`. It `expires` after the product's shelf life, or earlier."""

    id: OptionalId
    quantity: Amount
    _: KW_ONLY
    released: SignedTime = TIME_ZERO
    expires: OptionalTime = NEVER


@record
class Cover(Record):
    """Another product's coming demand, times `factor`, that a safety stock also holds."""

    product: Id
    factor: Amount


@record
class Tier(Record):
    """The price per missing unit and period of the safety stock between the tier before and the share `up_to`."""

    up_to: Annotated[float, Number(least=limits.MIN_QUANTITY, most=1 + 1e-9)]
    cost: Amount = 0.0
    penalty: Amount = 0.0


@dataclass(frozen=True, kw_only=True)
class SafetyStock(Record):
    """A stock target: fixed `levels` plus the demand of the next `cover_periods`. `tiers` price a shortfall."""

    levels: ByPeriod = EMPTY
    cover_periods: Count = 0
    covers: Annotated[
        Converted[Iterable[Cover | tuple[str, float]] | Mapping[str, float], tuple[Cover, ...]],
        Rows(Nested(Cover, short=("product", "factor"))),
    ] = EMPTY
    tiers: Annotated[Many[Tier], Rows(Nested(Tier), limits.MAX_TIERS)] = EMPTY


@record
class Purchase(Record):
    """The terms on which a raw material is bought. A `max_quantity` of None sets no limit to an order.

    With a `multiple`, an order is a whole number of packs of that size.
    """

    price: Amount = 0.0
    _: KW_ONLY
    lead_periods: Count = 0
    min_quantity: Amount = 0.0
    max_quantity: OptionalAmount = None
    fixed_deliveries: ByPeriod = EMPTY
    multiple: Annotated[float, Number(smallest=limits.MIN_QUANTITY)] = 0.0


@record
class Product(Record):
    """A raw material (it has `purchase`), an intermediate or a finished product.

    `demand` may be given as `{period: quantity}`. A `stock_value` of None means the minimal manufacturing cost.
    A `max_stock` or a `shelf_life` of None sets no limit. `initial_lots` come on top of `initial_stock`.
    """

    id: Id
    _: KW_ONLY
    initial_stock: Amount = 0.0
    qc_time: Amount = 0.0
    zero_wait: Flag = False
    stock_value: OptionalAmount = None
    holding_cost: Amount = 0.0
    demand: ByPeriod = EMPTY
    adjustments: Annotated[
        Converted[Iterable[Adjustment | tuple[float, float]] | Mapping[float, float], tuple[Adjustment, ...]],
        Rows(Nested(Adjustment, short=("time", "quantity"))),
    ] = EMPTY
    backlog: Annotated[Backlog | None, Nested(Backlog, optional=True)] = None
    safety_stock: Annotated[SafetyStock | None, Nested(SafetyStock, optional=True)] = None
    purchase: Annotated[Purchase | None, Nested(Purchase, optional=True)] = None
    max_stock: OptionalAmount = None
    shelf_life: OptionalAmount = None
    initial_lots: Annotated[Many[Lot], Rows(Nested(Lot))] = EMPTY


def may_be_lost(product: Product) -> bool:
    """Whether a plan may give up its demand."""
    return product.backlog is not None and product.backlog.lost_cost is not None
