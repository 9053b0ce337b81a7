"""The answers to "can we ship this much by that date?"."""

from dataclasses import asdict

from apiplan._formats.wire.differences import read_cause, read_difference
from apiplan._formats.wire.records import instance_message, plan_message, read_instance, read_plan, values_of
from apiplan._formats.wire.results import read_evaluation, verdict_fields
from apiplan._model import SalesOrder
from apiplan._model.promise import Promise
from apiplan.v1.planning_service_pb2 import PromiseResponse

_PLAIN = ("on_time", "earliest", "quantity_by_due", "extra_cost")


def promise_message(promise: Promise, include_profiles: bool) -> PromiseResponse:
    return PromiseResponse(
        plan=plan_message(promise.plan),
        instance=instance_message(promise.instance),
        difference=promise.difference.to_dict(),
        sales_order=vars(promise.sales_order),
        causes=map(asdict, promise.causes),
        partial=None if promise.partial is None else promise_message(promise.partial, include_profiles),
        **verdict_fields(promise.evaluation, include_profiles),
        **{name: getattr(promise, name) for name in _PLAIN},
    )


def read_promise(message: PromiseResponse) -> Promise:
    instance, values = read_instance(message.instance), values_of(message)
    return Promise(
        sales_order=SalesOrder(**values_of(message.sales_order)),
        causes=tuple(map(read_cause, message.causes)),
        instance=instance,
        plan=read_plan(message.plan),
        evaluation=read_evaluation(message.evaluation, message.profiles, instance.horizon.periods),
        difference=read_difference(message.difference),
        partial=read_promise(message.partial) if message.HasField("partial") else None,
        **{name: values[name] for name in _PLAIN},
    )
