"""The calls about jobs, for both clients. Each can be repeated safely."""

import uuid
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import Any, Literal, get_args

import apiplan
from apiplan import Comparison, Disruption, Forecast, Plan, Result, Study
from apiplan._formats.wire.comparisons import read_comparison
from apiplan._formats.wire.records import read_instance, read_study
from apiplan._formats.wire.results import read_result
from apiplan._model.forecast import Demands
from apiplan._solve.api import Keywords
from apiplan._studies.replanning.api import checked_plan
from apiplan.v1 import job_service_pb2 as jobs
from apiplan.v1.planning_service_pb2 import ReplanResponse, RollResponse, SolveResponse
from apiplan_client._questions import Question
from apiplan_client._replanning import Replanning
from apiplan_client._rolling import Rolling
from apiplan_client._search import Search
from apiplan_client._studies import solve_scenarios

Kind = Literal["solve", "improve", "replan", "roll", "scenarios"]
_SEARCHES: dict[str, Any] = {
    "solve": lambda instance, **options: Search(instance, None, options),
    "improve": lambda instance, plan, **options: Search(instance, checked_plan(plan), options),
    "replan": lambda instance, plan, disruption, **options: Replanning(instance, plan, disruption, options),
    "roll": lambda instance, plan, to, *, disruption=None, forecast=None, **options: Rolling(
        instance, plan, to, disruption, forecast, options
    ),
}
_RESPONSES: dict[str, Any] = {"replan": ReplanResponse, "roll": RollResponse}


class JobKeywords(Keywords, total=False):
    """The options of all kinds together."""

    change_price: float | None
    disruption: Disruption | None
    forecast: Forecast | Demands | None
    plan: Plan | None
    seeds: int
    time_per_run: float | None
    work_per_run: int | None


@dataclass(frozen=True, kw_only=True)
class Job:
    """A search that the server keeps on its disk."""

    id: str
    kind: str
    state: str
    """It is "queued", "running", "succeeded", "failed" or "cancelled"."""
    created: datetime
    cost: float | None
    """Of its best plan so far."""
    error: str | None
    result: Result | None = field(default=None, repr=False)
    """With its best plan so far. Only `get_job` and `watch_job` fill it in."""
    comparison: Comparison | None = field(default=None, repr=False)
    """In place of `result` for a study: the scenarios that have ended so far."""

    @property
    def ended(self) -> bool:
        return self.state not in ("queued", "running")


class Reader:
    """Turns the messages of one job into jobs with results."""

    def __init__(self, first: jobs.GetJobResponse) -> None:
        request = getattr(first.request, first.job.kind)
        self._instance, self._revision = read_instance(request.instance), 0
        self._study = read_study(request.study) if first.job.kind == "scenarios" else Study([])
        self._frozen_until = (
            max(request.disruption.now, request.disruption.frozen_until) if first.job.kind == "replan" else 0.0
        )

    def is_new(self, message: jobs.Job) -> bool:
        before, self._revision = self._revision, max(self._revision, message.revision)
        return message.revision > before

    def read(self, message: jobs.Job) -> Job:
        if message.HasField("comparison"):
            return replace(
                _job_of(message), comparison=read_comparison(message.comparison, self._instance, self._study)
            )
        if not message.HasField("plan"):
            return _job_of(message)
        response = _RESPONSES.get(message.kind, SolveResponse).FromString(message.SerializeToString())
        result = read_result(response, self._instance, self._frozen_until)
        if not message.HasField("profiles"):  # another client has submitted it
            result = replace(result, evaluation=apiplan.evaluate(result.instance, result.plan))
        return replace(_job_of(message), result=result)


def submit(kind: Kind, arguments: tuple[Any, ...], request_id: str | None, options: JobKeywords) -> Question[Job]:
    if kind not in get_args(Kind):
        raise ValueError(f"kind must be one of {', '.join(get_args(Kind))}, not {kind!r}")
    if options.get("cancel") is not None:
        raise TypeError("a job takes no cancel; end it with cancel_job")
    if "callback" in options:
        raise TypeError("a job takes no callback; follow it with watch_job")
    fields: dict[str, Any] = {kind: _request_of(kind, arguments, options)}
    request = jobs.SubmitJobRequest(request_id=request_id or str(uuid.uuid4()), **fields)
    return Question("SubmitJob", request, lambda response: _job_of(response.job), is_repeated=True)


def reader(name: str) -> Question[Reader]:
    return Question("GetJob", jobs.GetJobRequest(id=name, include_request=True), Reader, is_repeated=True)


def get(name: str) -> Question[Job]:
    request = jobs.GetJobRequest(id=name, include_request=True)
    return Question("GetJob", request, lambda response: Reader(response).read(response.job), is_repeated=True)


def page(token: str) -> Question[tuple[list[Job], str]]:
    request = jobs.ListJobsRequest(page_size=1_000, page_token=token)
    return Question(
        "ListJobs", request, lambda found: ([*map(_job_of, found.jobs)], found.next_page_token), is_repeated=True
    )


def cancel(name: str) -> Question[Job]:
    return Question("CancelJob", jobs.CancelJobRequest(id=name), lambda found: _job_of(found.job), is_repeated=True)


def delete(name: str) -> Question[None]:
    """It is not repeated, since a second call would not find the job."""
    return Question("DeleteJob", jobs.DeleteJobRequest(id=name), lambda _: None)


def _request_of(kind: Kind, arguments: tuple[Any, ...], options: Any) -> Any:
    if kind == "scenarios":
        instance, study = arguments
        return solve_scenarios(instance, study, options).request
    return _SEARCHES[kind](*arguments, **options).next_call().request


def _job_of(message: jobs.Job) -> Job:
    return Job(
        id=message.id,
        kind=message.kind,
        state=jobs.JobState.Name(message.state).removeprefix("JOB_STATE_").lower(),
        created=message.create_time.ToDatetime(UTC),
        cost=message.status.best_cost if message.status.HasField("best_cost") else None,
        error=message.error_message or None,
    )
