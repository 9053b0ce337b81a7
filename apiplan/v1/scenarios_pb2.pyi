from apiplan.v1 import evaluation_pb2 as _evaluation_pb2
from apiplan.v1 import events_pb2 as _events_pb2
from apiplan.v1 import instance_pb2 as _instance_pb2
from apiplan.v1 import plan_pb2 as _plan_pb2
from apiplan.v1 import search_pb2 as _search_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Study(_message.Message):
    __slots__ = ("format_version", "now", "frozen_until", "scenarios")
    FORMAT_VERSION_FIELD_NUMBER: _ClassVar[int]
    NOW_FIELD_NUMBER: _ClassVar[int]
    FROZEN_UNTIL_FIELD_NUMBER: _ClassVar[int]
    SCENARIOS_FIELD_NUMBER: _ClassVar[int]
    format_version: int
    now: float
    frozen_until: float
    scenarios: _containers.RepeatedCompositeFieldContainer[Scenario]
    def __init__(self, format_version: _Optional[int] = ..., now: _Optional[float] = ..., frozen_until: _Optional[float] = ..., scenarios: _Optional[_Iterable[_Union[Scenario, _Mapping]]] = ...) -> None: ...

class Scenario(_message.Message):
    __slots__ = ("name", "changes")
    NAME_FIELD_NUMBER: _ClassVar[int]
    CHANGES_FIELD_NUMBER: _ClassVar[int]
    name: str
    changes: _containers.RepeatedCompositeFieldContainer[Change]
    def __init__(self, name: _Optional[str] = ..., changes: _Optional[_Iterable[_Union[Change, _Mapping]]] = ...) -> None: ...

class Change(_message.Message):
    __slots__ = ("unit_down", "demand_changed", "delivery_changed", "batches_rejected", "campaign_delayed", "stock_written_off", "stock_counted", "sales_order_added", "sales_order_changed", "sales_order_cancelled", "capacity_changed", "calendar_closed", "batch_reported", "sales_order_shipped", "delivery_received", "demand_scaled", "prices_scaled", "times_scaled", "unit_added", "unit_removed", "process_added", "process_removed", "shutdown_added", "shutdown_removed", "shift_added", "capacity_added")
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
    DEMAND_SCALED_FIELD_NUMBER: _ClassVar[int]
    PRICES_SCALED_FIELD_NUMBER: _ClassVar[int]
    TIMES_SCALED_FIELD_NUMBER: _ClassVar[int]
    UNIT_ADDED_FIELD_NUMBER: _ClassVar[int]
    UNIT_REMOVED_FIELD_NUMBER: _ClassVar[int]
    PROCESS_ADDED_FIELD_NUMBER: _ClassVar[int]
    PROCESS_REMOVED_FIELD_NUMBER: _ClassVar[int]
    SHUTDOWN_ADDED_FIELD_NUMBER: _ClassVar[int]
    SHUTDOWN_REMOVED_FIELD_NUMBER: _ClassVar[int]
    SHIFT_ADDED_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_ADDED_FIELD_NUMBER: _ClassVar[int]
    unit_down: _events_pb2.UnitDown
    demand_changed: _events_pb2.DemandChanged
    delivery_changed: _events_pb2.DeliveryChanged
    batches_rejected: _events_pb2.BatchesRejected
    campaign_delayed: _events_pb2.CampaignDelayed
    stock_written_off: _events_pb2.StockWrittenOff
    stock_counted: _events_pb2.StockCounted
    sales_order_added: _events_pb2.SalesOrderAdded
    sales_order_changed: _events_pb2.SalesOrderChanged
    sales_order_cancelled: _events_pb2.SalesOrderCancelled
    capacity_changed: _events_pb2.CapacityChanged
    calendar_closed: _events_pb2.CalendarClosed
    batch_reported: _events_pb2.BatchReported
    sales_order_shipped: _events_pb2.SalesOrderShipped
    delivery_received: _events_pb2.DeliveryReceived
    demand_scaled: DemandScaled
    prices_scaled: PricesScaled
    times_scaled: TimesScaled
    unit_added: UnitAdded
    unit_removed: UnitRemoved
    process_added: ProcessAdded
    process_removed: ProcessRemoved
    shutdown_added: ShutdownAdded
    shutdown_removed: ShutdownRemoved
    shift_added: ShiftAdded
    capacity_added: CapacityAdded
    def __init__(self, unit_down: _Optional[_Union[_events_pb2.UnitDown, _Mapping]] = ..., demand_changed: _Optional[_Union[_events_pb2.DemandChanged, _Mapping]] = ..., delivery_changed: _Optional[_Union[_events_pb2.DeliveryChanged, _Mapping]] = ..., batches_rejected: _Optional[_Union[_events_pb2.BatchesRejected, _Mapping]] = ..., campaign_delayed: _Optional[_Union[_events_pb2.CampaignDelayed, _Mapping]] = ..., stock_written_off: _Optional[_Union[_events_pb2.StockWrittenOff, _Mapping]] = ..., stock_counted: _Optional[_Union[_events_pb2.StockCounted, _Mapping]] = ..., sales_order_added: _Optional[_Union[_events_pb2.SalesOrderAdded, _Mapping]] = ..., sales_order_changed: _Optional[_Union[_events_pb2.SalesOrderChanged, _Mapping]] = ..., sales_order_cancelled: _Optional[_Union[_events_pb2.SalesOrderCancelled, _Mapping]] = ..., capacity_changed: _Optional[_Union[_events_pb2.CapacityChanged, _Mapping]] = ..., calendar_closed: _Optional[_Union[_events_pb2.CalendarClosed, _Mapping]] = ..., batch_reported: _Optional[_Union[_events_pb2.BatchReported, _Mapping]] = ..., sales_order_shipped: _Optional[_Union[_events_pb2.SalesOrderShipped, _Mapping]] = ..., delivery_received: _Optional[_Union[_events_pb2.DeliveryReceived, _Mapping]] = ..., demand_scaled: _Optional[_Union[DemandScaled, _Mapping]] = ..., prices_scaled: _Optional[_Union[PricesScaled, _Mapping]] = ..., times_scaled: _Optional[_Union[TimesScaled, _Mapping]] = ..., unit_added: _Optional[_Union[UnitAdded, _Mapping]] = ..., unit_removed: _Optional[_Union[UnitRemoved, _Mapping]] = ..., process_added: _Optional[_Union[ProcessAdded, _Mapping]] = ..., process_removed: _Optional[_Union[ProcessRemoved, _Mapping]] = ..., shutdown_added: _Optional[_Union[ShutdownAdded, _Mapping]] = ..., shutdown_removed: _Optional[_Union[ShutdownRemoved, _Mapping]] = ..., shift_added: _Optional[_Union[ShiftAdded, _Mapping]] = ..., capacity_added: _Optional[_Union[CapacityAdded, _Mapping]] = ...) -> None: ...

class DemandScaled(_message.Message):
    __slots__ = ("factor", "products", "first_period", "last_period")
    FACTOR_FIELD_NUMBER: _ClassVar[int]
    PRODUCTS_FIELD_NUMBER: _ClassVar[int]
    FIRST_PERIOD_FIELD_NUMBER: _ClassVar[int]
    LAST_PERIOD_FIELD_NUMBER: _ClassVar[int]
    factor: float
    products: _containers.RepeatedScalarFieldContainer[str]
    first_period: int
    last_period: int
    def __init__(self, factor: _Optional[float] = ..., products: _Optional[_Iterable[str]] = ..., first_period: _Optional[int] = ..., last_period: _Optional[int] = ...) -> None: ...

class PricesScaled(_message.Message):
    __slots__ = ("factor", "products")
    FACTOR_FIELD_NUMBER: _ClassVar[int]
    PRODUCTS_FIELD_NUMBER: _ClassVar[int]
    factor: float
    products: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, factor: _Optional[float] = ..., products: _Optional[_Iterable[str]] = ...) -> None: ...

class TimesScaled(_message.Message):
    __slots__ = ("factor", "processes", "times")
    FACTOR_FIELD_NUMBER: _ClassVar[int]
    PROCESSES_FIELD_NUMBER: _ClassVar[int]
    TIMES_FIELD_NUMBER: _ClassVar[int]
    factor: float
    processes: _containers.RepeatedScalarFieldContainer[str]
    times: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, factor: _Optional[float] = ..., processes: _Optional[_Iterable[str]] = ..., times: _Optional[_Iterable[str]] = ...) -> None: ...

class UnitAdded(_message.Message):
    __slots__ = ("unit", "like")
    UNIT_FIELD_NUMBER: _ClassVar[int]
    LIKE_FIELD_NUMBER: _ClassVar[int]
    unit: str
    like: str
    def __init__(self, unit: _Optional[str] = ..., like: _Optional[str] = ...) -> None: ...

class UnitRemoved(_message.Message):
    __slots__ = ("unit",)
    UNIT_FIELD_NUMBER: _ClassVar[int]
    unit: str
    def __init__(self, unit: _Optional[str] = ...) -> None: ...

class ProcessAdded(_message.Message):
    __slots__ = ("process",)
    PROCESS_FIELD_NUMBER: _ClassVar[int]
    process: _instance_pb2.Process
    def __init__(self, process: _Optional[_Union[_instance_pb2.Process, _Mapping]] = ...) -> None: ...

class ProcessRemoved(_message.Message):
    __slots__ = ("process",)
    PROCESS_FIELD_NUMBER: _ClassVar[int]
    process: str
    def __init__(self, process: _Optional[str] = ...) -> None: ...

class ShutdownAdded(_message.Message):
    __slots__ = ("start", "end", "units")
    START_FIELD_NUMBER: _ClassVar[int]
    END_FIELD_NUMBER: _ClassVar[int]
    UNITS_FIELD_NUMBER: _ClassVar[int]
    start: float
    end: float
    units: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, start: _Optional[float] = ..., end: _Optional[float] = ..., units: _Optional[_Iterable[str]] = ...) -> None: ...

class ShutdownRemoved(_message.Message):
    __slots__ = ("time", "units")
    TIME_FIELD_NUMBER: _ClassVar[int]
    UNITS_FIELD_NUMBER: _ClassVar[int]
    time: float
    units: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, time: _Optional[float] = ..., units: _Optional[_Iterable[str]] = ...) -> None: ...

class ShiftAdded(_message.Message):
    __slots__ = ("calendar", "start", "end")
    CALENDAR_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    END_FIELD_NUMBER: _ClassVar[int]
    calendar: str
    start: float
    end: float
    def __init__(self, calendar: _Optional[str] = ..., start: _Optional[float] = ..., end: _Optional[float] = ...) -> None: ...

class CapacityAdded(_message.Message):
    __slots__ = ("resource", "amount")
    RESOURCE_FIELD_NUMBER: _ClassVar[int]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    resource: str
    amount: float
    def __init__(self, resource: _Optional[str] = ..., amount: _Optional[float] = ...) -> None: ...

class Comparison(_message.Message):
    __slots__ = ("results", "complete")
    RESULTS_FIELD_NUMBER: _ClassVar[int]
    COMPLETE_FIELD_NUMBER: _ClassVar[int]
    results: _containers.RepeatedCompositeFieldContainer[ScenarioResult]
    complete: bool
    def __init__(self, results: _Optional[_Iterable[_Union[ScenarioResult, _Mapping]]] = ..., complete: _Optional[bool] = ...) -> None: ...

class ScenarioResult(_message.Message):
    __slots__ = ("plan", "evaluation", "profiles", "outcome", "instance", "name", "error", "seed_costs", "costs", "spread", "change", "beyond_noise", "service_level", "loads")
    PLAN_FIELD_NUMBER: _ClassVar[int]
    EVALUATION_FIELD_NUMBER: _ClassVar[int]
    PROFILES_FIELD_NUMBER: _ClassVar[int]
    OUTCOME_FIELD_NUMBER: _ClassVar[int]
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    SEED_COSTS_FIELD_NUMBER: _ClassVar[int]
    COSTS_FIELD_NUMBER: _ClassVar[int]
    SPREAD_FIELD_NUMBER: _ClassVar[int]
    CHANGE_FIELD_NUMBER: _ClassVar[int]
    BEYOND_NOISE_FIELD_NUMBER: _ClassVar[int]
    SERVICE_LEVEL_FIELD_NUMBER: _ClassVar[int]
    LOADS_FIELD_NUMBER: _ClassVar[int]
    plan: _plan_pb2.Plan
    evaluation: _evaluation_pb2.Evaluation
    profiles: _evaluation_pb2.Profiles
    outcome: _search_pb2.Outcome
    instance: _instance_pb2.Instance
    name: str
    error: str
    seed_costs: _containers.RepeatedScalarFieldContainer[float]
    costs: _evaluation_pb2.Costs
    spread: float
    change: float
    beyond_noise: bool
    service_level: float
    loads: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., evaluation: _Optional[_Union[_evaluation_pb2.Evaluation, _Mapping]] = ..., profiles: _Optional[_Union[_evaluation_pb2.Profiles, _Mapping]] = ..., outcome: _Optional[_Union[_search_pb2.Outcome, str]] = ..., instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., name: _Optional[str] = ..., error: _Optional[str] = ..., seed_costs: _Optional[_Iterable[float]] = ..., costs: _Optional[_Union[_evaluation_pb2.Costs, _Mapping]] = ..., spread: _Optional[float] = ..., change: _Optional[float] = ..., beyond_noise: _Optional[bool] = ..., service_level: _Optional[float] = ..., loads: _Optional[_Iterable[float]] = ...) -> None: ...
