"""The calls that only read a plan, from the bytes of the request to those of the response."""

from dataclasses import asdict

from google.protobuf.message import Message

import apiplan
from apiplan import Fault, InputError, Instance, Plan
from apiplan._formats.report.api import plan_page
from apiplan._formats.wire.lines import handover_message, trace_message
from apiplan._formats.wire.records import values_of
from apiplan._studies.handover import batch_line_count
from apiplan.v1.planning_service_pb2 import (
    DiffRequest,
    DiffResponse,
    ExplainRequest,
    ExplainResponse,
    HandoverRequest,
    ReportRequest,
    ReportResponse,
    TraceRequest,
)
from apiplan_server._requests import parse, read_earlier, read_evaluation
from apiplan_server._settings import Settings


def trace(data: bytes, settings: Settings) -> bytes:
    request = parse(TraceRequest, data)
    question, given = request.WhichOneof("question"), values_of(request)
    if question is None and (given["kind"], given["product"]) != (None, None):
        raise InputError("kind and product need upstream or downstream")
    found = apiplan.trace(*_read(request, settings))
    if question is not None:
        try:
            found = getattr(found, question)(given[question], given["kind"], product=given["product"])
        except InputError as error:
            raise InputError([Fault((question,), "", fault.message) for fault in error.faults]) from None
    return trace_message(found).SerializeToString()


def handover(data: bytes, settings: Settings) -> bytes:
    return handover_message(apiplan.handover(*_read(parse(HandoverRequest, data), settings))).SerializeToString()


def explain(data: bytes, settings: Settings) -> bytes:
    found = apiplan.explain(*_read(parse(ExplainRequest, data), settings))
    return ExplainResponse(deficits=map(asdict, found), fulfilments=map(asdict, found.fulfilments)).SerializeToString()


def diff(data: bytes, settings: Settings) -> bytes:
    instance, plan = _read(request := parse(DiffRequest, data), settings)
    found = apiplan.diff(*read_earlier(request, instance, settings), plan, after_instance=instance)
    return DiffResponse(difference=found.to_dict()).SerializeToString()


def report(data: bytes, settings: Settings) -> bytes:
    instance, plan = _read(request := parse(ReportRequest, data), settings)
    earlier, before = None, None
    if request.HasField("before"):
        earlier, before = read_earlier(request, instance, settings)
    elif request.HasField("before_instance"):
        earlier = instance  # which is refused
    html = plan_page(instance, plan, before, earlier, request.frozen_until, values_of(request)["lower_bound"])
    return ReportResponse(html=html).SerializeToString()


def _read(request: Message, settings: Settings) -> tuple[Instance, Plan]:
    instance, plan = read_evaluation(request, None, settings)
    assert plan is not None
    if (rows := batch_line_count(instance, plan)) > settings.max_cells:
        message = f"its batches with their inputs and outputs are {rows:,}; this server allows {settings.max_cells:,}"
        raise InputError([Fault(("plan",), "", message)])
    return instance, plan
