"""Carries out a task with the library, in a search process or on a worker of a cluster."""

import threading
import time
from dataclasses import replace
from typing import Any

import apiplan
from apiplan._formats.report.comparison import comparison_page
from apiplan._formats.wire.comparisons import comparison_message, read_comparison
from apiplan._formats.wire.inspections import inspection_message
from apiplan._formats.wire.promises import promise_message
from apiplan._formats.wire.records import read_plan
from apiplan._formats.wire.results import result_message, roll_message
from apiplan._solve.cluster.relay import Send
from apiplan._solve.no_demand import no_demand_warning
from apiplan._studies.replanning.api import ReplanKeywords, replanning
from apiplan._studies.replanning.situation import input_at_fault
from apiplan._studies.rolling.api import rolled
from apiplan._studies.scenarios.api import pool_for
from apiplan._studies.scenarios.running import UNFINISHED, StudyRun
from apiplan._studies.scenarios.store import Store
from apiplan.v1.planning_service_pb2 import BoundResponse, ScenariosResponse, SolveResponse
from apiplan.v1.search_pb2 import STOP_REASON_FINISHED
from apiplan_server import _tables
from apiplan_server._task import FIRST_REPAIR, Task

#: The most of a study's time that goes to sending the scenarios that have ended.
SENDING_SHARE = 0.1


def carry_out(task: Task, send: Send, stop: threading.Event) -> bytes:
    """The serialised response. `send` gets those that come before it."""
    ends_at = time.monotonic() + task.arguments["time_limit"]
    try:
        if task.function in ("solve", "improve", "replan", "roll"):
            return _plan(task, send, stop)
        response = _answer(task, send, stop)
    except apiplan.InputError as error:
        raise apiplan.InputError([_in_request(fault, task) for fault in error.faults]) from None
    if task.function != "promise" and time.monotonic() < ends_at and not stop.is_set():
        response.status.stopped_by = STOP_REASON_FINISHED
    return bytes(response.SerializeToString())


def _plan(task: Task, send: Send, stop: threading.Event) -> bytes:
    """A job goes on from the plan that it has reached."""
    no_demand = no_demand_warning(task.arguments["instance"]) if task.function == "solve" else None
    is_first = True

    def serialised(result: Any, warning: str | None = no_demand) -> bytes:
        message = (roll_message if task.function == "roll" else result_message)(result, task.include_profiles)
        message.status.warnings.extend([warning] if warning else [])
        return message.SerializeToString()

    def callback(result: apiplan.Result) -> None:
        nonlocal is_first
        # A roll lists its surplus only at its end.
        may_hold_surplus = isinstance(result, apiplan.ReplanResult) and (task.function == "roll" or result.surplus)
        send(serialised(result, FIRST_REPAIR if task.is_job and is_first and may_hold_surplus else no_demand))
        is_first = False

    given: dict[str, Any] = task.arguments | {"cancel": stop}
    reached = read_plan((best := SolveResponse.FromString(task.reached)).plan)
    if task.function in ("solve", "improve"):
        given |= {"plan": reached} if best.HasField("plan") else {}
        search: Any = apiplan.improve if "plan" in given else apiplan.solve
        return serialised(search(**given, callback=callback))
    options: Any = {name: given[name] for name in ReplanKeywords.__annotations__}
    instance, plan, disruption = given["instance"], given["plan"], given.get("disruption")
    if task.function == "replan":
        return serialised(replanning(instance, plan, given["disruption"], options, reached.campaigns).finish(callback))
    forecast = given.get("forecast")
    return serialised(rolled(instance, plan, given["to"], disruption, forecast, callback, options, reached.campaigns))


def _answer(task: Task, send: Send, stop: threading.Event) -> Any:
    given = task.arguments
    match task.function:
        case "promise":
            return promise_message(apiplan.promise(**given, cancel=stop), task.include_profiles)
        case "bound":
            return BoundResponse(lower_bound=apiplan.lower_bound(**given, cancel=stop))
        case "inspect":
            return inspection_message(apiplan.inspect(**given, cancel=stop))
        case "scenarios":
            return _study(task, send, stop)
    return _tables.convert(given["request"], given["instance"], given["plan"])


def _study(task: Task, send: Send, stop: threading.Event) -> ScenariosResponse:
    """A job keeps the scenarios that have ended."""
    runs, began, next_sending = task.arguments["runs"], time.monotonic(), 0.0

    def response() -> ScenariosResponse:
        message = ScenariosResponse(comparison=comparison_message(runs.comparison(run.results), task.include_profiles))
        message.status.elapsed.FromMilliseconds(round(1000 * (time.monotonic() - began)))
        return message

    def callback(_: apiplan.ScenarioResult) -> None:
        nonlocal next_sending
        if (now := time.monotonic()) >= next_sending:
            send(response().SerializeToString())
            next_sending = now + (time.monotonic() - now) / SENDING_SHARE

    reached = read_comparison(ScenariosResponse.FromString(task.reached).comparison, runs.instance, runs.study)
    with pool_for(None, task.cluster, task.arguments["at_once"]) as pool:
        run = StudyRun(pool, Store(None), runs._replace(options=replace(runs.options, cancel=stop)), callback)
        run.results |= {result.name: result for result in reached if result.error != UNFINISHED}
        comparison = run.solve()
    last = response()
    if task.arguments["include_report"]:
        last.html = comparison_page(comparison)
    return last


def _in_request(fault: apiplan.Fault, task: Task) -> apiplan.Fault:
    field = input_at_fault(fault)
    return replace(fault, path=(field, *fault.path)) if fault.path and field in task.arguments else fault
