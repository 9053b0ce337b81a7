from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Deficit(_message.Message):
    __slots__ = ("kind", "product", "quantity", "first_period", "last_period", "causes", "unserved")
    KIND_FIELD_NUMBER: _ClassVar[int]
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    FIRST_PERIOD_FIELD_NUMBER: _ClassVar[int]
    LAST_PERIOD_FIELD_NUMBER: _ClassVar[int]
    CAUSES_FIELD_NUMBER: _ClassVar[int]
    UNSERVED_FIELD_NUMBER: _ClassVar[int]
    kind: str
    product: str
    quantity: float
    first_period: int
    last_period: int
    causes: _containers.RepeatedCompositeFieldContainer[Cause]
    unserved: float
    def __init__(self, kind: _Optional[str] = ..., product: _Optional[str] = ..., quantity: _Optional[float] = ..., first_period: _Optional[int] = ..., last_period: _Optional[int] = ..., causes: _Optional[_Iterable[_Union[Cause, _Mapping]]] = ..., unserved: _Optional[float] = ...) -> None: ...

class Fulfilment(_message.Message):
    __slots__ = ("sales_order", "status", "shipped", "lateness", "causes")
    SALES_ORDER_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    SHIPPED_FIELD_NUMBER: _ClassVar[int]
    LATENESS_FIELD_NUMBER: _ClassVar[int]
    CAUSES_FIELD_NUMBER: _ClassVar[int]
    sales_order: str
    status: str
    shipped: float
    lateness: float
    causes: _containers.RepeatedCompositeFieldContainer[Cause]
    def __init__(self, sales_order: _Optional[str] = ..., status: _Optional[str] = ..., shipped: _Optional[float] = ..., lateness: _Optional[float] = ..., causes: _Optional[_Iterable[_Union[Cause, _Mapping]]] = ...) -> None: ...

class Cause(_message.Message):
    __slots__ = ("kind", "proven", "message", "unit", "product", "campaigns", "resource", "calendar")
    KIND_FIELD_NUMBER: _ClassVar[int]
    PROVEN_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    CAMPAIGNS_FIELD_NUMBER: _ClassVar[int]
    RESOURCE_FIELD_NUMBER: _ClassVar[int]
    CALENDAR_FIELD_NUMBER: _ClassVar[int]
    kind: str
    proven: bool
    message: str
    unit: str
    product: str
    campaigns: _containers.RepeatedScalarFieldContainer[str]
    resource: str
    calendar: str
    def __init__(self, kind: _Optional[str] = ..., proven: _Optional[bool] = ..., message: _Optional[str] = ..., unit: _Optional[str] = ..., product: _Optional[str] = ..., campaigns: _Optional[_Iterable[str]] = ..., resource: _Optional[str] = ..., calendar: _Optional[str] = ...) -> None: ...
