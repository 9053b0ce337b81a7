"""Reads requests. All faults of one are raised together, each with its path from the request down."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from google.protobuf.duration_pb2 import Duration
from google.protobuf.message import DecodeError, Message

from apiplan import Fault, InputError, Instance, Plan
from apiplan._formats.wire.records import (
    read_disruption,
    read_forecast,
    read_instance,
    read_plan,
    read_study,
    unknown_fields,
)
from apiplan._formats.wire.results import seconds_of
from apiplan._model import check_plan
from apiplan._model.faults import quote
from apiplan._model.limits import MAX_CAMPAIGNS, MAX_NUMBER
from apiplan._model.nearest import Names
from apiplan._model.report import Report
from apiplan._plant.plant import Plant
from apiplan._solve.milp.exact import check_instance
from apiplan._solve.options import DEFAULT_METHOD, DEFAULT_TIME_LIMIT
from apiplan._studies.promising import api as promising
from apiplan._studies.rolling.api import TIME_LIMIT_WITHOUT_NEWS
from apiplan._studies.rolling.origin import Origin
from apiplan._studies.scenarios import api as scenarios
from apiplan.v1 import search_pb2
from apiplan.v1.planning_service_pb2 import (
    EvaluateRequest,
    PromiseRequest,
    ReadTablesRequest,
    ReplanRequest,
    RollRequest,
    ScenariosRequest,
    TablesKind,
)
from apiplan_server._settings import Settings
from apiplan_server._task import Task

Value = TypeVar("Value")
Request = TypeVar("Request", bound=Message)
#: For reading or writing tables.
CONVERTING_SECONDS = 60.0


def parse(kind: type[Request], data: bytes) -> Request:
    try:
        return kind.FromString(data)
    except DecodeError:
        raise InputError(f"the request is not a valid {kind.DESCRIPTOR.full_name}") from None


def read_search(request: Any, settings: Settings) -> Task:
    """Of any call that searches."""
    faults, fields = _Faults(request), request.DESCRIPTOR.fields_by_name
    function = request.DESCRIPTOR.name.removesuffix("Request").lower()
    instance = faults.read("instance", lambda: _instance(request.instance, settings))
    arguments: dict[str, Any] = {"instance": instance}
    if "plan" in fields and (function != "scenarios" or request.HasField("plan")):
        arguments["plan"] = faults.read("plan", lambda: _plan(request.plan, instance))
    usual_time = _usual_time(request)
    options = faults.read("options", lambda: _options(request.options, instance, settings, usual_time), required=False)
    arguments |= options or {}
    if function in ("bound", "inspect"):
        unwanted = [field.name for field, _ in request.options.ListFields() if field.name != "time_limit"]
        faults.found += [Fault(("options", name), "", f"{function.title()} has no option {name}") for name in unwanted]
        arguments = {name: arguments.get(name) for name in ("instance", "time_limit")}
    elif function not in ("solve", "improve"):
        _take_out_methods(arguments, function, faults.found)
    if isinstance(request, ReplanRequest | RollRequest):
        arguments |= _news(request, instance, faults)
    if isinstance(request, PromiseRequest):
        arguments |= _question(request, instance, faults)
    if isinstance(request, ScenariosRequest):
        arguments = _study(request, arguments, settings, faults)
    if instance is not None and not faults.found and arguments.get("method") == "exact":
        faults.read("instance", lambda: check_instance(Plant(instance), arguments["max_campaigns"]))
    if faults.found:
        raise InputError(faults.found)
    return Task(function, arguments, request.options.include_profiles)


def read_conversion(request: Any, settings: Settings) -> Task:
    """Of ReadTables or WriteTables."""
    faults, is_reading, instance, plan = _Faults(request), isinstance(request, ReadTablesRequest), None, None
    if not is_reading or request.HasField("instance"):
        instance = faults.read("instance", lambda: _instance(request.instance, settings))
    if is_reading:
        faults.check(lambda: _check_files(request))
    elif request.HasField("plan"):
        plan = faults.read("plan", lambda: _plan(request.plan, instance))
    if faults.found:
        raise InputError(faults.found)
    arguments = {"request": request, "instance": instance, "plan": plan, "time_limit": CONVERTING_SECONDS}
    return Task("tables", arguments, include_profiles=False)


def read_evaluation(request: Any, instance: Instance | None, settings: Settings) -> tuple[Instance, Plan | None]:
    """`instance` is the one that the stream already has."""
    faults, plan = _Faults(request), None
    needs_plan = instance is not None or not isinstance(request, EvaluateRequest)
    if instance is None:
        instance = faults.read("instance", lambda: _instance(request.instance, settings))
    elif request.HasField("instance"):
        faults.found.append(Fault(("instance",), "", "only the first request of a stream may hold the instance"))
    if needs_plan or request.HasField("plan"):
        plan = faults.read("plan", lambda: _plan(request.plan, instance))
    if instance is None or faults.found:
        raise InputError(faults.found)
    return instance, plan


def read_earlier(request: Any, instance: Instance, settings: Settings) -> tuple[Instance, Plan]:
    """The fields `before_instance`, which defaults to `instance`, and `before`."""
    faults, earlier = _Faults(request), instance
    if request.HasField("before_instance"):
        earlier = faults.read("before_instance", lambda: _instance(request.before_instance, settings)) or earlier
    plan = None if faults.found else faults.read("before", lambda: _plan(request.before, earlier))
    if plan is None:
        raise InputError(faults.found)
    return earlier, plan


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

    def check(self, checker: Callable[[], object]) -> None:
        """For a checker whose faults name the request's fields."""
        try:
            checker()
        except InputError as error:
            self.found += error.faults


def _cells(message: Any) -> int:
    return int((len(message.products) + len(message.units)) * message.horizon.periods)


def _instance(message: Any, settings: Settings) -> Instance:
    if (cells := _cells(message)) > settings.max_cells:
        raise InputError(f"products and units, times periods, are {cells:,}; this server allows {settings.max_cells:,}")
    return read_instance(message)


def _plan(message: Any, instance: Instance | None) -> Plan:
    plan = read_plan(message)
    if instance is not None:
        check_plan(instance, plan)
    return plan


def _usual_time(request: Any) -> float:
    if request.options.HasField("work_limit"):
        return math.inf
    if isinstance(request, RollRequest) and not (request.HasField("disruption") or request.HasField("forecast")):
        return TIME_LIMIT_WITHOUT_NEWS
    if isinstance(request, ScenariosRequest):
        return scenarios.DEFAULT_SECONDS
    return promising.DEFAULT_TIME_LIMIT if isinstance(request, PromiseRequest) else DEFAULT_TIME_LIMIT


def _options(
    message: search_pb2.SearchOptions, instance: Instance | None, settings: Settings, usual_time: float
) -> dict[str, Any]:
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

    usual_time = min(usual_time, settings.max_time_limit)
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


def _take_out_methods(arguments: dict[str, Any], function: str, faults: list[Fault]) -> None:
    for name, default in {"method": DEFAULT_METHOD, "bound": False, "max_campaigns": None}.items():
        if arguments.pop(name, default) != default:
            faults.append(Fault(("options", name), "", f"{function.title()} has no option {name}"))


def _news(request: ReplanRequest | RollRequest, instance: Instance | None, faults: _Faults) -> dict[str, Any]:
    price = request.change_price if request.HasField("change_price") else None
    news: dict[str, Any] = {"change_price": price}
    if isinstance(request, ReplanRequest) or request.HasField("disruption"):
        news["disruption"] = faults.read("disruption", lambda: read_disruption(request.disruption))
    if price is not None and not 0 <= price <= MAX_NUMBER:
        message = f"change_price must be from 0 to {MAX_NUMBER:g}, not {price:g}"
        faults.found.append(Fault(("change_price",), "", message))
    if isinstance(request, RollRequest):
        news["to"] = request.to
        if instance is not None:
            faults.check(lambda: Origin(instance.horizon, request.to))
        if request.HasField("forecast"):
            news["forecast"] = faults.read("forecast", lambda: read_forecast(request.forecast, instance))
    return news


def _question(request: PromiseRequest, instance: Instance | None, faults: _Faults) -> dict[str, Any]:
    asked = {name: getattr(request, name) for name in ("product", "quantity", "due")}
    keywords: Any = {name: getattr(request, name) for name in ("now", "frozen_until", "customer")}
    keywords["sales_order"] = request.sales_order or None
    if instance is not None:
        faults.check(lambda: promising.checked_promise(instance, **asked, keywords=keywords))
    return {**asked, **keywords}


def _study(request: ScenariosRequest, given: dict[str, Any], settings: Settings, faults: _Faults) -> dict[str, Any]:
    """The server's limits on the size of a plant and on the time of a search hold for the whole study."""
    study = faults.read("study", lambda: read_study(request.study))
    seeds = request.seeds if request.HasField("seeds") else scenarios.DEFAULT_SEEDS
    if not 1 <= seeds <= scenarios.MAX_SEEDS:
        faults.found.append(Fault(("seeds",), "", f"seeds must be from 1 to {scenarios.MAX_SEEDS}, not {seeds}"))
    if study is None or faults.found:
        return given
    instance, plan, threads = given["instance"], given.get("plan"), request.options.threads or 1
    limits = given["time_limit"], given["work_limit"], threads
    runs = faults.read("study", lambda: scenarios.checked_runs(instance, study, plan, seeds, given["seed"], *limits))
    count, at_once = len(study.scenarios) + 1, settings.max_threads // threads
    cells, seconds = count * _cells(request.instance), (count + (plan is None)) * seeds * given["time_limit"] / at_once
    if cells > settings.max_cells:
        message = f"products and units, times periods and scenarios, are {cells:,}; this server allows "
        faults.found.append(Fault(("study",), "", f"{message}{settings.max_cells:,}"))
    elif seconds > settings.max_time_limit and given["work_limit"] is None and not settings.cluster:
        message = f"its runs would take {seconds:,.0f} s; this server allows {settings.max_time_limit:,g}"
        faults.found.append(Fault(("study",), "", message))
    whole = {"time_limit": settings.max_time_limit, "at_once": at_once, "include_report": request.include_report}
    return {"runs": runs, **whole}


def _check_files(request: ReadTablesRequest) -> None:
    report, names = Report(), set[str]()
    if request.kind not in TablesKind.values():
        report.add(("kind",), f"{request.kind} is unknown to this server")
    if not request.files:
        report.add(("files",), "must hold a workbook or CSV files")
    for index, file in enumerate(request.files):
        if not re.fullmatch(r"[^/\\\0]+\.\w+", file.name):
            report.add(("files", index, "name"), f"must be a file's name with its ending, not {quote(file.name)}")
        elif file.name in names:
            report.add(("files", index, "name"), f"{quote(file.name)} is given twice")
        names.add(file.name)
    report.raise_faults(None)


def _check_limits(limits: Mapping[str, int], instance: Instance | None, report: Report) -> None:
    path, known = ("max_campaigns_by_process",), Names(p.id for p in instance.processes) if instance else None
    for name, limit in sorted(limits.items()):
        if known is not None and name not in known:
            report.add(path, f"names the unknown process {quote(name)}; {known.hint(name)}")
        if limit < 0:
            report.add(path, f"must be 0 or more for {quote(name)}, not {limit}")
