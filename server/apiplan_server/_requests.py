"""Reads requests. All faults of one are raised together, each with its path from the request down."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from google.protobuf.message import DecodeError, Message

from apiplan import Fault, InputError, Instance, Plan
from apiplan._formats.wire.records import read_instance, read_plan
from apiplan._model import check_plan
from apiplan._model.faults import quote
from apiplan._model.report import Report
from apiplan.v1.planning_service_pb2 import EvaluateRequest, ReadTablesRequest, TablesKind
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


def read_conversion(request: Any, settings: Settings) -> Task:
    """Of ReadTables or WriteTables."""
    faults, is_reading, instance, plan = Faults(request), isinstance(request, ReadTablesRequest), None, None
    if not is_reading or request.HasField("instance"):
        instance = faults.read("instance", lambda: instance_of(request.instance, settings))
    if is_reading:
        faults.check(lambda: _check_files(request))
    elif request.HasField("plan"):
        plan = faults.read("plan", lambda: plan_of(request.plan, instance))
    if faults.found:
        raise InputError(faults.found)
    arguments = {"request": request, "instance": instance, "plan": plan, "time_limit": CONVERTING_SECONDS}
    return Task("tables", arguments, include_profiles=False)


def read_evaluation(request: Any, instance: Instance | None, settings: Settings) -> tuple[Instance, Plan | None]:
    """`instance` is the one that the stream already has."""
    faults, plan = Faults(request), None
    needs_plan = instance is not None or not isinstance(request, EvaluateRequest)
    if instance is None:
        instance = faults.read("instance", lambda: instance_of(request.instance, settings))
    elif request.HasField("instance"):
        faults.found.append(Fault(("instance",), "", "only the first request of a stream may hold the instance"))
    if needs_plan or request.HasField("plan"):
        plan = faults.read("plan", lambda: plan_of(request.plan, instance))
    if instance is None or faults.found:
        raise InputError(faults.found)
    return instance, plan


def read_earlier(request: Any, instance: Instance, settings: Settings) -> tuple[Instance, Plan]:
    """The fields `before_instance`, which defaults to `instance`, and `before`."""
    faults, earlier = Faults(request), instance
    if request.HasField("before_instance"):
        earlier = faults.read("before_instance", lambda: instance_of(request.before_instance, settings)) or earlier
    plan = None if faults.found else faults.read("before", lambda: plan_of(request.before, earlier))
    if plan is None:
        raise InputError(faults.found)
    return earlier, plan


class Faults:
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


def cells_of(message: Any) -> int:
    return int((len(message.products) + len(message.units)) * message.horizon.periods)


def instance_of(message: Any, settings: Settings) -> Instance:
    if (cells := cells_of(message)) > settings.max_cells:
        raise InputError(f"products and units, times periods, are {cells:,}; this server allows {settings.max_cells:,}")
    return read_instance(message)


def plan_of(message: Any, instance: Instance | None) -> Plan:
    plan = read_plan(message)
    if instance is not None:
        check_plan(instance, plan)
    return plan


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
