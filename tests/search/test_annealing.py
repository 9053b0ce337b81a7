"""The default method as a whole. Work limits make each run repeat."""

import math
import threading
from dataclasses import replace

import pytest

import apiplan
from apiplan import Product, Purchase
from apiplan._solve.jobs import jobs_of
from apiplan._solve.search import annealing
from apiplan._solve.search.board import Loading
from apiplan._solve.search.snapshots import records_of
from benchmarks import catalog
from benchmarks.plants import planted_plant, realistic_plant, rescaled, tight_plant
from tests.support.bench import maker, paper_plant
from tests.support.chains import hard_case, hard_plan
from tests.support.random_cases import random_instance
from tests.support.rules import ruled_case
from tests.support.search import annealing_of, profile_of
from tests.support.twin import judge


@pytest.fixture(autouse=True)
def checking(monkeypatch):
    """Each move that is kept is compared with a full evaluation, and a difference raises."""
    monkeypatch.setattr(annealing, "CHECKING", True)


def until_cost(instance, cost, **options):
    found = threading.Event()
    return apiplan.solve(instance, cancel=found, callback=lambda r: r.cost <= cost and found.set(), **options)


def with_more_demand(instance, factor):
    products = [replace(p, demand=[(d.period, factor * d.quantity) for d in p.demand]) for p in instance.products]
    return replace(instance, products=products)


def test_a_realistic_plant_gets_a_plan_that_repeats_and_beats_the_planted_one():
    instance, planted = realistic_plant(1, families=4, periods=24)
    first, second = (apiplan.solve(instance, work_limit=150_000, threads=2) for _ in "12")
    assert first.plan == second.plan
    assert not judge(instance, first.plan).broken
    assert first.cost < apiplan.evaluate(instance, planted).total_cost


def test_every_phase_predicts_its_changes_on_random_plants():
    for seed in range(30):
        instance = random_instance(seed)
        result = apiplan.solve(instance, work_limit=30_000, threads=2, seed=seed)
        assert result.feasible == (not judge(instance, result.plan).broken), seed


@pytest.mark.parametrize(("campaigns", "seeds"), [(25, range(10)), (50, (9, 15, 51, 67))])
def test_plants_without_slack_get_a_feasible_plan(campaigns, seeds):
    """The larger ones are among the hardest of a hundred."""
    for seed in seeds:
        instance, _ = tight_plant(seed, campaigns)
        assert not judge(instance, until_cost(instance, math.inf, work_limit=1_500_000, threads=2).plan).broken, seed


@pytest.mark.parametrize("seed", [11, 5, 104, 105])
def test_a_loaded_plant_gets_a_feasible_plan_soon(seed):
    assert until_cost(realistic_plant(seed)[0], math.inf, work_limit=60_000, threads=1, seed=2).feasible


@pytest.mark.parametrize("seed", [0, 31, 48, 71, 119, 131, 142, 178, 244, 349])
def test_a_hard_planted_plant_costs_no_more_than_its_plan(seed):
    """Without packing, or with orders that are only as late as can be, these are missed."""
    instance, planted = planted_plant(seed)
    cost = apiplan.evaluate(instance, planted).total_cost + 1e-6
    result = until_cost(instance, cost, work_limit=300_000, threads=2)
    assert result.feasible
    assert result.cost <= cost


def test_rounding_in_an_overdue_quantity_does_not_count_as_one_more_batch():
    assert apiplan.solve(planted_plant(203)[0], work_limit=8_000, threads=1).feasible


def test_any_feasible_plan_is_held_as_it_is():
    for seed in (seed for seed in range(40) if seed % 10 != 9):
        instance, plan = ruled_case(seed)
        profile = profile_of(instance, plan)
        jobs = jobs_of(profile.plant, plan)
        held = annealing_of(profile).load(records_of(jobs), Loading.IN_PLACE)
        assert sorted(held.jobs) == sorted(jobs), seed
        assert held.fault == 0, seed


@pytest.mark.filterwarnings("ignore:no demand and no sales order")  # forced_delivery has none
@pytest.mark.parametrize("name", ["flush", "forced_delivery", "stall", "unknown"])
def test_a_small_hard_case_costs_no_more_than_its_known_plan(name):
    instance = hard_case(name)
    cost = apiplan.evaluate(instance, hard_plan(name)).total_cost + 1e-6
    result = until_cost(instance, cost, work_limit=200_000, threads=1)
    assert result.feasible
    assert result.cost <= cost


@pytest.mark.parametrize("name", ["long_chain", "long_zero_wait_chain", "huge_order"])
def test_long_chains_and_huge_orders_are_planned(name):
    assert apiplan.solve(hard_case(name), work_limit=500, threads=1).feasible


@pytest.mark.parametrize(("money", "time", "quantity"), [(1, 1, 1), (100, 1, 1), (1e-3, 1 / 24, 1), (1, 60, 1000)])
def test_the_best_known_cost_is_reached_in_any_units(money, time, quantity):
    instance = rescaled(apiplan.example("ti-hs-1112"), money, time, quantity)
    result = apiplan.solve(instance, work_limit=200_000, threads=2)
    assert result.feasible
    assert catalog.gap("ti-hs-1112", result.cost / money) < 0.1


def test_a_short_improve_keeps_what_a_long_search_found():
    instance = apiplan.example("ti-1")
    good = apiplan.solve(instance, work_limit=200_000, threads=2)
    fresh = apiplan.solve(instance, work_limit=20_000, threads=2, seed=1)
    improved = apiplan.improve(instance, good.plan, work_limit=20_000, threads=2, seed=1)
    assert improved.cost < good.cost < fresh.cost


def test_a_search_that_cannot_succeed_repeats_and_returns_a_plan_that_can_be_run():
    instance = with_more_demand(tight_plant(0, campaigns=25)[0], 2)
    first, second = (apiplan.solve(instance, work_limit=150_000, threads=2) for _ in "12")
    assert first.plan.campaigns
    assert first.plan == second.plan
    assert {violation.rule for violation in first.evaluation.violations} == {apiplan.Rule.BACKLOG}


@pytest.mark.parametrize("seed", range(6))
def test_a_plan_that_lacks_material_does_not_displace_one_that_can_be_run(seed):
    """Two of the 20 can be on time. Making more without their raw material would be the smaller fault."""
    raw = Product("raw", initial_stock=2, purchase=Purchase(1, lead_periods=20))
    processes = [maker("I", batch_time=1, inputs={"raw": 1}), maker("A", units=["V"], batch_time=1, inputs={"I": 1})]
    instance = paper_plant([raw, Product("I"), Product("A", stock_value=0, demand={15: 20})], processes, 30)
    stock = apiplan.solve(instance, work_limit=6_000, threads=1, seed=seed).evaluation.stock[2]
    assert (stock[14], stock[-1]) == (-18, 0)


def test_a_campaign_that_is_missing_from_a_given_plan_is_made_again_in_time():
    instance = apiplan.example("ti-2a")
    good = apiplan.solve(instance, work_limit=2_000, threads=1)
    for place in range(20, 140, 20):
        campaigns = [campaign for index, campaign in enumerate(good.plan.campaigns) if index != place]
        assert apiplan.improve(instance, apiplan.Plan(campaigns), work_limit=1_500, threads=1).feasible, place


def test_a_plan_that_is_trimmed_keeps_what_can_be_made():
    instance = apiplan.example("starter")
    given = apiplan.solve(instance, work_limit=3_000, threads=1).plan
    result = apiplan.improve(with_more_demand(instance, 30), given, work_limit=3_000, threads=1)
    assert sum(c.batches for c in result.plan.campaigns) > 2 * sum(c.batches for c in given.campaigns)
