from apiplan.v1 import deficit_pb2 as _deficit_pb2
from apiplan.v1 import evaluation_pb2 as _evaluation_pb2
from apiplan.v1 import plan_pb2 as _plan_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Difference(_message.Message):
    __slots__ = ("added", "removed", "changed", "orders", "late", "costs", "shipments", "lost_demand")
    ADDED_FIELD_NUMBER: _ClassVar[int]
    REMOVED_FIELD_NUMBER: _ClassVar[int]
    CHANGED_FIELD_NUMBER: _ClassVar[int]
    ORDERS_FIELD_NUMBER: _ClassVar[int]
    LATE_FIELD_NUMBER: _ClassVar[int]
    COSTS_FIELD_NUMBER: _ClassVar[int]
    SHIPMENTS_FIELD_NUMBER: _ClassVar[int]
    LOST_DEMAND_FIELD_NUMBER: _ClassVar[int]
    added: _containers.RepeatedCompositeFieldContainer[_plan_pb2.Campaign]
    removed: _containers.RepeatedCompositeFieldContainer[_plan_pb2.Campaign]
    changed: _containers.RepeatedCompositeFieldContainer[CampaignChange]
    orders: _containers.RepeatedCompositeFieldContainer[OrderChange]
    late: _containers.RepeatedCompositeFieldContainer[_deficit_pb2.Deficit]
    costs: _evaluation_pb2.Costs
    shipments: _containers.RepeatedCompositeFieldContainer[ShipmentChange]
    lost_demand: _containers.RepeatedCompositeFieldContainer[OrderChange]
    def __init__(self, added: _Optional[_Iterable[_Union[_plan_pb2.Campaign, _Mapping]]] = ..., removed: _Optional[_Iterable[_Union[_plan_pb2.Campaign, _Mapping]]] = ..., changed: _Optional[_Iterable[_Union[CampaignChange, _Mapping]]] = ..., orders: _Optional[_Iterable[_Union[OrderChange, _Mapping]]] = ..., late: _Optional[_Iterable[_Union[_deficit_pb2.Deficit, _Mapping]]] = ..., costs: _Optional[_Union[_evaluation_pb2.Costs, _Mapping]] = ..., shipments: _Optional[_Iterable[_Union[ShipmentChange, _Mapping]]] = ..., lost_demand: _Optional[_Iterable[_Union[OrderChange, _Mapping]]] = ...) -> None: ...

class CampaignChange(_message.Message):
    __slots__ = ("before", "after", "moved", "resized", "reassigned")
    BEFORE_FIELD_NUMBER: _ClassVar[int]
    AFTER_FIELD_NUMBER: _ClassVar[int]
    MOVED_FIELD_NUMBER: _ClassVar[int]
    RESIZED_FIELD_NUMBER: _ClassVar[int]
    REASSIGNED_FIELD_NUMBER: _ClassVar[int]
    before: _plan_pb2.Campaign
    after: _plan_pb2.Campaign
    moved: bool
    resized: bool
    reassigned: bool
    def __init__(self, before: _Optional[_Union[_plan_pb2.Campaign, _Mapping]] = ..., after: _Optional[_Union[_plan_pb2.Campaign, _Mapping]] = ..., moved: _Optional[bool] = ..., resized: _Optional[bool] = ..., reassigned: _Optional[bool] = ...) -> None: ...

class OrderChange(_message.Message):
    __slots__ = ("product", "period", "before", "after")
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    PERIOD_FIELD_NUMBER: _ClassVar[int]
    BEFORE_FIELD_NUMBER: _ClassVar[int]
    AFTER_FIELD_NUMBER: _ClassVar[int]
    product: str
    period: int
    before: float
    after: float
    def __init__(self, product: _Optional[str] = ..., period: _Optional[int] = ..., before: _Optional[float] = ..., after: _Optional[float] = ...) -> None: ...

class ShipmentChange(_message.Message):
    __slots__ = ("sales_order", "before", "after")
    SALES_ORDER_FIELD_NUMBER: _ClassVar[int]
    BEFORE_FIELD_NUMBER: _ClassVar[int]
    AFTER_FIELD_NUMBER: _ClassVar[int]
    sales_order: str
    before: float
    after: float
    def __init__(self, sales_order: _Optional[str] = ..., before: _Optional[float] = ..., after: _Optional[float] = ...) -> None: ...

class Assumption(_message.Message):
    __slots__ = ("message", "campaign", "product", "sales_order")
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    CAMPAIGN_FIELD_NUMBER: _ClassVar[int]
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    SALES_ORDER_FIELD_NUMBER: _ClassVar[int]
    message: str
    campaign: str
    product: str
    sales_order: str
    def __init__(self, message: _Optional[str] = ..., campaign: _Optional[str] = ..., product: _Optional[str] = ..., sales_order: _Optional[str] = ...) -> None: ...

class Surplus(_message.Message):
    __slots__ = ("product", "quantity", "value")
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    product: str
    quantity: float
    value: float
    def __init__(self, product: _Optional[str] = ..., quantity: _Optional[float] = ..., value: _Optional[float] = ...) -> None: ...
