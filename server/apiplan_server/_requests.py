"""Reads requests. All faults of one are raised together, each with its path from the request down."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from google.protobuf.duration_pb2 import Duration
from google.protobuf.message import DecodeError, Message

from apiplan import Fault, InputError, Instance, Plan
from apiplan._formats.wire.records import read_disruption, read_instance, read_plan, unknown_fields
from apiplan._formats.wire.results import seconds_of
from apiplan._model import check_plan
from apiplan._model.faults import quote
from apiplan._model.limits import MAX_CAMPAIGNS, MAX_NUMBER
from apiplan._model.nearest import Names
from apiplan._model.report import Report
from apiplan._plant.plant import Plant
from apiplan._solve.milp.exact import check_instance
from apiplan._solve.options import DEFAULT_METHOD, DEFAULT_TIME_LIMIT
from apiplan.v1 import search_pb2
from apiplan.v1.planning_service_pb2 import (
    EvaluateOnceRequest,
    EvaluateRequest,
    ImproveRequest,
    ReplanRequest,
    SolveRequest,
)
from apiplan_server._settings import Settings
from apiplan_server._task import Task

Value = TypeVar("Value")
Request = TypeVar("Request", bound=Message)


def parse(kind: type[Request], data: bytes) -> Request:
    try:
        return kind.FromString(data)
    except DecodeError:
        raise InputError(f"the request is not a valid {kind.DESCRIPTOR.full_name}") from None


def read_search(request: SolveRequest | ImproveRequest | ReplanRequest, settings: Settings) -> Task:
    faults = _Faults(request)
    instance = faults.read("instance", lambda: _instance(request, settings))
    plan = None if isinstance(request, SolveRequest) else faults.read("plan", lambda: _plan(request, instance))
    options = faults.read("options", lambda: _options(request.options, instance, settings), required=False)
    disruption = None
    if isinstance(request, ReplanRequest):
        disruption = faults.read("disruption", lambda: read_disruption(request.disruption))
        options = _replan_options(request, options or {}, faults.found)
    if instance is None or options is None or faults.found:
        raise InputError(faults.found)
    if options.get("method") == "exact":
        faults.read("instance", lambda: check_instance(Plant(instance), options["max_campaigns"]))
    if faults.found:
        raise InputError(faults.found)
    return Task(instance, plan, disruption, options, request.options.include_profiles)


def read_evaluation(
    request: EvaluateRequest | EvaluateOnceRequest, instance: Instance | None, settings: Settings
) -> tuple[Instance, Plan | None]:
    """`instance` is the one that the stream already has."""
    faults, plan = _Faults(request), None
    needs_plan = instance is not None or isinstance(request, EvaluateOnceRequest)
    if instance is None:
        instance = faults.read("instance", lambda: _instance(request, settings))
    elif request.HasField("instance"):
        faults.found.append(Fault(("instance",), "", "only the first request of a stream may hold the instance"))
    if needs_plan or request.HasField("plan"):
        plan = faults.read("plan", lambda: _plan(request, instance))
    if instance is None or faults.found:
        raise InputError(faults.found)
    return instance, plan


class _Faults:
    def __init__(self, request: Any) -> None:
        self._request = request
        self.found: list[Fault] = []

    def read(self, field: str, reader: Callable[[], Value], required: bool = True) -> Value | None:
        try:
            if required and not self._request.HasField(field):
                raise InputError(f"{field} is missing")
            return reader()
        except InputError as error:
            self.found += [replace(fault, path=(field, *fault.path)) for fault in error.faults]
            return None


def _instance(request: Any, settings: Settings) -> Instance:
    message = request.instance
    cells = (len(message.products) + len(message.units)) * message.horizon.periods
    if cells > settings.max_cells:
        raise InputError(f"products and units, times periods, are {cells:,}; this server allows {settings.max_cells:,}")
    return read_instance(message)


def _plan(request: Any, instance: Instance | None) -> Plan:
    plan = read_plan(request.plan)
    if instance is not None:
        check_plan(instance, plan)
    return plan


def _options(message: search_pb2.SearchOptions, instance: Instance | None, settings: Settings) -> dict[str, Any]:
    """The keyword arguments of `solve`."""
    report = Report()
    report.found += [(fault.path, fault.message) for fault in unknown_fields(message)]

    def number(name: str, least: int, most: float, default: float | None, whose: str = "") -> Any:
        value = getattr(message, name) if message.HasField(name) else default
        value = seconds_of(value) if isinstance(value, Duration) else value
        if value is not None and not least <= value <= most:
            allowed = f"from {least} to {most:g}{whose}" if most < math.inf else f"{least} or more"
            report.add((name,), f"must be {allowed}, not {value:g}")
        return value

    usual_time = min(math.inf if message.HasField("work_limit") else DEFAULT_TIME_LIMIT, settings.max_time_limit)
    options = {
        "time_limit": number("time_limit", 0, settings.max_time_limit, usual_time, " s on this server"),
        "work_limit": number("work_limit", 0, math.inf, None),
        "threads": number("threads", 1, settings.max_threads, settings.max_threads, " on this server"),
        "max_campaigns": number("max_campaigns", 1, MAX_CAMPAIGNS, None),
        "seed": message.seed,
        "bound": message.bound,
        "method": DEFAULT_METHOD,
    }
    if message.method not in search_pb2.Method.values():
        report.add(("method",), f"{message.method} is unknown to this server")
    elif message.method:
        options["method"] = search_pb2.Method.Name(message.method).removeprefix("METHOD_").lower()
    if message.max_campaigns_by_process:
        _check_limits(message.max_campaigns_by_process, instance, report)
        processes = instance.processes if instance and options["max_campaigns"] is not None else ()
        usual = {process.id: options["max_campaigns"] for process in processes}
        options["max_campaigns"] = usual | dict(message.max_campaigns_by_process)
    if options["max_campaigns"] is not None and options["method"] != "exact":
        report.add(("max_campaigns",), "needs METHOD_EXACT")
    report.raise_faults(None)
    return options


def _replan_options(request: ReplanRequest, options: dict[str, Any], faults: list[Fault]) -> dict[str, Any]:
    """The keyword arguments of `replan`, from those of `solve`."""
    unwanted = {"method": DEFAULT_METHOD, "bound": False, "max_campaigns": None}
    for name, default in unwanted.items():
        if options.get(name, default) != default:
            faults.append(Fault(("options", name), "", f"Replan has no option {name}"))
    price = request.change_price if request.HasField("change_price") else None
    if price is not None and not 0 <= price <= MAX_NUMBER:
        faults.append(Fault(("change_price",), "", f"change_price must be from 0 to {MAX_NUMBER:g}, not {price:g}"))
    return {name: value for name, value in options.items() if name not in unwanted} | {"change_price": price}


def _check_limits(limits: Mapping[str, int], instance: Instance | None, report: Report) -> None:
    path, known = ("max_campaigns_by_process",), Names(p.id for p in instance.processes) if instance else None
    for name, limit in sorted(limits.items()):
        if known is not None and name not in known:
            report.add(path, f"names the unknown process {quote(name)}; {known.hint(name)}")
        if limit < 0:
            report.add(path, f"must be 0 or more for {quote(name)}, not {limit}")
