"""The calls that have one request and one response, for both clients."""

import threading
from collections.abc import Callable
from datetime import date
from typing import Any, Generic, NamedTuple, TypeVar

from google.protobuf.message import Message

import apiplan
from apiplan import Evaluation, Handover, Instance, Plan, Promise, Trace
from apiplan._formats.wire.lines import read_handover, read_trace
from apiplan._formats.wire.promises import read_promise
from apiplan._formats.wire.records import instance_message, plan_message
from apiplan._studies.promising.api import PromiseKeywords, checked_promise
from apiplan.v1.planning_service_pb2 import EvaluateOnceRequest, HandoverRequest, PromiseRequest, TraceRequest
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


def _given(instance: Instance, plan: Plan) -> dict[str, Any]:
    return {"instance": instance_message(instance), "plan": plan_message(plan)}
