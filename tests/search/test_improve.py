from dataclasses import replace
from statistics import median

import pytest

import apiplan
from apiplan import Campaign, InputError, Plan, Rule
from apiplan._plant.cache import plant_of
from apiplan._solve.incumbent import rank_of
from tests.support.chains import hard_plan
from tests.support.random_cases import damaged, planted_plan, random_instance, random_plan


def test_a_feasible_plan_never_comes_back_worse():
    gains = 0
    for seed in range(60):
        if (plan := planted_plan(seed)) is not None:
            instance = random_instance(seed)
            before = apiplan.evaluate(instance, plan).total_cost
            result = apiplan.improve(instance, plan, work_limit=(0, 10, 2_000)[seed % 3], threads=1)
            assert result.feasible
            assert result.cost <= before
            gains += result.cost < before
    assert gains >= 20


def test_without_time_the_plan_comes_back_as_it_is():
    plan = Plan(campaigns=[Campaign("1.1", -5, 1, id="early")])
    assert apiplan.improve(apiplan.example("ti-hs-1111"), plan, time_limit=0).plan == plan


def test_any_plan_comes_back_fit_to_run_and_most_feasible():
    repaired = 0
    for seed in range(100):
        instance, planted = random_instance(seed), planted_plan(seed)
        plan = damaged(instance, planted, seed) if planted and seed % 2 else random_plan(instance, seed)
        result = apiplan.improve(instance, plan, work_limit=5_000, threads=1)
        assert {violation.rule for violation in result.evaluation.violations} <= {Rule.BACKLOG}, seed
        repaired += result.feasible
    assert repaired >= 85


def test_a_damaged_industrial_plan_is_repaired_near_its_old_cost():
    instance, dearer = apiplan.example("ti-2a"), []
    for seed in range(11):  # about one repair in seven ends above the limit
        good = apiplan.solve(instance, work_limit=40_000, threads=1, seed=seed)
        campaigns = list(good.plan.campaigns)
        del campaigns[60]
        campaigns[90] = replace(campaigns[90], start=campaigns[90].start + 400)
        broken = Plan(campaigns=campaigns)
        assert not apiplan.evaluate(instance, broken).feasible
        result = apiplan.improve(instance, broken, work_limit=5_000, threads=1)
        assert result.feasible
        dearer.append(result.cost / good.cost)
    assert median(dearer) < 1.002


def test_a_plan_is_repaired_although_the_makers_that_it_lacks_would_wait_for_each_other():
    assert apiplan.improve(apiplan.example("ti-2a"), hard_plan("circular_wait"), work_limit=5_000, threads=1).feasible


def test_a_plan_for_another_plant_is_bad_input():
    with pytest.raises(InputError, match="nowhere"):
        apiplan.improve(apiplan.example("starter"), Plan(campaigns=[Campaign("nowhere", 0, 1)]))


def test_giving_up_new_demand_leaves_old_demand_overdue():
    wanted = apiplan.Product("A", stock_value=0, demand={1: 10, 2: 10}, backlog=apiplan.Backlog(1, lost_cost=1))
    instance = apiplan.Instance(horizon=apiplan.Horizon(3, 10), products=[wanted])
    plans = apiplan.Plan(), apiplan.Plan(lost_demand=[apiplan.LostDemand("A", 2, 5)])
    whole, part = (rank_of(plant_of(instance).tables, plan, apiplan.evaluate(instance, plan), 0) for plan in plans)
    assert part.lateness / whole.lateness == pytest.approx((10 + 15) / (10 + 20))
