from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Disruption(_message.Message):
    __slots__ = ("format_version", "now", "frozen_until", "events")
    FORMAT_VERSION_FIELD_NUMBER: _ClassVar[int]
    NOW_FIELD_NUMBER: _ClassVar[int]
    FROZEN_UNTIL_FIELD_NUMBER: _ClassVar[int]
    EVENTS_FIELD_NUMBER: _ClassVar[int]
    format_version: int
    now: float
    frozen_until: float
    events: _containers.RepeatedCompositeFieldContainer[Event]
    def __init__(self, format_version: _Optional[int] = ..., now: _Optional[float] = ..., frozen_until: _Optional[float] = ..., events: _Optional[_Iterable[_Union[Event, _Mapping]]] = ...) -> None: ...

class Event(_message.Message):
    __slots__ = ("unit_down", "demand_changed", "delivery_changed", "batches_rejected", "campaign_delayed", "stock_written_off", "stock_counted", "sales_order_added", "sales_order_changed", "sales_order_cancelled", "capacity_changed", "calendar_closed", "batch_reported", "sales_order_shipped", "delivery_received")
    UNIT_DOWN_FIELD_NUMBER: _ClassVar[int]
    DEMAND_CHANGED_FIELD_NUMBER: _ClassVar[int]
    DELIVERY_CHANGED_FIELD_NUMBER: _ClassVar[int]
    BATCHES_REJECTED_FIELD_NUMBER: _ClassVar[int]
    CAMPAIGN_DELAYED_FIELD_NUMBER: _ClassVar[int]
    STOCK_WRITTEN_OFF_FIELD_NUMBER: _ClassVar[int]
    STOCK_COUNTED_FIELD_NUMBER: _ClassVar[int]
    SALES_ORDER_ADDED_FIELD_NUMBER: _ClassVar[int]
    SALES_ORDER_CHANGED_FIELD_NUMBER: _ClassVar[int]
    SALES_ORDER_CANCELLED_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_CHANGED_FIELD_NUMBER: _ClassVar[int]
    CALENDAR_CLOSED_FIELD_NUMBER: _ClassVar[int]
    BATCH_REPORTED_FIELD_NUMBER: _ClassVar[int]
    SALES_ORDER_SHIPPED_FIELD_NUMBER: _ClassVar[int]
    DELIVERY_RECEIVED_FIELD_NUMBER: _ClassVar[int]
    unit_down: UnitDown
    demand_changed: DemandChanged
    delivery_changed: DeliveryChanged
    batches_rejected: BatchesRejected
    campaign_delayed: CampaignDelayed
    stock_written_off: StockWrittenOff
    stock_counted: StockCounted
    sales_order_added: SalesOrderAdded
    sales_order_changed: SalesOrderChanged
    sales_order_cancelled: SalesOrderCancelled
    capacity_changed: CapacityChanged
    calendar_closed: CalendarClosed
    batch_reported: BatchReported
    sales_order_shipped: SalesOrderShipped
    delivery_received: DeliveryReceived
    def __init__(self, unit_down: _Optional[_Union[UnitDown, _Mapping]] = ..., demand_changed: _Optional[_Union[DemandChanged, _Mapping]] = ..., delivery_changed: _Optional[_Union[DeliveryChanged, _Mapping]] = ..., batches_rejected: _Optional[_Union[BatchesRejected, _Mapping]] = ..., campaign_delayed: _Optional[_Union[CampaignDelayed, _Mapping]] = ..., stock_written_off: _Optional[_Union[StockWrittenOff, _Mapping]] = ..., stock_counted: _Optional[_Union[StockCounted, _Mapping]] = ..., sales_order_added: _Optional[_Union[SalesOrderAdded, _Mapping]] = ..., sales_order_changed: _Optional[_Union[SalesOrderChanged, _Mapping]] = ..., sales_order_cancelled: _Optional[_Union[SalesOrderCancelled, _Mapping]] = ..., capacity_changed: _Optional[_Union[CapacityChanged, _Mapping]] = ..., calendar_closed: _Optional[_Union[CalendarClosed, _Mapping]] = ..., batch_reported: _Optional[_Union[BatchReported, _Mapping]] = ..., sales_order_shipped: _Optional[_Union[SalesOrderShipped, _Mapping]] = ..., delivery_received: _Optional[_Union[DeliveryReceived, _Mapping]] = ...) -> None: ...

class UnitDown(_message.Message):
    __slots__ = ("unit", "start", "end")
    UNIT_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    END_FIELD_NUMBER: _ClassVar[int]
    unit: str
    start: float
    end: float
    def __init__(self, unit: _Optional[str] = ..., start: _Optional[float] = ..., end: _Optional[float] = ...) -> None: ...

class DemandChanged(_message.Message):
    __slots__ = ("product", "period", "quantity")
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    PERIOD_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    product: str
    period: int
    quantity: float
    def __init__(self, product: _Optional[str] = ..., period: _Optional[int] = ..., quantity: _Optional[float] = ...) -> None: ...

class DeliveryChanged(_message.Message):
    __slots__ = ("product", "period", "new_period", "quantity")
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    PERIOD_FIELD_NUMBER: _ClassVar[int]
    NEW_PERIOD_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    product: str
    period: int
    new_period: int
    quantity: float
    def __init__(self, product: _Optional[str] = ..., period: _Optional[int] = ..., new_period: _Optional[int] = ..., quantity: _Optional[float] = ...) -> None: ...

class BatchesRejected(_message.Message):
    __slots__ = ("campaign", "batches", "first_batch")
    CAMPAIGN_FIELD_NUMBER: _ClassVar[int]
    BATCHES_FIELD_NUMBER: _ClassVar[int]
    FIRST_BATCH_FIELD_NUMBER: _ClassVar[int]
    campaign: str
    batches: int
    first_batch: int
    def __init__(self, campaign: _Optional[str] = ..., batches: _Optional[int] = ..., first_batch: _Optional[int] = ...) -> None: ...

class CampaignDelayed(_message.Message):
    __slots__ = ("campaign", "delay")
    CAMPAIGN_FIELD_NUMBER: _ClassVar[int]
    DELAY_FIELD_NUMBER: _ClassVar[int]
    campaign: str
    delay: float
    def __init__(self, campaign: _Optional[str] = ..., delay: _Optional[float] = ...) -> None: ...

class StockWrittenOff(_message.Message):
    __slots__ = ("product", "quantity", "time")
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    product: str
    quantity: float
    time: float
    def __init__(self, product: _Optional[str] = ..., quantity: _Optional[float] = ..., time: _Optional[float] = ...) -> None: ...

class StockCounted(_message.Message):
    __slots__ = ("product", "quantity", "lot", "time")
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    LOT_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    product: str
    quantity: float
    lot: str
    time: float
    def __init__(self, product: _Optional[str] = ..., quantity: _Optional[float] = ..., lot: _Optional[str] = ..., time: _Optional[float] = ...) -> None: ...

class SalesOrderAdded(_message.Message):
    __slots__ = ("sales_order", "product", "quantity", "due", "customer", "latest", "late_cost", "lost_cost")
    SALES_ORDER_FIELD_NUMBER: _ClassVar[int]
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    DUE_FIELD_NUMBER: _ClassVar[int]
    CUSTOMER_FIELD_NUMBER: _ClassVar[int]
    LATEST_FIELD_NUMBER: _ClassVar[int]
    LATE_COST_FIELD_NUMBER: _ClassVar[int]
    LOST_COST_FIELD_NUMBER: _ClassVar[int]
    sales_order: str
    product: str
    quantity: float
    due: float
    customer: str
    latest: float
    late_cost: float
    lost_cost: float
    def __init__(self, sales_order: _Optional[str] = ..., product: _Optional[str] = ..., quantity: _Optional[float] = ..., due: _Optional[float] = ..., customer: _Optional[str] = ..., latest: _Optional[float] = ..., late_cost: _Optional[float] = ..., lost_cost: _Optional[float] = ...) -> None: ...

class SalesOrderChanged(_message.Message):
    __slots__ = ("sales_order", "quantity", "due", "latest", "late_cost", "lost_cost")
    SALES_ORDER_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    DUE_FIELD_NUMBER: _ClassVar[int]
    LATEST_FIELD_NUMBER: _ClassVar[int]
    LATE_COST_FIELD_NUMBER: _ClassVar[int]
    LOST_COST_FIELD_NUMBER: _ClassVar[int]
    sales_order: str
    quantity: float
    due: float
    latest: float
    late_cost: float
    lost_cost: float
    def __init__(self, sales_order: _Optional[str] = ..., quantity: _Optional[float] = ..., due: _Optional[float] = ..., latest: _Optional[float] = ..., late_cost: _Optional[float] = ..., lost_cost: _Optional[float] = ...) -> None: ...

class SalesOrderCancelled(_message.Message):
    __slots__ = ("sales_order",)
    SALES_ORDER_FIELD_NUMBER: _ClassVar[int]
    sales_order: str
    def __init__(self, sales_order: _Optional[str] = ...) -> None: ...

class CapacityChanged(_message.Message):
    __slots__ = ("resource", "capacity", "start", "end")
    RESOURCE_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    END_FIELD_NUMBER: _ClassVar[int]
    resource: str
    capacity: float
    start: float
    end: float
    def __init__(self, resource: _Optional[str] = ..., capacity: _Optional[float] = ..., start: _Optional[float] = ..., end: _Optional[float] = ...) -> None: ...

class CalendarClosed(_message.Message):
    __slots__ = ("calendar", "start", "end")
    CALENDAR_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    END_FIELD_NUMBER: _ClassVar[int]
    calendar: str
    start: float
    end: float
    def __init__(self, calendar: _Optional[str] = ..., start: _Optional[float] = ..., end: _Optional[float] = ...) -> None: ...

class BatchReported(_message.Message):
    __slots__ = ("campaign", "batch", "start", "end", "quantity", "rejected")
    CAMPAIGN_FIELD_NUMBER: _ClassVar[int]
    BATCH_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    END_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    REJECTED_FIELD_NUMBER: _ClassVar[int]
    campaign: str
    batch: int
    start: float
    end: float
    quantity: float
    rejected: bool
    def __init__(self, campaign: _Optional[str] = ..., batch: _Optional[int] = ..., start: _Optional[float] = ..., end: _Optional[float] = ..., quantity: _Optional[float] = ..., rejected: _Optional[bool] = ...) -> None: ...

class SalesOrderShipped(_message.Message):
    __slots__ = ("sales_order", "time", "quantity")
    SALES_ORDER_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    sales_order: str
    time: float
    quantity: float
    def __init__(self, sales_order: _Optional[str] = ..., time: _Optional[float] = ..., quantity: _Optional[float] = ...) -> None: ...

class DeliveryReceived(_message.Message):
    __slots__ = ("product", "time", "quantity", "period", "unplanned")
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    PERIOD_FIELD_NUMBER: _ClassVar[int]
    UNPLANNED_FIELD_NUMBER: _ClassVar[int]
    product: str
    time: float
    quantity: float
    period: int
    unplanned: bool
    def __init__(self, product: _Optional[str] = ..., time: _Optional[float] = ..., quantity: _Optional[float] = ..., period: _Optional[int] = ..., unplanned: _Optional[bool] = ...) -> None: ...

class Forecast(_message.Message):
    __slots__ = ("format_version", "demand")
    FORMAT_VERSION_FIELD_NUMBER: _ClassVar[int]
    DEMAND_FIELD_NUMBER: _ClassVar[int]
    format_version: int
    demand: _containers.RepeatedCompositeFieldContainer[DemandChanged]
    def __init__(self, format_version: _Optional[int] = ..., demand: _Optional[_Iterable[_Union[DemandChanged, _Mapping]]] = ...) -> None: ...
