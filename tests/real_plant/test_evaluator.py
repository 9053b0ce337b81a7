"""The evaluator agrees with the twin on plants with all rules, and finds the known costs of given plans."""

import re
from collections import Counter
from dataclasses import asdict, replace
from functools import cache

import pytest

from apiplan import Instance, Plan, Rule, evaluate
from benchmarks import catalog
from benchmarks.plants import shift_plant
from tests.core.test_evaluator_twin import assert_agreement
from tests.real_plant.samples import CASES
from tests.support.damage import damaged_anywhere

SEEDS = range(80)
COPIES = 12


@cache
def sample(seed):
    """An instance with its own plan first, and then damaged copies of that."""
    instance, plan = shift_plant(seed)
    return instance, [plan, *(damaged_anywhere(instance, plan, COPIES * seed + copy) for copy in range(COPIES))]


@pytest.mark.parametrize("seed", SEEDS)
def test_sound_and_damaged_plans(seed):
    instance, plans = sample(seed)
    evaluations = [assert_agreement(instance, plan) for plan in plans]
    assert evaluations[0].feasible


def test_the_sample_breaks_rules_alone_and_incurs_the_costs_of_changeovers_and_sales():
    alone, incurred = Counter(), Counter()
    for instance, plans in map(sample, SEEDS):
        for evaluation in (evaluate(instance, plan) for plan in plans):
            broken = {violation.rule for violation in evaluation.violations}
            alone.update(broken if len(broken) == 1 else ())
            incurred.update(part for part, cost in asdict(evaluation.costs).items() if cost > 0.01 and not broken)
    rules = Rule.UNITS, Rule.SHIPMENT, Rule.LOST_DEMAND, Rule.ORDER, Rule.MATERIAL
    assert [rule for rule in rules if alone[rule] < 3] == []
    assert [part for part in ("changeover", "lateness", "lost_sales") if incurred[part] < 20] == []


def test_sound_plans_in_plants_with_smaller_crews_or_longer_changeovers():
    broken = Counter()
    for instance, plans in map(sample, SEEDS):
        crews = [replace(row, capacity=max(row.capacity - 1, 0)) for row in instance.resources[:1]]
        for stricter in (
            replace(instance, resources=[*crews, *instance.resources[1:]]),
            replace(instance, changeovers=[replace(row, time=row.time + 2) for row in instance.changeovers]),
        ):
            broken.update({violation.rule for violation in assert_agreement(stricter, plans[0]).violations})
    assert {rule: count >= 10 for rule, count in broken.items()} == {Rule.RESOURCE: True, Rule.CHANGEOVER: True}


def test_the_order_of_a_plans_rows_does_not_matter():
    for instance, plans in map(sample, range(20)):
        for plan in plans:
            forward = evaluate(instance, plan)
            backward = evaluate(instance, Plan(**{key: rows[::-1] for key, rows in vars(plan).items()}))
            assert {v.rule for v in backward.violations} == {v.rule for v in forward.violations}
            assert not forward.feasible or backward.total_cost == pytest.approx(forward.total_cost)


def test_there_is_a_worked_case_for_each_rule():
    assert len(CASES) == 11


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_a_worked_case_costs_what_it_says(path):
    instance = Instance.read(path)
    evaluation = assert_agreement(instance, Plan.read(path.with_suffix(".plan.json")))
    assert evaluation.violations == ()
    assert evaluation.total_cost == pytest.approx(int(re.search(r"costs (\d+)", instance.description)[1]))


@pytest.mark.parametrize(
    ("name", "cost"), [("cmo-small", 10_359_197.53), ("cmo-overloaded", 51_698_135.92), ("cmo-large", 83_103_492.58)]
)
def test_a_witness_is_feasible_at_its_cost(name, cost):
    instance, plan = catalog.load(name), catalog.witness(name)
    evaluation = assert_agreement(instance, plan)
    assert evaluation.violations == ()
    assert evaluation.total_cost == pytest.approx(cost, abs=0.01)
