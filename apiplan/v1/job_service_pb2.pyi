import datetime

from apiplan.v1 import difference_pb2 as _difference_pb2
from apiplan.v1 import evaluation_pb2 as _evaluation_pb2
from apiplan.v1 import instance_pb2 as _instance_pb2
from apiplan.v1 import plan_pb2 as _plan_pb2
from apiplan.v1 import planning_service_pb2 as _planning_service_pb2
from apiplan.v1 import scenarios_pb2 as _scenarios_pb2
from apiplan.v1 import search_pb2 as _search_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class JobState(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    JOB_STATE_UNSPECIFIED: _ClassVar[JobState]
    JOB_STATE_QUEUED: _ClassVar[JobState]
    JOB_STATE_RUNNING: _ClassVar[JobState]
    JOB_STATE_SUCCEEDED: _ClassVar[JobState]
    JOB_STATE_FAILED: _ClassVar[JobState]
    JOB_STATE_CANCELLED: _ClassVar[JobState]
JOB_STATE_UNSPECIFIED: JobState
JOB_STATE_QUEUED: JobState
JOB_STATE_RUNNING: JobState
JOB_STATE_SUCCEEDED: JobState
JOB_STATE_FAILED: JobState
JOB_STATE_CANCELLED: JobState

class Job(_message.Message):
    __slots__ = ("plan", "evaluation", "profiles", "status", "instance", "difference", "change_price", "free_changes", "assumptions", "surplus", "earlier_instance", "frozen_until", "comparison", "html", "id", "request_id", "kind", "state", "revision", "create_time", "update_time", "expire_time", "error_code", "error_message")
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
    COMPARISON_FIELD_NUMBER: _ClassVar[int]
    HTML_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    CREATE_TIME_FIELD_NUMBER: _ClassVar[int]
    UPDATE_TIME_FIELD_NUMBER: _ClassVar[int]
    EXPIRE_TIME_FIELD_NUMBER: _ClassVar[int]
    ERROR_CODE_FIELD_NUMBER: _ClassVar[int]
    ERROR_MESSAGE_FIELD_NUMBER: _ClassVar[int]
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
    comparison: _scenarios_pb2.Comparison
    html: str
    id: str
    request_id: str
    kind: str
    state: JobState
    revision: int
    create_time: _timestamp_pb2.Timestamp
    update_time: _timestamp_pb2.Timestamp
    expire_time: _timestamp_pb2.Timestamp
    error_code: str
    error_message: str
    def __init__(self, plan: _Optional[_Union[_plan_pb2.Plan, _Mapping]] = ..., evaluation: _Optional[_Union[_evaluation_pb2.Evaluation, _Mapping]] = ..., profiles: _Optional[_Union[_evaluation_pb2.Profiles, _Mapping]] = ..., status: _Optional[_Union[_search_pb2.SearchStatus, _Mapping]] = ..., instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., difference: _Optional[_Union[_difference_pb2.Difference, _Mapping]] = ..., change_price: _Optional[float] = ..., free_changes: _Optional[int] = ..., assumptions: _Optional[_Iterable[_Union[_difference_pb2.Assumption, _Mapping]]] = ..., surplus: _Optional[_Iterable[_Union[_difference_pb2.Surplus, _Mapping]]] = ..., earlier_instance: _Optional[_Union[_instance_pb2.Instance, _Mapping]] = ..., frozen_until: _Optional[float] = ..., comparison: _Optional[_Union[_scenarios_pb2.Comparison, _Mapping]] = ..., html: _Optional[str] = ..., id: _Optional[str] = ..., request_id: _Optional[str] = ..., kind: _Optional[str] = ..., state: _Optional[_Union[JobState, str]] = ..., revision: _Optional[int] = ..., create_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., update_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., expire_time: _Optional[_Union[datetime.datetime, _timestamp_pb2.Timestamp, _Mapping]] = ..., error_code: _Optional[str] = ..., error_message: _Optional[str] = ...) -> None: ...

class SubmitJobRequest(_message.Message):
    __slots__ = ("solve", "improve", "replan", "roll", "scenarios", "request_id")
    SOLVE_FIELD_NUMBER: _ClassVar[int]
    IMPROVE_FIELD_NUMBER: _ClassVar[int]
    REPLAN_FIELD_NUMBER: _ClassVar[int]
    ROLL_FIELD_NUMBER: _ClassVar[int]
    SCENARIOS_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    solve: _planning_service_pb2.SolveRequest
    improve: _planning_service_pb2.ImproveRequest
    replan: _planning_service_pb2.ReplanRequest
    roll: _planning_service_pb2.RollRequest
    scenarios: _planning_service_pb2.ScenariosRequest
    request_id: str
    def __init__(self, solve: _Optional[_Union[_planning_service_pb2.SolveRequest, _Mapping]] = ..., improve: _Optional[_Union[_planning_service_pb2.ImproveRequest, _Mapping]] = ..., replan: _Optional[_Union[_planning_service_pb2.ReplanRequest, _Mapping]] = ..., roll: _Optional[_Union[_planning_service_pb2.RollRequest, _Mapping]] = ..., scenarios: _Optional[_Union[_planning_service_pb2.ScenariosRequest, _Mapping]] = ..., request_id: _Optional[str] = ...) -> None: ...

class SubmitJobResponse(_message.Message):
    __slots__ = ("job",)
    JOB_FIELD_NUMBER: _ClassVar[int]
    job: Job
    def __init__(self, job: _Optional[_Union[Job, _Mapping]] = ...) -> None: ...

class GetJobRequest(_message.Message):
    __slots__ = ("id", "include_request")
    ID_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_REQUEST_FIELD_NUMBER: _ClassVar[int]
    id: str
    include_request: bool
    def __init__(self, id: _Optional[str] = ..., include_request: _Optional[bool] = ...) -> None: ...

class GetJobResponse(_message.Message):
    __slots__ = ("job", "request")
    JOB_FIELD_NUMBER: _ClassVar[int]
    REQUEST_FIELD_NUMBER: _ClassVar[int]
    job: Job
    request: SubmitJobRequest
    def __init__(self, job: _Optional[_Union[Job, _Mapping]] = ..., request: _Optional[_Union[SubmitJobRequest, _Mapping]] = ...) -> None: ...

class WatchJobRequest(_message.Message):
    __slots__ = ("id",)
    ID_FIELD_NUMBER: _ClassVar[int]
    id: str
    def __init__(self, id: _Optional[str] = ...) -> None: ...

class WatchJobResponse(_message.Message):
    __slots__ = ("job",)
    JOB_FIELD_NUMBER: _ClassVar[int]
    job: Job
    def __init__(self, job: _Optional[_Union[Job, _Mapping]] = ...) -> None: ...

class ListJobsRequest(_message.Message):
    __slots__ = ("page_size", "page_token", "state")
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    state: JobState
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ..., state: _Optional[_Union[JobState, str]] = ...) -> None: ...

class ListJobsResponse(_message.Message):
    __slots__ = ("jobs", "next_page_token")
    JOBS_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    jobs: _containers.RepeatedCompositeFieldContainer[Job]
    next_page_token: str
    def __init__(self, jobs: _Optional[_Iterable[_Union[Job, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class CancelJobRequest(_message.Message):
    __slots__ = ("id",)
    ID_FIELD_NUMBER: _ClassVar[int]
    id: str
    def __init__(self, id: _Optional[str] = ...) -> None: ...

class CancelJobResponse(_message.Message):
    __slots__ = ("job",)
    JOB_FIELD_NUMBER: _ClassVar[int]
    job: Job
    def __init__(self, job: _Optional[_Union[Job, _Mapping]] = ...) -> None: ...

class DeleteJobRequest(_message.Message):
    __slots__ = ("id",)
    ID_FIELD_NUMBER: _ClassVar[int]
    id: str
    def __init__(self, id: _Optional[str] = ...) -> None: ...

class DeleteJobResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...
