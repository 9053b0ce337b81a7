"""The results of a study."""

import math
from dataclasses import asdict, replace

from apiplan._check.evaluation import evaluate
from apiplan._formats.wire.records import data_of, instance_message, plan_message, read_instance, read_plan, values_of
from apiplan._formats.wire.results import read_evaluation, read_outcome, verdict_fields
from apiplan._model import Costs, Instance
from apiplan._model.comparison import Comparison, ScenarioResult
from apiplan._model.study import Study
from apiplan.v1 import scenarios_pb2

_PLAIN = ("name", "error", "spread", "change", "beyond_noise", "service_level")


def comparison_message(comparison: Comparison, include_profiles: bool) -> scenarios_pb2.Comparison:
    results = [_result_message(result, include_profiles) for result in comparison]
    return scenarios_pb2.Comparison(results=results, complete=comparison.complete)


def read_comparison(message: scenarios_pb2.Comparison, instance: Instance, study: Study) -> Comparison:
    """`instance` and `study` are those of the request."""
    changes = {scenario.name: scenario.changes for scenario in study.scenarios}
    results = (replace(_read_result(result), changes=changes.get(result.name, ())) for result in message.results)
    return Comparison(instance=instance, results=tuple(results), complete=message.complete)


def _result_message(result: ScenarioResult, include_profiles: bool) -> scenarios_pb2.ScenarioResult:
    fields = {name: getattr(result, name) for name in _PLAIN}
    if not (result.instance and result.plan and result.evaluation and result.outcome and result.costs):
        return scenarios_pb2.ScenarioResult(**fields)
    return scenarios_pb2.ScenarioResult(
        instance=instance_message(result.instance),
        plan=plan_message(result.plan),
        outcome=f"OUTCOME_{result.outcome.name}",
        seed_costs=[math.inf if cost is None else cost for cost in result.seed_costs],
        costs=asdict(result.costs),
        loads=result.loads.values(),
        **fields | verdict_fields(result.evaluation, include_profiles),
    )


def _read_result(message: scenarios_pb2.ScenarioResult) -> ScenarioResult:
    fields = {name: value for name, value in values_of(message).items() if name in _PLAIN}
    if not message.HasField("plan"):
        return ScenarioResult(**fields)
    instance, plan = read_instance(message.instance), read_plan(message.plan)
    return ScenarioResult(
        instance=instance,
        plan=plan,
        evaluation=read_evaluation(message.evaluation, message.profiles, instance.horizon.periods)
        if message.HasField("profiles")
        else evaluate(instance, plan),
        outcome=read_outcome(message.outcome),
        seed_costs=tuple(None if cost == math.inf else cost for cost in message.seed_costs),
        costs=Costs(**data_of(message.costs)),
        loads=dict(zip((unit.id for unit in instance.units), message.loads, strict=True)),
        **fields,
    )
