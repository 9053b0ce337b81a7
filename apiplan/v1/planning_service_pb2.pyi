from apiplan.v1 import difference_pb2 as _difference_pb2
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
