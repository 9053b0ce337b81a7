"""One remote search, over as many calls as it takes. It does no input or output, so both clients can share it."""

import math
import time
from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta
from typing import Any, NamedTuple

import apiplan
from apiplan import InputError, Instance, Outcome, Plan, Result, StopReason
from apiplan._formats.wire.records import instance_message, plan_message
from apiplan._formats.wire.results import read_result, seconds_of
from apiplan._solve.no_demand import warn_of_no_demand
from apiplan._solve.options import Options
from apiplan.v1 import search_pb2
from apiplan.v1.planning_service_pb2 import (
    ImproveRequest,
    ReplanRequest,
    ReplanResponse,
    RollRequest,
    RollResponse,
    SolveRequest,
    SolveResponse,
)
from apiplan_client._errors import ServerError
from apiplan_client._patience import LONGEST_PAUSE, LOST, PATIENCE, SHORTEST_PAUSE

#: Seconds between looks at the cancel event.
POLL = 0.1
#: With less time than this, a new call is not worth making.
_LEAST_SECONDS = 0.5
_LONGEST_DURATION, _ENDLESS_WORK = 315e9, 2**63 - 1
#: How a dying server looks to its client, and a full one.
_PASSING = (*LOST, "RESOURCE_EXHAUSTED")

Response = SolveResponse | ReplanResponse | RollResponse


class Call(NamedTuple):
    method: str
    request: SolveRequest | ImproveRequest | ReplanRequest | RollRequest
    timeout: float | None


class _Received(NamedTuple):
    message: Response
    #: What the earlier calls have used and proven.
    seconds: float
    work: int
    lower_bound: float | None


class Search:
    def __init__(self, instance: Instance, plan: Plan | None, options: Mapping[str, Any]) -> None:
        if (options := dict(options)).pop("cluster", None) is not None:
            raise ValueError("a search on a server takes no cluster")
        self._instance, self._given, self._options = instance, plan, Options.checked(**options)
        self._request = ImproveRequest(
            instance=instance_message(instance),
            plan=None if plan is None else plan_message(plan),
            options=options_message(self._options, options),
        )
        if plan is None:
            warn_of_no_demand(instance)
        self._frozen_until = 0.0
        self._began: float | None = None
        self._heard_at: float | None = None
        self._call_began: float | None = None
        self._earlier_work = 0
        self._earlier_bound: float | None = None
        self._latest: _Received | None = None
        self._improvement: _Received | None = None
        self._shown: _Received | None = None
        self._pause = SHORTEST_PAUSE
        self._error: Exception | None = None

    @property
    def is_cancelled(self) -> bool:
        return self._options.cancel is not None and self._options.cancel.is_set()

    def next_call(self) -> Call:
        request, timeout, self._call_began = self._request, None, None
        if self._latest is not None:
            latest = self._result(self._latest)
            self._earlier_work, self._earlier_bound = latest.work, latest.lower_bound
            if self._options.work_limit is not None:
                request.options.work_limit = max(0, self._options.work_limit - latest.work)
        if (left := self._time_left()) < math.inf:
            timeout = left  # as a deadline, it also covers a wait in the queue
        return self._call(timeout)

    def _call(self, timeout: float | None) -> Call:
        request = self._request
        if self._latest is not None:
            request.plan.CopyFrom(self._latest.message.plan)
        if request.HasField("plan"):
            return Call("Improve", request, timeout)
        return Call("Solve", SolveRequest(instance=request.instance, options=request.options), timeout)

    def take(self, response: Response) -> None:
        status, now = response.status, time.monotonic()
        self._heard_at, self._error = now, None
        if status.queued:
            return
        if self._call_began is None:
            self._call_began = now - seconds_of(status.elapsed)
        if self._began is None:
            self._began = self._call_began
        if response.HasField("plan"):
            self._latest = _Received(response, self._call_began - self._began, self._earlier_work, self._earlier_bound)
            if not status.stopped_by:
                self._improvement, self._pause = self._latest, SHORTEST_PAUSE

    def pause_after(self, error: Exception | None) -> float | None:
        """The seconds until the next call, now that one has ended. None if the search is over."""
        self._error = error
        if error is None:
            goes_on = self._reason() == search_pb2.STOP_REASON_SHUTDOWN
        else:
            goes_on = isinstance(error, ServerError) and error.code.name in _PASSING
        if not goes_on or self._heard_at is None or self._has_ended():
            return None
        left = self._time_left()
        if left == math.inf:
            left = self._heard_at + min(PATIENCE, self._options.time_limit) - time.monotonic()
        if left < _LEAST_SECONDS + SHORTEST_PAUSE:
            return None
        pause, self._pause = self._pause, min(2 * self._pause, LONGEST_PAUSE)
        return min(pause, left - _LEAST_SECONDS)

    def fail(self, error: Exception) -> None:
        self._error = error

    def improvement(self) -> Result | None:
        """The newest better plan, unless it has been given out."""
        newest = self._improvement
        if newest is None or newest is self._shown:
            return None
        self._shown = newest
        return self._result(newest)

    def final_result(self, stopped_by: StopReason | None) -> Result:
        """`stopped_by` is the caller's reason, if it has ended the search. Without a plan, an error is raised."""
        if self._latest is not None and self._has_ended():
            return self._result(self._latest)
        error = self._error
        if error and (self._latest is None or not isinstance(error, ServerError | InputError)) and stopped_by is None:
            raise error
        result = self._unsearched() if self._latest is None else self._result(self._latest)
        seconds = 0.0 if self._began is None else time.monotonic() - self._began
        return replace(result, stopped_by=stopped_by or StopReason.INTERRUPTED, seconds=seconds)

    def _reason(self) -> int:
        return self._latest.message.status.stopped_by if self._latest else search_pb2.STOP_REASON_UNSPECIFIED

    def _has_ended(self) -> bool:
        return self._reason() not in (search_pb2.STOP_REASON_UNSPECIFIED, search_pb2.STOP_REASON_SHUTDOWN)

    def _time_left(self) -> float:
        return math.inf if self._began is None else self._began + self._options.time_limit - time.monotonic()

    def _result(self, received: _Received) -> Result:
        result = read_result(received.message, self._instance, self._frozen_until)
        bounds = [bound for bound in (result.lower_bound, received.lower_bound) if bound is not None]
        seconds, work = received.seconds + result.seconds, received.work + result.work
        return replace(result, seconds=seconds, work=work, lower_bound=max(bounds, default=None))

    def _unsearched(self) -> Result:
        plan = Plan() if self._given is None else self._given
        evaluation = apiplan.evaluate(self._instance, plan)
        outcome = Outcome.FEASIBLE if evaluation.feasible else Outcome.UNKNOWN
        return Result(
            instance=self._instance,
            plan=plan,
            evaluation=evaluation,
            outcome=outcome,
            stopped_by=None,
            seconds=0.0,
            work=0,
        )


def options_message(options: Options, given: Mapping[str, Any]) -> search_pb2.SearchOptions:
    """The server has its own defaults for the time limit and the threads."""
    message = search_pb2.SearchOptions(
        work_limit=options.work_limit,
        seed=(options.seed + 2**63) % 2**64 - 2**63,
        threads=None if given.get("threads") is None else options.threads,
        method=f"METHOD_{options.method.upper()}",
        bound=options.bound,
        include_profiles=True,
    )
    if options.time_limit == math.inf and options.work_limit is None:
        message.work_limit = _ENDLESS_WORK
    elif options.time_limit < math.inf and given.get("time_limit") is not None:
        message.time_limit.FromTimedelta(timedelta(seconds=min(options.time_limit, _LONGEST_DURATION)))
    if isinstance(options.max_campaigns, Mapping):
        message.max_campaigns_by_process.update(options.max_campaigns)
    elif options.max_campaigns is not None:
        message.max_campaigns = options.max_campaigns
    return message
