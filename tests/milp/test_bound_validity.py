"""Each relaxation must admit each feasible plan, at no more than its cost."""

import math

import pytest

import apiplan
from apiplan._plant.plant import Plant
from apiplan._solve.milp.bound.search import find_bound
from tests.milp.relaxations import DETAILS, relaxed_cost
from tests.support.random_cases import damaged, planted_plan, random_instance

SEEDS = [seed for seed in range(40) if seed % 10 != 9] + [343]


def feasible_plans(instance, seed):
    planted = planted_plan(seed)
    improved = apiplan.improve(instance, planted, work_limit=1500, threads=1).plan
    changed = (damaged(instance, improved, attempt) for attempt in range(20))
    return [planted, improved, next((plan for plan in changed if apiplan.evaluate(instance, plan).feasible), planted)]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_feasible_plan_solves_each_relaxation(solver, seed):
    instance = random_instance(seed)
    for number, plan in enumerate(feasible_plans(instance, seed)):
        cost = apiplan.evaluate(instance, plan).total_cost
        for detail in DETAILS[(seed + number) % 2 :: 2]:
            assert -math.inf < relaxed_cost(solver, instance, plan, detail) <= cost, detail


@pytest.mark.parametrize("name", ["starter", "ti-hs-2222"])
def test_a_solved_example_solves_each_relaxation(solver, name):
    instance = apiplan.example(name)
    result = apiplan.solve(instance, work_limit=20_000, threads=1)
    assert result.feasible
    for detail in DETAILS[:3]:
        assert -math.inf < relaxed_cost(solver, instance, result.plan, detail) <= result.cost, detail


@pytest.mark.parametrize("seed", range(100, 124))
def test_the_reported_bounds_rise_and_stay_below_every_plan(solver, monkeypatch, seed):
    instance, reported = random_instance(seed), []
    monkeypatch.setattr("apiplan._solve.milp.bound.stages._SMALL", 500)  # splits the plant into families, and ends soon
    bound = find_bound(Plant(instance), solver, nodes=1, report=reported.append)
    assert reported == sorted(set(reported))
    assert reported[-1] == bound
    if planted_plan(seed) is None:
        assert bound == math.inf
    else:
        assert bound <= min(apiplan.evaluate(instance, plan).total_cost for plan in feasible_plans(instance, seed))
