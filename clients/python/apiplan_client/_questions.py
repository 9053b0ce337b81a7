"""The calls that have one request and one response, for both clients."""

import threading
from collections.abc import Callable
from datetime import date
from os import PathLike
from typing import Any, Generic, NamedTuple, TypedDict, TypeVar

from google.protobuf.message import Message

import apiplan
from apiplan import Difference, Evaluation, Explanation, Handover, Instance, Plan, Promise, Trace
from apiplan._formats.io.files import check_writable, write_bytes
from apiplan._formats.report.api import checked_numbers
from apiplan._formats.wire.differences import read_deficit, read_difference, read_fulfilment
from apiplan._formats.wire.inspections import read_inspection
from apiplan._formats.wire.lines import read_handover, read_trace
from apiplan._formats.wire.promises import read_promise
from apiplan._formats.wire.records import instance_message, plan_message
from apiplan._solve.options import Options, refuse_unknown
from apiplan._studies.promising.api import PromiseKeywords, checked_promise
from apiplan.v1.planning_service_pb2 import (
    BoundRequest,
    DiffRequest,
    EvaluateOnceRequest,
    ExplainRequest,
    HandoverRequest,
    InspectRequest,
    PromiseRequest,
    ReportRequest,
    TraceRequest,
)
from apiplan.v1.search_pb2 import SearchOptions
from apiplan_client._evaluations import evaluation_of
from apiplan_client._patience import Patience
from apiplan_client._search import options_message

Answer = TypeVar("Answer")


class Question(NamedTuple, Generic[Answer]):
    method: str
    request: Message
    #: Takes the response or, if the call was cancelled, None.
    read: Callable[[Any], Answer]
    cancel: threading.Event | None = None
    #: It is asked again while the server is lost.
    is_repeated: bool = False

    @property
    def is_cancelled(self) -> bool:
        return self.cancel is not None and self.cancel.is_set()

    def patience(self) -> Patience:
        return Patience() if self.is_repeated else Patience(0)


def evaluate(instance: Instance, plan: Plan) -> Question[Evaluation]:
    request = EvaluateOnceRequest(**_given(instance, plan), include_profiles=True)
    return Question("EvaluateOnce", request, lambda response: evaluation_of(response, instance))


def trace(instance: Instance, plan: Plan) -> Question[Trace]:
    return Question("Trace", TraceRequest(**_given(instance, plan)), read_trace)


def handover(instance: Instance, plan: Plan) -> Question[Handover]:
    request = HandoverRequest(**_given(instance, plan))
    return Question("Handover", request, lambda response: read_handover(response, instance.horizon))


def promise(
    instance: Instance, plan: Plan, product: str, quantity: float, due: float | date | str, keywords: PromiseKeywords
) -> Question[Promise]:
    given = _given(instance, plan)
    order, times, options = checked_promise(instance, product, quantity, due, keywords)
    terms = {name: getattr(order, name) for name in ("product", "quantity", "due", "customer")}
    request = PromiseRequest(
        options=options_message(options, keywords),
        now=times.now,
        frozen_until=times.frozen_until,
        sales_order=order.id,
        **given | terms,
    )

    def read(response: Any) -> Promise:
        if response is None:  # the event is set, so this does not search
            return apiplan.promise(instance, plan, product, quantity, due, **keywords)
        return read_promise(response)

    return Question("Promise", request, read, options.cancel)


def analysis(
    function: str, instance: Instance, time_limit: float | None, cancel: threading.Event | None
) -> Question[Any]:
    """Of `lower_bound` or `inspect`."""
    options = options_message(Options.checked(time_limit, cancel=cancel), {"time_limit": time_limit})
    only_time = SearchOptions(time_limit=options.time_limit if options.HasField("time_limit") else None)
    request = BoundRequest(instance=instance_message(instance), options=only_time)

    def read(response: Any) -> Any:
        if response is None:  # the event is set, so this does not search
            return getattr(apiplan, function)(instance, cancel=cancel)
        return response.lower_bound if function == "lower_bound" else read_inspection(response)

    if function == "inspect":
        return Question("Inspect", InspectRequest(instance=request.instance, options=only_time), read, cancel)
    return Question("Bound", request, read, cancel)


def explain(instance: Instance, plan: Plan) -> Question[Explanation]:
    def read(response: Any) -> Explanation:
        return Explanation(map(read_deficit, response.deficits), map(read_fulfilment, response.fulfilments))

    return Question("Explain", ExplainRequest(**_given(instance, plan)), read)


def diff(instance: Instance, before: Plan, after: Plan, after_instance: Instance | None) -> Question[Difference]:
    earlier = _earlier(after_instance and instance, before)
    request = DiffRequest(**_given(after_instance or instance, after), **earlier)
    return Question("Diff", request, lambda response: read_difference(response.difference))


class ReportKeywords(TypedDict, total=False):
    before: Plan | None
    before_instance: Instance | None
    frozen_until: float | date | str
    lower_bound: float | None


def write_report(instance: Instance, plan: Plan, path: str | PathLike[str], keywords: ReportKeywords) -> Question[None]:
    refuse_unknown("a server's write_report", keywords, ReportKeywords)
    fields = _given(instance, plan) | _earlier(keywords.get("before_instance"), keywords.get("before"))
    frozen_until, bound = checked_numbers(instance, keywords.get("frozen_until", 0), keywords.get("lower_bound"))
    check_writable(path)
    request = ReportRequest(**fields, frozen_until=frozen_until, lower_bound=bound)
    return Question("Report", request, lambda response: write_bytes(path, response.html.encode()))


def _earlier(instance: Instance | None, plan: Plan | None) -> dict[str, Any]:
    return {
        "before_instance": None if instance is None else instance_message(instance),
        "before": None if plan is None else plan_message(plan),
    }


def _given(instance: Instance, plan: Plan) -> dict[str, Any]:
    return {"instance": instance_message(instance), "plan": plan_message(plan)}
