from apiplan.v1 import deficit_pb2 as _deficit_pb2
from apiplan.v1 import difference_pb2 as _difference_pb2
from apiplan.v1 import evaluation_pb2 as _evaluation_pb2
from apiplan.v1 import events_pb2 as _events_pb2
from apiplan.v1 import handover_pb2 as _handover_pb2
from apiplan.v1 import inspection_pb2 as _inspection_pb2
from apiplan.v1 import instance_pb2 as _instance_pb2
from apiplan.v1 import plan_pb2 as _plan_pb2
from apiplan.v1 import scenarios_pb2 as _scenarios_pb2
from apiplan.v1 import search_pb2 as _search_pb2
from apiplan.v1 import trace_pb2 as _trace_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class TablesKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    TABLES_KIND_UNSPECIFIED: _ClassVar[TablesKind]
    TABLES_KIND_INSTANCE: _ClassVar[TablesKind]
    TABLES_KIND_PLAN: _ClassVar[TablesKind]
    TABLES_KIND_DISRUPTION: _ClassVar[TablesKind]
    TABLES_KIND_FORECAST: _ClassVar[TablesKind]
    TABLES_KIND_STUDY: _ClassVar[TablesKind]
TABLES_KIND_UNSPECIFIED: TablesKind
TABLES_KIND_INSTANCE: TablesKind
TABLES_KIND_PLAN: TablesKind
TABLES_KIND_DISRUPTION: TablesKind
TABLES_KIND_FORECAST: TablesKind
TABLES_KIND_STUDY: TablesKind

class SolveRequest(_message.Message):
    __slots__ = ("instance", "options")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    instance: _instance_pb2.Instance
    options: _search_pb2.SearchOptions
    def __init__(self, instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., options: _Optional[_Union[_search_pb2.SearchOptions, _Mapping]] = ...) -> None: ...

class SolveResponse(_message.Message):
    __slots__ = ("plan", "evaluation", "profiles", "status")
    PLAN_FIELD_NUMBER: _ClassVar[int]
    EVALUATION_FIELD_NUMBER: _ClassVar[int]
    PROFILES_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    plan: _plan_pb2.Plan
    evaluation: _evaluation_pb2.Evaluation
    profiles: _evaluation_pb2.Profiles
    status: _search_pb2.SearchStatus
    def __init__(self, plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., evaluation: _Optional[_Union[_evaluation_pb2.Evaluation, _Mapping]] = ..., profiles: _Optional[_Union[_evaluation_pb2.Profiles, _Mapping]] = ..., status: _Optional[_Union[_search_pb2.SearchStatus, _Mapping]] = ...) -> None: ...

class ImproveRequest(_message.Message):
    __slots__ = ("instance", "options", "plan")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    instance: _instance_pb2.Instance
    options: _search_pb2.SearchOptions
    plan: _plan_pb2.Plan
    def __init__(self, instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., options: _Optional[_Union[_search_pb2.SearchOptions, _Mapping]] = ..., plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ...) -> None: ...

class ImproveResponse(_message.Message):
    __slots__ = ("plan", "evaluation", "profiles", "status")
    PLAN_FIELD_NUMBER: _ClassVar[int]
    EVALUATION_FIELD_NUMBER: _ClassVar[int]
    PROFILES_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    plan: _plan_pb2.Plan
    evaluation: _evaluation_pb2.Evaluation
    profiles: _evaluation_pb2.Profiles
    status: _search_pb2.SearchStatus
    def __init__(self, plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., evaluation: _Optional[_Union[_evaluation_pb2.Evaluation, _Mapping]] = ..., profiles: _Optional[_Union[_evaluation_pb2.Profiles, _Mapping]] = ..., status: _Optional[_Union[_search_pb2.SearchStatus, _Mapping]] = ...) -> None: ...

class ReplanRequest(_message.Message):
    __slots__ = ("instance", "options", "plan", "disruption", "change_price")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    DISRUPTION_FIELD_NUMBER: _ClassVar[int]
    CHANGE_PRICE_FIELD_NUMBER: _ClassVar[int]
    instance: _instance_pb2.Instance
    options: _search_pb2.SearchOptions
    plan: _plan_pb2.Plan
    disruption: _events_pb2.Disruption
    change_price: float
    def __init__(self, instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., options: _Optional[_Union[_search_pb2.SearchOptions, _Mapping]] = ..., plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., disruption: _Optional[_Union[_events_pb2.Disruption, _Mapping]] = ..., change_price: _Optional[float] = ...) -> None: ...

class ReplanResponse(_message.Message):
    __slots__ = ("plan", "evaluation", "profiles", "status", "instance", "difference", "change_price", "free_changes", "assumptions", "surplus")
    PLAN_FIELD_NUMBER: _ClassVar[int]
    EVALUATION_FIELD_NUMBER: _ClassVar[int]
    PROFILES_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    DIFFERENCE_FIELD_NUMBER: _ClassVar[int]
    CHANGE_PRICE_FIELD_NUMBER: _ClassVar[int]
    FREE_CHANGES_FIELD_NUMBER: _ClassVar[int]
    ASSUMPTIONS_FIELD_NUMBER: _ClassVar[int]
    SURPLUS_FIELD_NUMBER: _ClassVar[int]
    plan: _plan_pb2.Plan
    evaluation: _evaluation_pb2.Evaluation
    profiles: _evaluation_pb2.Profiles
    status: _search_pb2.SearchStatus
    instance: _instance_pb2.Instance
    difference: _difference_pb2.Difference
    change_price: float
    free_changes: int
    assumptions: _containers.RepeatedCompositeFieldContainer[_difference_pb2.Assumption]
    surplus: _containers.RepeatedCompositeFieldContainer[_difference_pb2.Surplus]
    def __init__(self, plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., evaluation: _Optional[_Union[_evaluation_pb2.Evaluation, _Mapping]] = ..., profiles: _Optional[_Union[_evaluation_pb2.Profiles, _Mapping]] = ..., status: _Optional[_Union[_search_pb2.SearchStatus, _Mapping]] = ..., instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., difference: _Optional[_Union[_difference_pb2.Difference, _Mapping]] = ..., change_price: _Optional[float] = ..., free_changes: _Optional[int] = ..., assumptions: _Optional[_Iterable[_Union[_difference_pb2.Assumption, _Mapping]]] = ..., surplus: _Optional[_Iterable[_Union[_difference_pb2.Surplus, _Mapping]]] = ...) -> None: ...

class EvaluateRequest(_message.Message):
    __slots__ = ("instance", "plan", "include_profiles")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_PROFILES_FIELD_NUMBER: _ClassVar[int]
    instance: _instance_pb2.Instance
    plan: _plan_pb2.Plan
    include_profiles: bool
    def __init__(self, instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., include_profiles: _Optional[bool] = ...) -> None: ...

class EvaluateResponse(_message.Message):
    __slots__ = ("evaluation", "profiles")
    EVALUATION_FIELD_NUMBER: _ClassVar[int]
    PROFILES_FIELD_NUMBER: _ClassVar[int]
    evaluation: _evaluation_pb2.Evaluation
    profiles: _evaluation_pb2.Profiles
    def __init__(self, evaluation: _Optional[_Union[_evaluation_pb2.Evaluation, _Mapping]] = ..., profiles: _Optional[_Union[_evaluation_pb2.Profiles, _Mapping]] = ...) -> None: ...

class EvaluateOnceRequest(_message.Message):
    __slots__ = ("instance", "plan", "include_profiles")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_PROFILES_FIELD_NUMBER: _ClassVar[int]
    instance: _instance_pb2.Instance
    plan: _plan_pb2.Plan
    include_profiles: bool
    def __init__(self, instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., include_profiles: _Optional[bool] = ...) -> None: ...

class EvaluateOnceResponse(_message.Message):
    __slots__ = ("evaluation", "profiles")
    EVALUATION_FIELD_NUMBER: _ClassVar[int]
    PROFILES_FIELD_NUMBER: _ClassVar[int]
    evaluation: _evaluation_pb2.Evaluation
    profiles: _evaluation_pb2.Profiles
    def __init__(self, evaluation: _Optional[_Union[_evaluation_pb2.Evaluation, _Mapping]] = ..., profiles: _Optional[_Union[_evaluation_pb2.Profiles, _Mapping]] = ...) -> None: ...

class RollRequest(_message.Message):
    __slots__ = ("instance", "options", "plan", "disruption", "change_price", "to", "forecast")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    DISRUPTION_FIELD_NUMBER: _ClassVar[int]
    CHANGE_PRICE_FIELD_NUMBER: _ClassVar[int]
    TO_FIELD_NUMBER: _ClassVar[int]
    FORECAST_FIELD_NUMBER: _ClassVar[int]
    instance: _instance_pb2.Instance
    options: _search_pb2.SearchOptions
    plan: _plan_pb2.Plan
    disruption: _events_pb2.Disruption
    change_price: float
    to: float
    forecast: _events_pb2.Forecast
    def __init__(self, instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., options: _Optional[_Union[_search_pb2.SearchOptions, _Mapping]] = ..., plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., disruption: _Optional[_Union[_events_pb2.Disruption, _Mapping]] = ..., change_price: _Optional[float] = ..., to: _Optional[float] = ..., forecast: _Optional[_Union[_events_pb2.Forecast, _Mapping]] = ...) -> None: ...

class RollResponse(_message.Message):
    __slots__ = ("plan", "evaluation", "profiles", "status", "instance", "difference", "change_price", "free_changes", "assumptions", "surplus", "earlier_instance", "frozen_until")
    PLAN_FIELD_NUMBER: _ClassVar[int]
    EVALUATION_FIELD_NUMBER: _ClassVar[int]
    PROFILES_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    DIFFERENCE_FIELD_NUMBER: _ClassVar[int]
    CHANGE_PRICE_FIELD_NUMBER: _ClassVar[int]
    FREE_CHANGES_FIELD_NUMBER: _ClassVar[int]
    ASSUMPTIONS_FIELD_NUMBER: _ClassVar[int]
    SURPLUS_FIELD_NUMBER: _ClassVar[int]
    EARLIER_INSTANCE_FIELD_NUMBER: _ClassVar[int]
    FROZEN_UNTIL_FIELD_NUMBER: _ClassVar[int]
    plan: _plan_pb2.Plan
    evaluation: _evaluation_pb2.Evaluation
    profiles: _evaluation_pb2.Profiles
    status: _search_pb2.SearchStatus
    instance: _instance_pb2.Instance
    difference: _difference_pb2.Difference
    change_price: float
    free_changes: int
    assumptions: _containers.RepeatedCompositeFieldContainer[_difference_pb2.Assumption]
    surplus: _containers.RepeatedCompositeFieldContainer[_difference_pb2.Surplus]
    earlier_instance: _instance_pb2.Instance
    frozen_until: float
    def __init__(self, plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., evaluation: _Optional[_Union[_evaluation_pb2.Evaluation, _Mapping]] = ..., profiles: _Optional[_Union[_evaluation_pb2.Profiles, _Mapping]] = ..., status: _Optional[_Union[_search_pb2.SearchStatus, _Mapping]] = ..., instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., difference: _Optional[_Union[_difference_pb2.Difference, _Mapping]] = ..., change_price: _Optional[float] = ..., free_changes: _Optional[int] = ..., assumptions: _Optional[_Iterable[_Union[_difference_pb2.Assumption, _Mapping]]] = ..., surplus: _Optional[_Iterable[_Union[_difference_pb2.Surplus, _Mapping]]] = ..., earlier_instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., frozen_until: _Optional[float] = ...) -> None: ...

class PromiseRequest(_message.Message):
    __slots__ = ("instance", "options", "plan", "product", "quantity", "due", "now", "frozen_until", "sales_order", "customer")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_FIELD_NUMBER: _ClassVar[int]
    DUE_FIELD_NUMBER: _ClassVar[int]
    NOW_FIELD_NUMBER: _ClassVar[int]
    FROZEN_UNTIL_FIELD_NUMBER: _ClassVar[int]
    SALES_ORDER_FIELD_NUMBER: _ClassVar[int]
    CUSTOMER_FIELD_NUMBER: _ClassVar[int]
    instance: _instance_pb2.Instance
    options: _search_pb2.SearchOptions
    plan: _plan_pb2.Plan
    product: str
    quantity: float
    due: float
    now: float
    frozen_until: float
    sales_order: str
    customer: str
    def __init__(self, instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., options: _Optional[_Union[_search_pb2.SearchOptions, _Mapping]] = ..., plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., product: _Optional[str] = ..., quantity: _Optional[float] = ..., due: _Optional[float] = ..., now: _Optional[float] = ..., frozen_until: _Optional[float] = ..., sales_order: _Optional[str] = ..., customer: _Optional[str] = ...) -> None: ...

class PromiseResponse(_message.Message):
    __slots__ = ("plan", "evaluation", "profiles", "status", "instance", "difference", "sales_order", "on_time", "earliest", "quantity_by_due", "extra_cost", "causes", "partial")
    PLAN_FIELD_NUMBER: _ClassVar[int]
    EVALUATION_FIELD_NUMBER: _ClassVar[int]
    PROFILES_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    DIFFERENCE_FIELD_NUMBER: _ClassVar[int]
    SALES_ORDER_FIELD_NUMBER: _ClassVar[int]
    ON_TIME_FIELD_NUMBER: _ClassVar[int]
    EARLIEST_FIELD_NUMBER: _ClassVar[int]
    QUANTITY_BY_DUE_FIELD_NUMBER: _ClassVar[int]
    EXTRA_COST_FIELD_NUMBER: _ClassVar[int]
    CAUSES_FIELD_NUMBER: _ClassVar[int]
    PARTIAL_FIELD_NUMBER: _ClassVar[int]
    plan: _plan_pb2.Plan
    evaluation: _evaluation_pb2.Evaluation
    profiles: _evaluation_pb2.Profiles
    status: _search_pb2.SearchStatus
    instance: _instance_pb2.Instance
    difference: _difference_pb2.Difference
    sales_order: _instance_pb2.SalesOrder
    on_time: bool
    earliest: float
    quantity_by_due: float
    extra_cost: float
    causes: _containers.RepeatedCompositeFieldContainer[_deficit_pb2.Cause]
    partial: PromiseResponse
    def __init__(self, plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., evaluation: _Optional[_Union[_evaluation_pb2.Evaluation, _Mapping]] = ..., profiles: _Optional[_Union[_evaluation_pb2.Profiles, _Mapping]] = ..., status: _Optional[_Union[_search_pb2.SearchStatus, _Mapping]] = ..., instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., difference: _Optional[_Union[_difference_pb2.Difference, _Mapping]] = ..., sales_order: _Optional[_Union[_instance_pb2.SalesOrder, _Mapping]] = ..., on_time: _Optional[bool] = ..., earliest: _Optional[float] = ..., quantity_by_due: _Optional[float] = ..., extra_cost: _Optional[float] = ..., causes: _Optional[_Iterable[_Union[_deficit_pb2.Cause, _Mapping]]] = ..., partial: _Optional[_Union[PromiseResponse, _Mapping]] = ...) -> None: ...

class TraceRequest(_message.Message):
    __slots__ = ("instance", "plan", "upstream", "downstream", "kind", "product")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    UPSTREAM_FIELD_NUMBER: _ClassVar[int]
    DOWNSTREAM_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    instance: _instance_pb2.Instance
    plan: _plan_pb2.Plan
    upstream: str
    downstream: str
    kind: str
    product: str
    def __init__(self, instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., upstream: _Optional[str] = ..., downstream: _Optional[str] = ..., kind: _Optional[str] = ..., product: _Optional[str] = ...) -> None: ...

class TraceResponse(_message.Message):
    __slots__ = ("feasible", "links", "uncovered", "unused")
    FEASIBLE_FIELD_NUMBER: _ClassVar[int]
    LINKS_FIELD_NUMBER: _ClassVar[int]
    UNCOVERED_FIELD_NUMBER: _ClassVar[int]
    UNUSED_FIELD_NUMBER: _ClassVar[int]
    feasible: bool
    links: _containers.RepeatedCompositeFieldContainer[_trace_pb2.Link]
    uncovered: _containers.RepeatedCompositeFieldContainer[_trace_pb2.Link]
    unused: _containers.RepeatedCompositeFieldContainer[_trace_pb2.Link]
    def __init__(self, feasible: _Optional[bool] = ..., links: _Optional[_Iterable[_Union[_trace_pb2.Link, _Mapping]]] = ..., uncovered: _Optional[_Iterable[_Union[_trace_pb2.Link, _Mapping]]] = ..., unused: _Optional[_Iterable[_Union[_trace_pb2.Link, _Mapping]]] = ...) -> None: ...

class HandoverRequest(_message.Message):
    __slots__ = ("instance", "plan")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    instance: _instance_pb2.Instance
    plan: _plan_pb2.Plan
    def __init__(self, instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ...) -> None: ...

class HandoverResponse(_message.Message):
    __slots__ = ("feasible", "violations", "batches", "batch_materials", "orders", "fixed_orders", "fulfilments")
    FEASIBLE_FIELD_NUMBER: _ClassVar[int]
    VIOLATIONS_FIELD_NUMBER: _ClassVar[int]
    BATCHES_FIELD_NUMBER: _ClassVar[int]
    BATCH_MATERIALS_FIELD_NUMBER: _ClassVar[int]
    ORDERS_FIELD_NUMBER: _ClassVar[int]
    FIXED_ORDERS_FIELD_NUMBER: _ClassVar[int]
    FULFILMENTS_FIELD_NUMBER: _ClassVar[int]
    feasible: bool
    violations: _containers.RepeatedCompositeFieldContainer[_evaluation_pb2.Violation]
    batches: _containers.RepeatedCompositeFieldContainer[_handover_pb2.BatchLine]
    batch_materials: _containers.RepeatedCompositeFieldContainer[_handover_pb2.MaterialLine]
    orders: _containers.RepeatedCompositeFieldContainer[_handover_pb2.PurchaseLine]
    fixed_orders: _containers.RepeatedCompositeFieldContainer[_handover_pb2.PurchaseLine]
    fulfilments: _containers.RepeatedCompositeFieldContainer[_handover_pb2.SalesLine]
    def __init__(self, feasible: _Optional[bool] = ..., violations: _Optional[_Iterable[_Union[_evaluation_pb2.Violation, _Mapping]]] = ..., batches: _Optional[_Iterable[_Union[_handover_pb2.BatchLine, _Mapping]]] = ..., batch_materials: _Optional[_Iterable[_Union[_handover_pb2.MaterialLine, _Mapping]]] = ..., orders: _Optional[_Iterable[_Union[_handover_pb2.PurchaseLine, _Mapping]]] = ..., fixed_orders: _Optional[_Iterable[_Union[_handover_pb2.PurchaseLine, _Mapping]]] = ..., fulfilments: _Optional[_Iterable[_Union[_handover_pb2.SalesLine, _Mapping]]] = ...) -> None: ...

class BoundRequest(_message.Message):
    __slots__ = ("instance", "options")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    instance: _instance_pb2.Instance
    options: _search_pb2.SearchOptions
    def __init__(self, instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., options: _Optional[_Union[_search_pb2.SearchOptions, _Mapping]] = ...) -> None: ...

class BoundResponse(_message.Message):
    __slots__ = ("status", "lower_bound")
    STATUS_FIELD_NUMBER: _ClassVar[int]
    LOWER_BOUND_FIELD_NUMBER: _ClassVar[int]
    status: _search_pb2.SearchStatus
    lower_bound: float
    def __init__(self, status: _Optional[_Union[_search_pb2.SearchStatus, _Mapping]] = ..., lower_bound: _Optional[float] = ...) -> None: ...

class InspectRequest(_message.Message):
    __slots__ = ("instance", "options")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    instance: _instance_pb2.Instance
    options: _search_pb2.SearchOptions
    def __init__(self, instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., options: _Optional[_Union[_search_pb2.SearchOptions, _Mapping]] = ...) -> None: ...

class InspectResponse(_message.Message):
    __slots__ = ("status", "size", "virtual_units", "loads", "pool_loads", "resource_loads", "manufacturing_costs", "shortfalls", "unfinished")
    class SizeEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: int
        def __init__(self, key: _Optional[str] = ..., value: _Optional[int] = ...) -> None: ...
    STATUS_FIELD_NUMBER: _ClassVar[int]
    SIZE_FIELD_NUMBER: _ClassVar[int]
    VIRTUAL_UNITS_FIELD_NUMBER: _ClassVar[int]
    LOADS_FIELD_NUMBER: _ClassVar[int]
    POOL_LOADS_FIELD_NUMBER: _ClassVar[int]
    RESOURCE_LOADS_FIELD_NUMBER: _ClassVar[int]
    MANUFACTURING_COSTS_FIELD_NUMBER: _ClassVar[int]
    SHORTFALLS_FIELD_NUMBER: _ClassVar[int]
    UNFINISHED_FIELD_NUMBER: _ClassVar[int]
    status: _search_pb2.SearchStatus
    size: _containers.ScalarMap[str, int]
    virtual_units: _containers.RepeatedCompositeFieldContainer[_inspection_pb2.VirtualUnit]
    loads: _containers.RepeatedCompositeFieldContainer[_inspection_pb2.UnitLoad]
    pool_loads: _containers.RepeatedCompositeFieldContainer[_inspection_pb2.UnitLoad]
    resource_loads: _containers.RepeatedCompositeFieldContainer[_inspection_pb2.UnitLoad]
    manufacturing_costs: _containers.RepeatedCompositeFieldContainer[_inspection_pb2.ManufacturingCost]
    shortfalls: _containers.RepeatedCompositeFieldContainer[_search_pb2.Shortfall]
    unfinished: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, status: _Optional[_Union[_search_pb2.SearchStatus, _Mapping]] = ..., size: _Optional[_Mapping[str, int]] = ..., virtual_units: _Optional[_Iterable[_Union[_inspection_pb2.VirtualUnit, _Mapping]]] = ..., loads: _Optional[_Iterable[_Union[_inspection_pb2.UnitLoad, _Mapping]]] = ..., pool_loads: _Optional[_Iterable[_Union[_inspection_pb2.UnitLoad, _Mapping]]] = ..., resource_loads: _Optional[_Iterable[_Union[_inspection_pb2.UnitLoad, _Mapping]]] = ..., manufacturing_costs: _Optional[_Iterable[_Union[_inspection_pb2.ManufacturingCost, _Mapping]]] = ..., shortfalls: _Optional[_Iterable[_Union[_search_pb2.Shortfall, _Mapping]]] = ..., unfinished: _Optional[_Iterable[str]] = ...) -> None: ...

class ExplainRequest(_message.Message):
    __slots__ = ("instance", "plan")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    instance: _instance_pb2.Instance
    plan: _plan_pb2.Plan
    def __init__(self, instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ...) -> None: ...

class ExplainResponse(_message.Message):
    __slots__ = ("deficits", "fulfilments")
    DEFICITS_FIELD_NUMBER: _ClassVar[int]
    FULFILMENTS_FIELD_NUMBER: _ClassVar[int]
    deficits: _containers.RepeatedCompositeFieldContainer[_deficit_pb2.Deficit]
    fulfilments: _containers.RepeatedCompositeFieldContainer[_deficit_pb2.Fulfilment]
    def __init__(self, deficits: _Optional[_Iterable[_Union[_deficit_pb2.Deficit, _Mapping]]] = ..., fulfilments: _Optional[_Iterable[_Union[_deficit_pb2.Fulfilment, _Mapping]]] = ...) -> None: ...

class DiffRequest(_message.Message):
    __slots__ = ("instance", "plan", "before", "before_instance")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    BEFORE_FIELD_NUMBER: _ClassVar[int]
    BEFORE_INSTANCE_FIELD_NUMBER: _ClassVar[int]
    instance: _instance_pb2.Instance
    plan: _plan_pb2.Plan
    before: _plan_pb2.Plan
    before_instance: _instance_pb2.Instance
    def __init__(self, instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., before: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., before_instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ...) -> None: ...

class DiffResponse(_message.Message):
    __slots__ = ("difference",)
    DIFFERENCE_FIELD_NUMBER: _ClassVar[int]
    difference: _difference_pb2.Difference
    def __init__(self, difference: _Optional[_Union[_difference_pb2.Difference, _Mapping]] = ...) -> None: ...

class ReportRequest(_message.Message):
    __slots__ = ("instance", "plan", "before", "before_instance", "frozen_until", "lower_bound")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    BEFORE_FIELD_NUMBER: _ClassVar[int]
    BEFORE_INSTANCE_FIELD_NUMBER: _ClassVar[int]
    FROZEN_UNTIL_FIELD_NUMBER: _ClassVar[int]
    LOWER_BOUND_FIELD_NUMBER: _ClassVar[int]
    instance: _instance_pb2.Instance
    plan: _plan_pb2.Plan
    before: _plan_pb2.Plan
    before_instance: _instance_pb2.Instance
    frozen_until: float
    lower_bound: float
    def __init__(self, instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., before: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., before_instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., frozen_until: _Optional[float] = ..., lower_bound: _Optional[float] = ...) -> None: ...

class ReportResponse(_message.Message):
    __slots__ = ("html",)
    HTML_FIELD_NUMBER: _ClassVar[int]
    html: str
    def __init__(self, html: _Optional[str] = ...) -> None: ...

class ScenariosRequest(_message.Message):
    __slots__ = ("instance", "options", "plan", "study", "seeds", "include_report")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    STUDY_FIELD_NUMBER: _ClassVar[int]
    SEEDS_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_REPORT_FIELD_NUMBER: _ClassVar[int]
    instance: _instance_pb2.Instance
    options: _search_pb2.SearchOptions
    plan: _plan_pb2.Plan
    study: _scenarios_pb2.Study
    seeds: int
    include_report: bool
    def __init__(self, instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., options: _Optional[_Union[_search_pb2.SearchOptions, _Mapping]] = ..., plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., study: _Optional[_Union[_scenarios_pb2.Study, _Mapping]] = ..., seeds: _Optional[int] = ..., include_report: _Optional[bool] = ...) -> None: ...

class ScenariosResponse(_message.Message):
    __slots__ = ("status", "comparison", "html")
    STATUS_FIELD_NUMBER: _ClassVar[int]
    COMPARISON_FIELD_NUMBER: _ClassVar[int]
    HTML_FIELD_NUMBER: _ClassVar[int]
    status: _search_pb2.SearchStatus
    comparison: _scenarios_pb2.Comparison
    html: str
    def __init__(self, status: _Optional[_Union[_search_pb2.SearchStatus, _Mapping]] = ..., comparison: _Optional[_Union[_scenarios_pb2.Comparison, _Mapping]] = ..., html: _Optional[str] = ...) -> None: ...

class File(_message.Message):
    __slots__ = ("name", "content")
    NAME_FIELD_NUMBER: _ClassVar[int]
    CONTENT_FIELD_NUMBER: _ClassVar[int]
    name: str
    content: bytes
    def __init__(self, name: _Optional[str] = ..., content: _Optional[bytes] = ...) -> None: ...

class ReadTablesRequest(_message.Message):
    __slots__ = ("instance", "files", "kind", "decimal", "date_order")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    FILES_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    DECIMAL_FIELD_NUMBER: _ClassVar[int]
    DATE_ORDER_FIELD_NUMBER: _ClassVar[int]
    instance: _instance_pb2.Instance
    files: _containers.RepeatedCompositeFieldContainer[File]
    kind: TablesKind
    decimal: str
    date_order: str
    def __init__(self, instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., files: _Optional[_Iterable[_Union[File, _Mapping]]] = ..., kind: _Optional[_Union[TablesKind, str]] = ..., decimal: _Optional[str] = ..., date_order: _Optional[str] = ...) -> None: ...

class ReadTablesResponse(_message.Message):
    __slots__ = ("status", "instance", "plan", "disruption", "forecast", "study", "warnings")
    STATUS_FIELD_NUMBER: _ClassVar[int]
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    DISRUPTION_FIELD_NUMBER: _ClassVar[int]
    FORECAST_FIELD_NUMBER: _ClassVar[int]
    STUDY_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    status: _search_pb2.SearchStatus
    instance: _instance_pb2.Instance
    plan: _plan_pb2.Plan
    disruption: _events_pb2.Disruption
    forecast: _events_pb2.Forecast
    study: _scenarios_pb2.Study
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, status: _Optional[_Union[_search_pb2.SearchStatus, _Mapping]] = ..., instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., disruption: _Optional[_Union[_events_pb2.Disruption, _Mapping]] = ..., forecast: _Optional[_Union[_events_pb2.Forecast, _Mapping]] = ..., study: _Optional[_Union[_scenarios_pb2.Study, _Mapping]] = ..., warnings: _Optional[_Iterable[str]] = ...) -> None: ...

class WriteTablesRequest(_message.Message):
    __slots__ = ("instance", "plan", "csv")
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    PLAN_FIELD_NUMBER: _ClassVar[int]
    CSV_FIELD_NUMBER: _ClassVar[int]
    instance: _instance_pb2.Instance
    plan: _plan_pb2.Plan
    csv: bool
    def __init__(self, instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., csv: _Optional[bool] = ...) -> None: ...

class WriteTablesResponse(_message.Message):
    __slots__ = ("status", "files", "warnings")
    STATUS_FIELD_NUMBER: _ClassVar[int]
    FILES_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    status: _search_pb2.SearchStatus
    files: _containers.RepeatedCompositeFieldContainer[File]
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, status: _Optional[_Union[_search_pb2.SearchStatus, _Mapping]] = ..., files: _Optional[_Iterable[_Union[File, _Mapping]]] = ..., warnings: _Optional[_Iterable[str]] = ...) -> None: ...
