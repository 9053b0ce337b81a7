from apiplan.v1 import evaluation_pb2 as _evaluation_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Plan(_message.Message):
    __slots__ = ("format_version", "campaigns", "orders", "evaluation", "shipments", "lost_demand")
    FORMAT_VERSION_FIELD_NUMBER: _ClassVar[int]
    CAMPAIGNS_FIELD_NUMBER: _ClassVar[int]
    ORDERS_FIELD_NUMBER: _ClassVar[int]
    EVALUATION_FIELD_NUMBER: _ClassVar[int]
    SHIPMENTS_FIELD_NUMBER: _ClassVar[int]
    LOST_DEMAND_FIELD_NUMBER: _ClassVar[int]
    format_version: int
    campaigns: _containers.RepeatedCompositeFieldContainer[Campaign]
    orders: _containers.RepeatedCompositeFieldContainer[Order]
    evaluation: _evaluation_pb2.Evaluation
    shipments: _containers.RepeatedCompositeFieldContainer[Shipment]
    lost_demand: _containers.RepeatedCompositeFieldContainer[LostDemand]
    def __init__(self, format_version: _Optional[int] = ..., campaigns: _Optional[_Iterable[_Union[Campaign, _Mapping]]] = ..., orders: _Optional[_Iterable[_Union[Order, _Mapping]]] = ..., evaluation: _Optional[_Union[_evaluation_pb2.Evaluation, _Mapping]] = ..., shipments: _Optional[_Iterable[_Union[Shipment, _Mapping]]] = ..., lost_demand: _Optional[_Iterable[_Union[LostDemand, _Mapping]]] = ...) -> None: ...

class Campaign(_message.Message):
    __slots__ = ("process", "start", "batches", "id", "pin_start", "pin_batches", "chosen_units", "earlier_batches")
    PROCESS_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    BATCHES_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    PIN_START_FIELD_NUMBER: _ClassVar[int]
    PIN_BATCHES_FIELD_NUMBER: _ClassVar[int]
    CHOSEN_UNITS_FIELD_NUMBER: _ClassVar[int]
    EARLIER_BATCHES_FIELD_NUMBER: _ClassVar[int]
    process: str
    start: float
    batches: int
    id: str
    pin_start: bool
    pin_batches: bool
    chosen_units: _containers.RepeatedScalarFieldContainer[str]
    earlier_batches: int
    def __init__(self, process: _Optional[str] = ..., start: _Optional[float] = ..., batches: _Optional[int] = ..., id: _Optional[str] = ..., pin_start: _Optional[bool] = ..., pin_batches: _Optional[bool] = ..., chosen_units: _Optional[_Iterable[str]] = ..., earlier_batches: _Optional[int] = ...) -> None: ...

class Order(_message.Message):
    __slots__ = ("product", "period", "quantity")
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    PERIOD_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    product: str
    period: int
    quantity: float
    def __init__(self, product: _Optional[str] = ..., period: _Optional[int] = ..., quantity: _Optional[float] = ...) -> None: ...

class Shipment(_message.Message):
    __slots__ = ("sales_order", "time")
    SALES_ORDER_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    sales_order: str
    time: float
    def __init__(self, sales_order: _Optional[str] = ..., time: _Optional[float] = ...) -> None: ...

class LostDemand(_message.Message):
    __slots__ = ("product", "period", "quantity")
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    PERIOD_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    product: str
    period: int
    quantity: float
    def __init__(self, product: _Optional[str] = ..., period: _Optional[int] = ..., quantity: _Optional[float] = ...) -> None: ...
