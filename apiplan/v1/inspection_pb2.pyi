from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable
from typing import ClassVar as _ClassVar, Optional as _Optional

DESCRIPTOR: _descriptor.FileDescriptor

class UnitLoad(_message.Message):
    __slots__ = ("unit", "available", "least", "least_in_short_campaigns", "full_service", "full_service_in_short_campaigns", "most", "most_in_short_campaigns")
    UNIT_FIELD_NUMBER: _ClassVar[int]
    AVAILABLE_FIELD_NUMBER: _ClassVar[int]
    LEAST_FIELD_NUMBER: _ClassVar[int]
    LEAST_IN_SHORT_CAMPAIGNS_FIELD_NUMBER: _ClassVar[int]
    FULL_SERVICE_FIELD_NUMBER: _ClassVar[int]
    FULL_SERVICE_IN_SHORT_CAMPAIGNS_FIELD_NUMBER: _ClassVar[int]
    MOST_FIELD_NUMBER: _ClassVar[int]
    MOST_IN_SHORT_CAMPAIGNS_FIELD_NUMBER: _ClassVar[int]
    unit: str
    available: float
    least: float
    least_in_short_campaigns: float
    full_service: float
    full_service_in_short_campaigns: float
    most: float
    most_in_short_campaigns: float
    def __init__(self, unit: _Optional[str] = ..., available: _Optional[float] = ..., least: _Optional[float] = ..., least_in_short_campaigns: _Optional[float] = ..., full_service: _Optional[float] = ..., full_service_in_short_campaigns: _Optional[float] = ..., most: _Optional[float] = ..., most_in_short_campaigns: _Optional[float] = ...) -> None: ...

class VirtualUnit(_message.Message):
    __slots__ = ("processes",)
    PROCESSES_FIELD_NUMBER: _ClassVar[int]
    processes: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, processes: _Optional[_Iterable[str]] = ...) -> None: ...

class ManufacturingCost(_message.Message):
    __slots__ = ("product", "cost")
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    COST_FIELD_NUMBER: _ClassVar[int]
    product: str
    cost: float
    def __init__(self, product: _Optional[str] = ..., cost: _Optional[float] = ...) -> None: ...
