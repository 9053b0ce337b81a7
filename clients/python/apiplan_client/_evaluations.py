"""The messages of evaluations, for both clients."""

from typing import Any

from apiplan import Evaluation, Instance, Plan
from apiplan._formats.wire.records import instance_message, plan_message
from apiplan._formats.wire.results import read_evaluation
from apiplan.v1.planning_service_pb2 import EvaluateRequest


def stream_request(instance: Instance, plan: Plan, is_first: bool) -> EvaluateRequest:
    message = instance_message(instance) if is_first else None
    return EvaluateRequest(instance=message, plan=plan_message(plan), include_profiles=True)


def evaluation_of(response: Any, instance: Instance) -> Evaluation:
    return read_evaluation(response.evaluation, response.profiles, instance.horizon.periods)
