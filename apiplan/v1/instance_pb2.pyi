from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Instance(_message.Message):
    __slots__ = ("format_version", "name", "description", "horizon", "interest_rate", "units", "shutdowns", "products", "processes", "changeovers", "calendars", "resources", "sales_orders")
    FORMAT_VERSION_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    HORIZON_FIELD_NUMBER: _ClassVar[int]
    INTEREST_RATE_FIELD_NUMBER: _ClassVar[int]
    UNITS_FIELD_NUMBER: _ClassVar[int]
    SHUTDOWNS_FIELD_NUMBER: _ClassVar[int]
    PRODUCTS_FIELD_NUMBER: _ClassVar[int]
    PROCESSES_FIELD_NUMBER: _ClassVar[int]
    CHANGEOVERS_FIELD_NUMBER: _ClassVar[int]
    CALENDARS_FIELD_NUMBER: _ClassVar[int]
    RESOURCES_FIELD_NUMBER: _ClassVar[int]
    SALES_ORDERS_FIELD_NUMBER: _ClassVar[int]
    format_version: int
    name: str
    description: str
    horizon: Horizon
    interest_rate: float
    units: _containers.RepeatedCompositeFieldContainer[Unit]
    shutdowns: _containers.RepeatedCompositeFieldContainer[Shutdown]
    products: _containers.RepeatedCompositeFieldContainer[Product]
    processes: _containers.RepeatedCompositeFieldContainer[Process]
    changeovers: _containers.RepeatedCompositeFieldContainer[Changeover]
    calendars: _containers.RepeatedCompositeFieldContainer[Calendar]
    resources: _containers.RepeatedCompositeFieldContainer[Resource]
    sales_orders: _containers.RepeatedCompositeFieldContainer[SalesOrder]
    def __init__(self, format_version: _Optional[int] = ..., name: _Optional[str] = ..., description: _Optional[str] = ..., horizon: _Optional[_Union[Horizon, _Mapping]] = ..., interest_rate: _Optional[float] = ..., units: _Optional[_Iterable[_Union[Unit, _Mapping]]] = ..., shutdowns: _Optional[_Iterable[_Union[Shutdown, _Mapping]]] = ..., products: _Optional[_Iterable[_Union[Product, _Mapping]]] = ..., processes: _Optional[_Iterable[_Union[Process, _Mapping]]] = ..., changeovers: _Optional[_Iterable[_Union[Changeover, _Mapping]]] = ..., calendars: _Optional[_Iterable[_Union[Calendar, _Mapping]]] = ..., resources: _Optional[_Iterable[_Union[Resource, _Mapping]]] = ..., sales_orders: _Optional[_Iterable[_Union[SalesOrder, _Mapping]]] = ...) -> None: ...

class Horizon(_message.Message):
    __slots__ = ("periods", "period_length", "periods_per_year", "safety_stock_check_every", "start_date", "time_unit", "period_ends")
    PERIODS_FIELD_NUMBER: _ClassVar[int]
    PERIOD_LENGTH_FIELD_NUMBER: _ClassVar[int]
    PERIODS_PER_YEAR_FIELD_NUMBER: _ClassVar[int]
    SAFETY_STOCK_CHECK_EVERY_FIELD_NUMBER: _ClassVar[int]
    START_DATE_FIELD_NUMBER: _ClassVar[int]
    TIME_UNIT_FIELD_NUMBER: _ClassVar[int]
    PERIOD_ENDS_FIELD_NUMBER: _ClassVar[int]
    periods: int
    period_length: float
    periods_per_year: float
    safety_stock_check_every: int
    start_date: str
    time_unit: str
    period_ends: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, periods: _Optional[int] = ..., period_length: _Optional[float] = ..., periods_per_year: _Optional[float] = ..., safety_stock_check_every: _Optional[int] = ..., start_date: _Optional[str] = ..., time_unit: _Optional[str] = ..., period_ends: _Optional[_Iterable[float]] = ...) -> None: ...

class Unit(_message.Message):
    __slots__ = ("id", "calendar", "last_family")
    ID_FIELD_NUMBER: _ClassVar[int]
    CALENDAR_FIELD_NUMBER: _ClassVar[int]
    LAST_FAMILY_FIELD_NUMBER: _ClassVar[int]
    id: str
    calendar: str
    last_family: str
    def __init__(self, id: _Optional[str] = ..., calendar: _Optional[str] = ..., last_family: _Optional[str] = ...) -> None: ...

class Calendar(_message.Message):
    __slots__ = ("id", "cycle", "open", "closed")
    ID_FIELD_NUMBER: _ClassVar[int]
    CYCLE_FIELD_NUMBER: _ClassVar[int]
    OPEN_FIELD_NUMBER: _ClassVar[int]
    CLOSED_FIELD_NUMBER: _ClassVar[int]
    id: str
    cycle: float
    open: _containers.RepeatedCompositeFieldContainer[Span]
    closed: _containers.RepeatedCompositeFieldContainer[Span]
    def __init__(self, id: _Optional[str] = ..., cycle: _Optional[float] = ..., open: _Optional[_Iterable[_Union[Span, _Mapping]]] = ..., closed: _Optional[_Iterable[_Union[Span, _Mapping]]] = ...) -> None: ...

class Span(_message.Message):
    __slots__ = ("start", "end")
    START_FIELD_NUMBER: _ClassVar[int]
    END_FIELD_NUMBER: _ClassVar[int]
    start: float
    end: float
    def __init__(self, start: _Optional[float] = ..., end: _Optional[float] = ...) -> None: ...

class Resource(_message.Message):
    __slots__ = ("id", "capacity", "changes")
    ID_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_FIELD_NUMBER: _ClassVar[int]
    CHANGES_FIELD_NUMBER: _ClassVar[int]
    id: str
    capacity: float
    changes: _containers.RepeatedCompositeFieldContainer[Capacity]
    def __init__(self, id: _Optional[str] = ..., capacity: _Optional[float] = ..., changes: _Optional[_Iterable[_Union[Capacity, _Mapping]]] = ...) -> None: ...

class Capacity(_message.Message):
    __slots__ = ("time", "capacity")
    TIME_FIELD_NUMBER: _ClassVar[int]
    CAPACITY_FIELD_NUMBER: _ClassVar[int]
    time: float
    capacity: float
    def __init__(self, time: _Optional[float] = ..., capacity: _Optional[float] = ...) -> None: ...

class SalesOrder(_message.Message):
    __slots__ = ("id", "customer", "product", "quantity", "due", "latest", "late_cost", "lost_cost")
    ID_FIELD_NUMBER: _ClassVar[int]
    CUSTOMER_FIELD_NUMBER: _ClassVar[int]
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    DUE_FIELD_NUMBER: _ClassVar[int]
    LATEST_FIELD_NUMBER: _ClassVar[int]
    LATE_COST_FIELD_NUMBER: _ClassVar[int]
    LOST_COST_FIELD_NUMBER: _ClassVar[int]
    id: str
    customer: str
    product: str
    quantity: float
    due: float
    latest: float
    late_cost: float
    lost_cost: float
    def __init__(self, id: _Optional[str] = ..., customer: _Optional[str] = ..., product: _Optional[str] = ..., quantity: _Optional[float] = ..., due: _Optional[float] = ..., latest: _Optional[float] = ..., late_cost: _Optional[float] = ..., lost_cost: _Optional[float] = ...) -> None: ...

class Shutdown(_message.Message):
    __slots__ = ("start", "end", "units")
    START_FIELD_NUMBER: _ClassVar[int]
    END_FIELD_NUMBER: _ClassVar[int]
    UNITS_FIELD_NUMBER: _ClassVar[int]
    start: float
    end: float
    units: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, start: _Optional[float] = ..., end: _Optional[float] = ..., units: _Optional[_Iterable[str]] = ...) -> None: ...

class Product(_message.Message):
    __slots__ = ("id", "initial_stock", "qc_time", "zero_wait", "stock_value", "holding_cost", "demand", "adjustments", "backlog", "safety_stock", "purchase", "max_stock", "shelf_life", "initial_lots")
    ID_FIELD_NUMBER: _ClassVar[int]
    INITIAL_STOCK_FIELD_NUMBER: _ClassVar[int]
    QC_TIME_FIELD_NUMBER: _ClassVar[int]
    ZERO_WAIT_FIELD_NUMBER: _ClassVar[int]
    STOCK_VALUE_FIELD_NUMBER: _ClassVar[int]
    HOLDING_COST_FIELD_NUMBER: _ClassVar[int]
    DEMAND_FIELD_NUMBER: _ClassVar[int]
    ADJUSTMENTS_FIELD_NUMBER: _ClassVar[int]
    BACKLOG_FIELD_NUMBER: _ClassVar[int]
    SAFETY_STOCK_FIELD_NUMBER: _ClassVar[int]
    PURCHASE_FIELD_NUMBER: _ClassVar[int]
    MAX_STOCK_FIELD_NUMBER: _ClassVar[int]
    SHELF_LIFE_FIELD_NUMBER: _ClassVar[int]
    INITIAL_LOTS_FIELD_NUMBER: _ClassVar[int]
    id: str
    initial_stock: float
    qc_time: float
    zero_wait: bool
    stock_value: float
    holding_cost: float
    demand: _containers.RepeatedCompositeFieldContainer[PeriodQuantity]
    adjustments: _containers.RepeatedCompositeFieldContainer[Adjustment]
    backlog: Backlog
    safety_stock: SafetyStock
    purchase: Purchase
    max_stock: float
    shelf_life: float
    initial_lots: _containers.RepeatedCompositeFieldContainer[Lot]
    def __init__(self, id: _Optional[str] = ..., initial_stock: _Optional[float] = ..., qc_time: _Optional[float] = ..., zero_wait: _Optional[bool] = ..., stock_value: _Optional[float] = ..., holding_cost: _Optional[float] = ..., demand: _Optional[_Iterable[_Union[PeriodQuantity, _Mapping]]] = ..., adjustments: _Optional[_Iterable[_Union[Adjustment, _Mapping]]] = ..., backlog: _Optional[_Union[Backlog, _Mapping]] = ..., safety_stock: _Optional[_Union[SafetyStock, _Mapping]] = ..., purchase: _Optional[_Union[Purchase, _Mapping]] = ..., max_stock: _Optional[float] = ..., shelf_life: _Optional[float] = ..., initial_lots: _Optional[_Iterable[_Union[Lot, _Mapping]]] = ...) -> None: ...

class Lot(_message.Message):
    __slots__ = ("id", "quantity", "released", "expires")
    ID_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    RELEASED_FIELD_NUMBER: _ClassVar[int]
    EXPIRES_FIELD_NUMBER: _ClassVar[int]
    id: str
    quantity: float
    released: float
    expires: float
    def __init__(self, id: _Optional[str] = ..., quantity: _Optional[float] = ..., released: _Optional[float] = ..., expires: _Optional[float] = ...) -> None: ...

class PeriodQuantity(_message.Message):
    __slots__ = ("period", "quantity")
    PERIOD_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    period: int
    quantity: float
    def __init__(self, period: _Optional[int] = ..., quantity: _Optional[float] = ...) -> None: ...

class Adjustment(_message.Message):
    __slots__ = ("time", "quantity", "reason")
    TIME_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    time: float
    quantity: float
    reason: str
    def __init__(self, time: _Optional[float] = ..., quantity: _Optional[float] = ..., reason: _Optional[str] = ...) -> None: ...

class Backlog(_message.Message):
    __slots__ = ("max_periods", "cost", "penalty", "lost_cost")
    MAX_PERIODS_FIELD_NUMBER: _ClassVar[int]
    COST_FIELD_NUMBER: _ClassVar[int]
    PENALTY_FIELD_NUMBER: _ClassVar[int]
    LOST_COST_FIELD_NUMBER: _ClassVar[int]
    max_periods: int
    cost: float
    penalty: float
    lost_cost: float
    def __init__(self, max_periods: _Optional[int] = ..., cost: _Optional[float] = ..., penalty: _Optional[float] = ..., lost_cost: _Optional[float] = ...) -> None: ...

class SafetyStock(_message.Message):
    __slots__ = ("levels", "cover_periods", "covers", "tiers")
    LEVELS_FIELD_NUMBER: _ClassVar[int]
    COVER_PERIODS_FIELD_NUMBER: _ClassVar[int]
    COVERS_FIELD_NUMBER: _ClassVar[int]
    TIERS_FIELD_NUMBER: _ClassVar[int]
    levels: _containers.RepeatedCompositeFieldContainer[PeriodQuantity]
    cover_periods: int
    covers: _containers.RepeatedCompositeFieldContainer[Cover]
    tiers: _containers.RepeatedCompositeFieldContainer[Tier]
    def __init__(self, levels: _Optional[_Iterable[_Union[PeriodQuantity, _Mapping]]] = ..., cover_periods: _Optional[int] = ..., covers: _Optional[_Iterable[_Union[Cover, _Mapping]]] = ..., tiers: _Optional[_Iterable[_Union[Tier, _Mapping]]] = ...) -> None: ...

class Cover(_message.Message):
    __slots__ = ("product", "factor")
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    FACTOR_FIELD_NUMBER: _ClassVar[int]
    product: str
    factor: float
    def __init__(self, product: _Optional[str] = ..., factor: _Optional[float] = ...) -> None: ...

class Tier(_message.Message):
    __slots__ = ("up_to", "cost", "penalty")
    UP_TO_FIELD_NUMBER: _ClassVar[int]
    COST_FIELD_NUMBER: _ClassVar[int]
    PENALTY_FIELD_NUMBER: _ClassVar[int]
    up_to: float
    cost: float
    penalty: float
    def __init__(self, up_to: _Optional[float] = ..., cost: _Optional[float] = ..., penalty: _Optional[float] = ...) -> None: ...

class Purchase(_message.Message):
    __slots__ = ("price", "lead_periods", "min_quantity", "max_quantity", "fixed_deliveries", "multiple")
    PRICE_FIELD_NUMBER: _ClassVar[int]
    LEAD_PERIODS_FIELD_NUMBER: _ClassVar[int]
    MIN_QUANTITY_FIELD_NUMBER: _ClassVar[int]
    MAX_QUANTITY_FIELD_NUMBER: _ClassVar[int]
    FIXED_DELIVERIES_FIELD_NUMBER: _ClassVar[int]
    MULTIPLE_FIELD_NUMBER: _ClassVar[int]
    price: float
    lead_periods: int
    min_quantity: float
    max_quantity: float
    fixed_deliveries: _containers.RepeatedCompositeFieldContainer[PeriodQuantity]
    multiple: float
    def __init__(self, price: _Optional[float] = ..., lead_periods: _Optional[int] = ..., min_quantity: _Optional[float] = ..., max_quantity: _Optional[float] = ..., fixed_deliveries: _Optional[_Iterable[_Union[PeriodQuantity, _Mapping]]] = ..., multiple: _Optional[float] = ...) -> None: ...

class Process(_message.Message):
    __slots__ = ("id", "units", "setup_time", "batch_time", "cleaning_time", "setup_cost", "batch_cost", "cleaning_cost", "setup_penalty", "batch_penalty", "cleaning_penalty", "min_batches", "max_batches", "inputs", "outputs", "valid_from", "valid_until", "family", "cycle_time", "unbroken", "unit_pools", "needs")
    ID_FIELD_NUMBER: _ClassVar[int]
    UNITS_FIELD_NUMBER: _ClassVar[int]
    SETUP_TIME_FIELD_NUMBER: _ClassVar[int]
    BATCH_TIME_FIELD_NUMBER: _ClassVar[int]
    CLEANING_TIME_FIELD_NUMBER: _ClassVar[int]
    SETUP_COST_FIELD_NUMBER: _ClassVar[int]
    BATCH_COST_FIELD_NUMBER: _ClassVar[int]
    CLEANING_COST_FIELD_NUMBER: _ClassVar[int]
    SETUP_PENALTY_FIELD_NUMBER: _ClassVar[int]
    BATCH_PENALTY_FIELD_NUMBER: _ClassVar[int]
    CLEANING_PENALTY_FIELD_NUMBER: _ClassVar[int]
    MIN_BATCHES_FIELD_NUMBER: _ClassVar[int]
    MAX_BATCHES_FIELD_NUMBER: _ClassVar[int]
    INPUTS_FIELD_NUMBER: _ClassVar[int]
    OUTPUTS_FIELD_NUMBER: _ClassVar[int]
    VALID_FROM_FIELD_NUMBER: _ClassVar[int]
    VALID_UNTIL_FIELD_NUMBER: _ClassVar[int]
    FAMILY_FIELD_NUMBER: _ClassVar[int]
    CYCLE_TIME_FIELD_NUMBER: _ClassVar[int]
    UNBROKEN_FIELD_NUMBER: _ClassVar[int]
    UNIT_POOLS_FIELD_NUMBER: _ClassVar[int]
    NEEDS_FIELD_NUMBER: _ClassVar[int]
    id: str
    units: _containers.RepeatedScalarFieldContainer[str]
    setup_time: float
    batch_time: float
    cleaning_time: float
    setup_cost: float
    batch_cost: float
    cleaning_cost: float
    setup_penalty: float
    batch_penalty: float
    cleaning_penalty: float
    min_batches: int
    max_batches: int
    inputs: _containers.RepeatedCompositeFieldContainer[Flow]
    outputs: _containers.RepeatedCompositeFieldContainer[Flow]
    valid_from: float
    valid_until: float
    family: str
    cycle_time: float
    unbroken: bool
    unit_pools: _containers.RepeatedCompositeFieldContainer[UnitPool]
    needs: _containers.RepeatedCompositeFieldContainer[Need]
    def __init__(self, id: _Optional[str] = ..., units: _Optional[_Iterable[str]] = ..., setup_time: _Optional[float] = ..., batch_time: _Optional[float] = ..., cleaning_time: _Optional[float] = ..., setup_cost: _Optional[float] = ..., batch_cost: _Optional[float] = ..., cleaning_cost: _Optional[float] = ..., setup_penalty: _Optional[float] = ..., batch_penalty: _Optional[float] = ..., cleaning_penalty: _Optional[float] = ..., min_batches: _Optional[int] = ..., max_batches: _Optional[int] = ..., inputs: _Optional[_Iterable[_Union[Flow, _Mapping]]] = ..., outputs: _Optional[_Iterable[_Union[Flow, _Mapping]]] = ..., valid_from: _Optional[float] = ..., valid_until: _Optional[float] = ..., family: _Optional[str] = ..., cycle_time: _Optional[float] = ..., unbroken: _Optional[bool] = ..., unit_pools: _Optional[_Iterable[_Union[UnitPool, _Mapping]]] = ..., needs: _Optional[_Iterable[_Union[Need, _Mapping]]] = ...) -> None: ...

class UnitPool(_message.Message):
    __slots__ = ("units",)
    UNITS_FIELD_NUMBER: _ClassVar[int]
    units: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, units: _Optional[_Iterable[str]] = ...) -> None: ...

class Need(_message.Message):
    __slots__ = ("resource", "amount", "during")
    RESOURCE_FIELD_NUMBER: _ClassVar[int]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    DURING_FIELD_NUMBER: _ClassVar[int]
    resource: str
    amount: float
    during: str
    def __init__(self, resource: _Optional[str] = ..., amount: _Optional[float] = ..., during: _Optional[str] = ...) -> None: ...

class Changeover(_message.Message):
    __slots__ = ("from_family", "to_family", "units", "time", "cost")
    FROM_FAMILY_FIELD_NUMBER: _ClassVar[int]
    TO_FAMILY_FIELD_NUMBER: _ClassVar[int]
    UNITS_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    COST_FIELD_NUMBER: _ClassVar[int]
    from_family: str
    to_family: str
    units: _containers.RepeatedScalarFieldContainer[str]
    time: float
    cost: float
    def __init__(self, from_family: _Optional[str] = ..., to_family: _Optional[str] = ..., units: _Optional[_Iterable[str]] = ..., time: _Optional[float] = ..., cost: _Optional[float] = ...) -> None: ...

class Flow(_message.Message):
    __slots__ = ("product", "quantity")
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    product: str
    quantity: float
    def __init__(self, product: _Optional[str] = ..., quantity: _Optional[float] = ...) -> None: ...
