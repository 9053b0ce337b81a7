from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable
from typing import ClassVar as _ClassVar, Optional as _Optional

DESCRIPTOR: _descriptor.FileDescriptor

class BatchLine(_message.Message):
    __slots__ = ("batch", "campaign", "process", "units", "start", "end", "released", "product", "quantity")
    BATCH_FIELD_NUMBER: _ClassVar[int]
    CAMPAIGN_FIELD_NUMBER: _ClassVar[int]
    PROCESS_FIELD_NUMBER: _ClassVar[int]
    UNITS_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    END_FIELD_NUMBER: _ClassVar[int]
    RELEASED_FIELD_NUMBER: _ClassVar[int]
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    batch: str
    campaign: str
    process: str
    units: _containers.RepeatedScalarFieldContainer[str]
    start: float
    end: float
    released: float
    product: str
    quantity: float
    def __init__(self, batch: _Optional[str] = ..., campaign: _Optional[str] = ..., process: _Optional[str] = ..., units: _Optional[_Iterable[str]] = ..., start: _Optional[float] = ..., end: _Optional[float] = ..., released: _Optional[float] = ..., product: _Optional[str] = ..., quantity: _Optional[float] = ...) -> None: ...

class MaterialLine(_message.Message):
    __slots__ = ("batch", "direction", "product", "quantity", "time", "released", "expires")
    BATCH_FIELD_NUMBER: _ClassVar[int]
    DIRECTION_FIELD_NUMBER: _ClassVar[int]
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    RELEASED_FIELD_NUMBER: _ClassVar[int]
    EXPIRES_FIELD_NUMBER: _ClassVar[int]
    batch: str
    direction: str
    product: str
    quantity: float
    time: float
    released: float
    expires: float
    def __init__(self, batch: _Optional[str] = ..., direction: _Optional[str] = ..., product: _Optional[str] = ..., quantity: _Optional[float] = ..., time: _Optional[float] = ..., released: _Optional[float] = ..., expires: _Optional[float] = ...) -> None: ...

class PurchaseLine(_message.Message):
    __slots__ = ("product", "period", "quantity", "order_by", "arrival", "value")
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    PERIOD_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    ORDER_BY_FIELD_NUMBER: _ClassVar[int]
    ARRIVAL_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    product: str
    period: int
    quantity: float
    order_by: float
    arrival: float
    value: float
    def __init__(self, product: _Optional[str] = ..., period: _Optional[int] = ..., quantity: _Optional[float] = ..., order_by: _Optional[float] = ..., arrival: _Optional[float] = ..., value: _Optional[float] = ...) -> None: ...

class SalesLine(_message.Message):
    __slots__ = ("sales_order", "customer", "product", "quantity", "due", "promised", "status", "shipped", "lateness")
    SALES_ORDER_FIELD_NUMBER: _ClassVar[int]
    CUSTOMER_FIELD_NUMBER: _ClassVar[int]
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    DUE_FIELD_NUMBER: _ClassVar[int]
    PROMISED_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    SHIPPED_FIELD_NUMBER: _ClassVar[int]
    LATENESS_FIELD_NUMBER: _ClassVar[int]
    sales_order: str
    customer: str
    product: str
    quantity: float
    due: float
    promised: float
    status: str
    shipped: float
    lateness: float
    def __init__(self, sales_order: _Optional[str] = ..., customer: _Optional[str] = ..., product: _Optional[str] = ..., quantity: _Optional[float] = ..., due: _Optional[float] = ..., promised: _Optional[float] = ..., status: _Optional[str] = ..., shipped: _Optional[float] = ..., lateness: _Optional[float] = ...) -> None: ...
