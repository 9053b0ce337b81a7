from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Evaluation(_message.Message):
    __slots__ = ("feasible", "total_cost", "costs", "violations")
    FEASIBLE_FIELD_NUMBER: _ClassVar[int]
    TOTAL_COST_FIELD_NUMBER: _ClassVar[int]
    COSTS_FIELD_NUMBER: _ClassVar[int]
    VIOLATIONS_FIELD_NUMBER: _ClassVar[int]
    feasible: bool
    total_cost: float
    costs: Costs
    violations: _containers.RepeatedCompositeFieldContainer[Violation]
    def __init__(self, feasible: _Optional[bool] = ..., total_cost: _Optional[float] = ..., costs: _Optional[_Union[Costs, _Mapping]] = ..., violations: _Optional[_Iterable[_Union[Violation, _Mapping]]] = ...) -> None: ...

class Costs(_message.Message):
    __slots__ = ("production", "setup_cleaning", "raw_material", "stock_change", "backlog", "safety_stock", "capital", "holding", "changeover", "lateness", "lost_sales")
    PRODUCTION_FIELD_NUMBER: _ClassVar[int]
    SETUP_CLEANING_FIELD_NUMBER: _ClassVar[int]
    RAW_MATERIAL_FIELD_NUMBER: _ClassVar[int]
    STOCK_CHANGE_FIELD_NUMBER: _ClassVar[int]
    BACKLOG_FIELD_NUMBER: _ClassVar[int]
    SAFETY_STOCK_FIELD_NUMBER: _ClassVar[int]
    CAPITAL_FIELD_NUMBER: _ClassVar[int]
    HOLDING_FIELD_NUMBER: _ClassVar[int]
    CHANGEOVER_FIELD_NUMBER: _ClassVar[int]
    LATENESS_FIELD_NUMBER: _ClassVar[int]
    LOST_SALES_FIELD_NUMBER: _ClassVar[int]
    production: float
    setup_cleaning: float
    raw_material: float
    stock_change: float
    backlog: float
    safety_stock: float
    capital: float
    holding: float
    changeover: float
    lateness: float
    lost_sales: float
    def __init__(self, production: _Optional[float] = ..., setup_cleaning: _Optional[float] = ..., raw_material: _Optional[float] = ..., stock_change: _Optional[float] = ..., backlog: _Optional[float] = ..., safety_stock: _Optional[float] = ..., capital: _Optional[float] = ..., holding: _Optional[float] = ..., changeover: _Optional[float] = ..., lateness: _Optional[float] = ..., lost_sales: _Optional[float] = ...) -> None: ...

class Violation(_message.Message):
    __slots__ = ("rule", "message", "campaigns", "unit", "product", "time", "amount", "resource", "sales_order")
    RULE_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    CAMPAIGNS_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    RESOURCE_FIELD_NUMBER: _ClassVar[int]
    SALES_ORDER_FIELD_NUMBER: _ClassVar[int]
    rule: str
    message: str
    campaigns: _containers.RepeatedScalarFieldContainer[int]
    unit: str
    product: str
    time: float
    amount: float
    resource: str
    sales_order: str
    def __init__(self, rule: _Optional[str] = ..., message: _Optional[str] = ..., campaigns: _Optional[_Iterable[int]] = ..., unit: _Optional[str] = ..., product: _Optional[str] = ..., time: _Optional[float] = ..., amount: _Optional[float] = ..., resource: _Optional[str] = ..., sales_order: _Optional[str] = ...) -> None: ...

class Profiles(_message.Message):
    __slots__ = ("stock", "load", "expired")
    STOCK_FIELD_NUMBER: _ClassVar[int]
    LOAD_FIELD_NUMBER: _ClassVar[int]
    EXPIRED_FIELD_NUMBER: _ClassVar[int]
    stock: _containers.RepeatedCompositeFieldContainer[Profile]
    load: _containers.RepeatedCompositeFieldContainer[Profile]
    expired: _containers.RepeatedCompositeFieldContainer[Profile]
    def __init__(self, stock: _Optional[_Iterable[_Union[Profile, _Mapping]]] = ..., load: _Optional[_Iterable[_Union[Profile, _Mapping]]] = ..., expired: _Optional[_Iterable[_Union[Profile, _Mapping]]] = ...) -> None: ...

class Profile(_message.Message):
    __slots__ = ("id", "values")
    ID_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    id: str
    values: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, id: _Optional[str] = ..., values: _Optional[_Iterable[float]] = ...) -> None: ...
