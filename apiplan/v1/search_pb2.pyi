import datetime

from apiplan.v1 import deficit_pb2 as _deficit_pb2
from google.protobuf import duration_pb2 as _duration_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Method(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    METHOD_UNSPECIFIED: _ClassVar[Method]
    METHOD_ANNEAL: _ClassVar[Method]
    METHOD_DISSERTATION: _ClassVar[Method]
    METHOD_EXACT: _ClassVar[Method]

class Outcome(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    OUTCOME_UNSPECIFIED: _ClassVar[Outcome]
    OUTCOME_FEASIBLE: _ClassVar[Outcome]
    OUTCOME_OPTIMAL: _ClassVar[Outcome]
    OUTCOME_INFEASIBLE: _ClassVar[Outcome]
    OUTCOME_UNKNOWN: _ClassVar[Outcome]

class StopReason(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    STOP_REASON_UNSPECIFIED: _ClassVar[StopReason]
    STOP_REASON_TIME_LIMIT: _ClassVar[StopReason]
    STOP_REASON_WORK_LIMIT: _ClassVar[StopReason]
    STOP_REASON_FINISHED: _ClassVar[StopReason]
    STOP_REASON_DEADLINE: _ClassVar[StopReason]
    STOP_REASON_SHUTDOWN: _ClassVar[StopReason]
METHOD_UNSPECIFIED: Method
METHOD_ANNEAL: Method
METHOD_DISSERTATION: Method
METHOD_EXACT: Method
OUTCOME_UNSPECIFIED: Outcome
OUTCOME_FEASIBLE: Outcome
OUTCOME_OPTIMAL: Outcome
OUTCOME_INFEASIBLE: Outcome
OUTCOME_UNKNOWN: Outcome
STOP_REASON_UNSPECIFIED: StopReason
STOP_REASON_TIME_LIMIT: StopReason
STOP_REASON_WORK_LIMIT: StopReason
STOP_REASON_FINISHED: StopReason
STOP_REASON_DEADLINE: StopReason
STOP_REASON_SHUTDOWN: StopReason

class SearchOptions(_message.Message):
    __slots__ = ("time_limit", "work_limit", "seed", "threads", "method", "bound", "max_campaigns", "max_campaigns_by_process", "include_profiles")
    class MaxCampaignsByProcessEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: int
        def __init__(self, key: _Optional[str] = ..., value: _Optional[int] = ...) -> None: ...
    TIME_LIMIT_FIELD_NUMBER: _ClassVar[int]
    WORK_LIMIT_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    THREADS_FIELD_NUMBER: _ClassVar[int]
    METHOD_FIELD_NUMBER: _ClassVar[int]
    BOUND_FIELD_NUMBER: _ClassVar[int]
    MAX_CAMPAIGNS_FIELD_NUMBER: _ClassVar[int]
    MAX_CAMPAIGNS_BY_PROCESS_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_PROFILES_FIELD_NUMBER: _ClassVar[int]
    time_limit: _duration_pb2.Duration
    work_limit: int
    seed: int
    threads: int
    method: Method
    bound: bool
    max_campaigns: int
    max_campaigns_by_process: _containers.ScalarMap[str, int]
    include_profiles: bool
    def __init__(self, time_limit: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ..., work_limit: _Optional[int] = ..., seed: _Optional[int] = ..., threads: _Optional[int] = ..., method: _Optional[_Union[Method, str]] = ..., bound: _Optional[bool] = ..., max_campaigns: _Optional[int] = ..., max_campaigns_by_process: _Optional[_Mapping[str, int]] = ..., include_profiles: _Optional[bool] = ...) -> None: ...

class SearchStatus(_message.Message):
    __slots__ = ("queued", "elapsed", "best_cost", "outcome", "stopped_by", "work", "lower_bound", "gap", "shortfalls", "exact", "deficits", "fulfilments", "warnings")
    QUEUED_FIELD_NUMBER: _ClassVar[int]
    ELAPSED_FIELD_NUMBER: _ClassVar[int]
    BEST_COST_FIELD_NUMBER: _ClassVar[int]
    OUTCOME_FIELD_NUMBER: _ClassVar[int]
    STOPPED_BY_FIELD_NUMBER: _ClassVar[int]
    WORK_FIELD_NUMBER: _ClassVar[int]
    LOWER_BOUND_FIELD_NUMBER: _ClassVar[int]
    GAP_FIELD_NUMBER: _ClassVar[int]
    SHORTFALLS_FIELD_NUMBER: _ClassVar[int]
    EXACT_FIELD_NUMBER: _ClassVar[int]
    DEFICITS_FIELD_NUMBER: _ClassVar[int]
    FULFILMENTS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    queued: bool
    elapsed: _duration_pb2.Duration
    best_cost: float
    outcome: Outcome
    stopped_by: StopReason
    work: int
    lower_bound: float
    gap: float
    shortfalls: _containers.RepeatedCompositeFieldContainer[Shortfall]
    exact: ExactReport
    deficits: _containers.RepeatedCompositeFieldContainer[_deficit_pb2.Deficit]
    fulfilments: _containers.RepeatedCompositeFieldContainer[_deficit_pb2.Fulfilment]
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, queued: _Optional[bool] = ..., elapsed: _Optional[_Union[datetime.timedelta, _duration_pb2.Duration, _Mapping]] = ..., best_cost: _Optional[float] = ..., outcome: _Optional[_Union[Outcome, str]] = ..., stopped_by: _Optional[_Union[StopReason, str]] = ..., work: _Optional[int] = ..., lower_bound: _Optional[float] = ..., gap: _Optional[float] = ..., shortfalls: _Optional[_Iterable[_Union[Shortfall, _Mapping]]] = ..., exact: _Optional[_Union[ExactReport, _Mapping]] = ..., deficits: _Optional[_Iterable[_Union[_deficit_pb2.Deficit, _Mapping]]] = ..., fulfilments: _Optional[_Iterable[_Union[_deficit_pb2.Fulfilment, _Mapping]]] = ..., warnings: _Optional[_Iterable[str]] = ...) -> None: ...

class Shortfall(_message.Message):
    __slots__ = ("unit", "product", "time", "amount", "message")
    UNIT_FIELD_NUMBER: _ClassVar[int]
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    AMOUNT_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    unit: str
    product: str
    time: float
    amount: float
    message: str
    def __init__(self, unit: _Optional[str] = ..., product: _Optional[str] = ..., time: _Optional[float] = ..., amount: _Optional[float] = ..., message: _Optional[str] = ...) -> None: ...

class ExactReport(_message.Message):
    __slots__ = ("solved", "bound", "max_campaigns", "limiting", "message")
    class MaxCampaignsEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: int
        def __init__(self, key: _Optional[str] = ..., value: _Optional[int] = ...) -> None: ...
    SOLVED_FIELD_NUMBER: _ClassVar[int]
    BOUND_FIELD_NUMBER: _ClassVar[int]
    MAX_CAMPAIGNS_FIELD_NUMBER: _ClassVar[int]
    LIMITING_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    solved: bool
    bound: float
    max_campaigns: _containers.ScalarMap[str, int]
    limiting: _containers.RepeatedScalarFieldContainer[str]
    message: str
    def __init__(self, solved: _Optional[bool] = ..., bound: _Optional[float] = ..., max_campaigns: _Optional[_Mapping[str, int]] = ..., limiting: _Optional[_Iterable[str]] = ..., message: _Optional[str] = ...) -> None: ...
