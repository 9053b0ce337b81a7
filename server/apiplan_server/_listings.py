"""Trace and Handover, from the bytes of the request to those of the response."""

import apiplan
from apiplan import Fault, InputError, Instance, Plan
from apiplan._formats.wire.lines import handover_message, trace_message
from apiplan._formats.wire.records import values_of
from apiplan._studies.handover import batch_line_count
from apiplan.v1.planning_service_pb2 import HandoverRequest, TraceRequest
from apiplan_server._requests import parse, read_evaluation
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


def _read(request: TraceRequest | HandoverRequest, settings: Settings) -> tuple[Instance, Plan]:
    instance, plan = read_evaluation(request, None, settings)
    assert plan is not None
    if (rows := batch_line_count(instance, plan)) > settings.max_cells:
        message = f"its batches with their inputs and outputs are {rows:,}; this server allows {settings.max_cells:,}"
        raise InputError([Fault(("plan",), "", message)])
    return instance, plan
