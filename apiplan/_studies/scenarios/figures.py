"""Judges the plans of a scenario's runs, and sums them up."""

from collections.abc import Iterable
from dataclasses import astuple, replace
from statistics import fmean

import numpy as np

from apiplan._check.evaluation import evaluate
from apiplan._model import Costs, Instance
from apiplan._model.comparison import ScenarioResult
from apiplan._model.result import Outcome
from apiplan._plant.plant import Plant
from apiplan._solve.incumbent import rank_of
from apiplan._studies.scenarios.cases import Answer
from apiplan._studies.service import service_of

#: A change below this share of the cost is rounding, even where all seeds agree.
ROUNDING = 1e-9


def summary_of(name: str, instance: Instance, answers: list[Answer]) -> ScenarioResult:
    plant = Plant(instance)
    evaluations = [evaluate(instance, answer.plan) for answer in answers]
    best = min(range(len(answers)), key=lambda at: rank_of(plant.tables, answers[at].plan, evaluations[at], at))
    feasible = [evaluation for evaluation in evaluations if evaluation.feasible]
    counted, costs = feasible or evaluations, [evaluation.total_cost for evaluation in feasible]
    runs = [
        (each, answer.plan) for each, answer in zip(evaluations, answers, strict=True) if each.feasible or not feasible
    ]
    levels = [level for run in runs if (level := service_of(plant.tables, *run).level()) is not None]
    shares = np.diff(plant.tables.period_ends) / plant.tables.end
    loads = np.mean([evaluation.load @ shares for evaluation in counted], axis=0)
    is_proven = any(answer.outcome is Outcome.INFEASIBLE for answer in answers)
    return ScenarioResult(
        name=name,
        instance=instance,
        plan=answers[best].plan,
        evaluation=evaluations[best],
        outcome=Outcome.FEASIBLE if feasible else Outcome.INFEASIBLE if is_proven else Outcome.UNKNOWN,
        seed_costs=tuple(each.total_cost if each.feasible else None for each in evaluations),
        costs=Costs(*np.mean([astuple(evaluation.costs) for evaluation in counted], axis=0)),
        spread=max(costs) - min(costs) if len(costs) > 1 else None,
        service_level=fmean(levels) if levels else None,
        loads=dict(zip(counted[0].unit_ids, loads.tolist(), strict=True)),
    )


def compared(result: ScenarioResult, base: ScenarioResult) -> ScenarioResult:
    if result is base or result.cost is None or base.cost is None or not (result.feasible and base.feasible):
        return result
    return replace(result, change=result.cost - base.cost, beyond_noise=beyond_noise(result, base))


def beyond_noise(result: ScenarioResult, base: ScenarioResult) -> bool | None:
    """Whether their costs differ by more than their spreads together. None if a spread is not known."""
    if result.cost is None or base.cost is None or result.spread is None or base.spread is None:
        return None
    return abs(result.cost - base.cost) > result.spread + base.spread + ROUNDING * abs(base.cost)


def cheapest(results: Iterable[ScenarioResult]) -> list[ScenarioResult]:
    """The feasible one of the lowest cost, or several that differ only by rounding."""
    costs = [(result, result.cost) for result in results if result.feasible and result.cost is not None]
    least = min((cost for _, cost in costs), default=0.0)
    return [result for result, cost in costs if cost <= least + ROUNDING * abs(least)]
