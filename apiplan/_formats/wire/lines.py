"""Traces and hand-overs."""

from collections.abc import Iterable
from typing import Any, TypeVar

from google.protobuf.message import Message

from apiplan._formats.wire.records import values_of
from apiplan._model import Horizon, Violation
from apiplan._model.explanation import FulfilmentStatus
from apiplan._model.handover import BatchLine, Handover, MaterialLine, PurchaseLine, SalesLine
from apiplan._model.trace import Link, Trace, TraceKind
from apiplan.v1.planning_service_pb2 import HandoverResponse, TraceResponse

Row = TypeVar("Row")

_LINKS = ("links", "uncovered", "unused")
_LINES: dict[str, type] = {
    "batches": BatchLine,
    "batch_materials": MaterialLine,
    "orders": PurchaseLine,
    "fixed_orders": PurchaseLine,
    "fulfilments": SalesLine,
}
_ENUMS = {"source_kind": TraceKind, "user_kind": TraceKind, "status": FulfilmentStatus}


def trace_message(trace: Trace) -> TraceResponse:
    return TraceResponse(feasible=trace.feasible, **{name: map(_fields, getattr(trace, name)) for name in _LINKS})


def read_trace(message: TraceResponse) -> Trace:
    return Trace(feasible=message.feasible, **{name: _read_rows(Link, getattr(message, name)) for name in _LINKS})


def handover_message(handover: Handover) -> HandoverResponse:
    lines = {name: map(_fields, getattr(handover, name)) for name in _LINES}
    violations = map(Violation.to_dict, handover.violations)
    return HandoverResponse(feasible=handover.feasible, violations=violations, **lines)


def read_handover(message: HandoverResponse, horizon: Horizon) -> Handover:
    lines: dict[str, Any] = {name: _read_rows(kind, getattr(message, name)) for name, kind in _LINES.items()}
    return Handover(horizon=horizon, violations=_read_rows(Violation, message.violations), **lines)


def _fields(row: Any) -> dict[str, Any]:
    return {name: getattr(row, name) for name in row.__slots__}


def _read_rows(kind: type[Row], messages: Iterable[Message]) -> tuple[Row, ...]:
    return tuple(kind(**values_of(message, **_ENUMS)) for message in messages)
