"""Reads the requests of the calls that search, and holds their options to the server's limits."""

import math
from collections.abc import Mapping
from typing import Any

from google.protobuf.duration_pb2 import Duration

from apiplan import Fault, InputError, Instance
from apiplan._formats.wire.records import read_disruption, read_forecast, read_study, unknown_fields
from apiplan._formats.wire.results import seconds_of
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
from apiplan.v1.planning_service_pb2 import PromiseRequest, ReplanRequest, RollRequest, ScenariosRequest
from apiplan_server._requests import Faults, cells_of, instance_of, plan_of
from apiplan_server._settings import Settings
from apiplan_server._task import Task


def read_search(request: Any, settings: Settings) -> Task:
    """Of any call that searches."""
    faults, fields = Faults(request), request.DESCRIPTOR.fields_by_name
    function = request.DESCRIPTOR.name.removesuffix("Request").lower()
    instance = faults.read("instance", lambda: instance_of(request.instance, settings))
    arguments: dict[str, Any] = {"instance": instance}
    if "plan" in fields and (function != "scenarios" or request.HasField("plan")):
        arguments["plan"] = faults.read("plan", lambda: plan_of(request.plan, instance))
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


def _news(request: ReplanRequest | RollRequest, instance: Instance | None, faults: Faults) -> dict[str, Any]:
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


def _question(request: PromiseRequest, instance: Instance | None, faults: Faults) -> dict[str, Any]:
    asked = {name: getattr(request, name) for name in ("product", "quantity", "due")}
    keywords: Any = {name: getattr(request, name) for name in ("now", "frozen_until", "customer")}
    keywords["sales_order"] = request.sales_order or None
    if instance is not None:
        faults.check(lambda: promising.checked_promise(instance, **asked, keywords=keywords))
    return {**asked, **keywords}


def _study(request: ScenariosRequest, given: dict[str, Any], settings: Settings, faults: Faults) -> dict[str, Any]:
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
    cells, seconds = (
        count * cells_of(request.instance),
        (count + (plan is None)) * seeds * given["time_limit"] / at_once,
    )
    if cells > settings.max_cells:
        message = f"products and units, times periods and scenarios, are {cells:,}; this server allows "
        faults.found.append(Fault(("study",), "", f"{message}{settings.max_cells:,}"))
    elif seconds > settings.max_time_limit and given["work_limit"] is None and not settings.cluster:
        message = f"its runs would take {seconds:,.0f} s; this server allows {settings.max_time_limit:,g}"
        faults.found.append(Fault(("study",), "", message))
    whole = {"time_limit": settings.max_time_limit, "at_once": at_once, "include_report": request.include_report}
    return {"runs": runs, **whole}


def _check_limits(limits: Mapping[str, int], instance: Instance | None, report: Report) -> None:
    path, known = ("max_campaigns_by_process",), Names(p.id for p in instance.processes) if instance else None
    for name, limit in sorted(limits.items()):
        if known is not None and name not in known:
            report.add(path, f"names the unknown process {quote(name)}; {known.hint(name)}")
        if limit < 0:
            report.add(path, f"must be 0 or more for {quote(name)}, not {limit}")
