from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Deficit(_message.Message):
    __slots__ = ("kind", "product", "quantity", "first_period", "last_period", "causes")
    KIND_FIELD_NUMBER: _ClassVar[int]
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    FIRST_PERIOD_FIELD_NUMBER: _ClassVar[int]
    LAST_PERIOD_FIELD_NUMBER: _ClassVar[int]
    CAUSES_FIELD_NUMBER: _ClassVar[int]
    kind: str
    product: str
    quantity: float
    first_period: int
    last_period: int
    causes: _containers.RepeatedCompositeFieldContainer[Cause]
    def __init__(self, kind: _Optional[str] = ..., product: _Optional[str] = ..., quantity: _Optional[float] = ..., first_period: _Optional[int] = ..., last_period: _Optional[int] = ..., causes: _Optional[_Iterable[_Union[Cause, _Mapping]]] = ...) -> None: ...

class Cause(_message.Message):
    __slots__ = ("kind", "proven", "message", "unit", "product", "campaigns")
    KIND_FIELD_NUMBER: _ClassVar[int]
    PROVEN_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    CAMPAIGNS_FIELD_NUMBER: _ClassVar[int]
    kind: str
    proven: bool
    message: str
    unit: str
    product: str
    campaigns: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, kind: _Optional[str] = ..., proven: _Optional[bool] = ..., message: _Optional[str] = ..., unit: _Optional[str] = ..., product: _Optional[str] = ..., campaigns: _Optional[_Iterable[str]] = ...) -> None: ...
