"""The next search as a whole. Each move that it keeps is compared with a full evaluation."""

import threading
from dataclasses import replace

import numpy as np
import pytest

import apiplan
from apiplan._plant.cache import plant_holding
from apiplan._plant.workload import Workload
from apiplan._solve.budget import Budget
from apiplan._solve.jobs import jobs_of
from apiplan._solve.options import NEXT_SEARCH, Options
from apiplan._solve.search import annealing
from apiplan._solve.search.board import Loading
from apiplan._solve.search.control import Search
from apiplan._solve.search.profile import Profile
from apiplan._solve.search.snapshots import records_of
from benchmarks import catalog
from benchmarks.plants import realistic_plant, rescaled, tight_plant
from tests.support.chains import hard_case, hard_plan
from tests.support.rules import ruled_case
from tests.support.twin import judge

#: The seeds of `ruled_case`.
SEEDS = [seed for seed in range(40) if seed % 10 != 9]


@pytest.fixture(autouse=True)
def next_search(monkeypatch):
    monkeypatch.setenv(NEXT_SEARCH, "1")
    monkeypatch.setattr(annealing, "CHECKING", True)


def until_cost(instance, cost, **options):
    found = threading.Event()
    return apiplan.solve(instance, cancel=found, callback=lambda r: r.cost <= cost and found.set(), **options)


def with_more_demand(instance, factor):
    products = [replace(p, demand=[(d.period, factor * d.quantity) for d in p.demand]) for p in instance.products]
    return replace(instance, products=products)


def test_only_the_variable_selects_it(monkeypatch):
    runs = []
    monkeypatch.setattr(Search, "run", lambda *_: runs.append(1))
    apiplan.solve(apiplan.example("ti-hs-1112"), work_limit=100, threads=1)
    assert not Options.checked(method="dissertation").next_search
    monkeypatch.delenv(NEXT_SEARCH)
    apiplan.solve(apiplan.example("ti-hs-1112"), work_limit=100, threads=1)
    assert runs == [1]


def test_a_realistic_plant_gets_a_plan_that_repeats_and_beats_the_planted_one():
    instance, planted = realistic_plant(1, families=4, periods=24)
    first, second = (apiplan.solve(instance, work_limit=40_000, threads=2) for _ in "12")
    assert first.plan == second.plan
    assert not judge(instance, first.plan).broken
    assert first.cost < apiplan.evaluate(instance, planted).total_cost


def test_plants_that_mix_all_rules_get_a_feasible_plan():
    for seed in SEEDS:
        instance, _ = ruled_case(seed)
        result = apiplan.solve(instance, work_limit=10_000, threads=2, seed=seed)
        assert result.feasible, seed
        assert not judge(instance, result.plan).broken, seed


def test_any_feasible_plan_is_held_as_it_is():
    for seed in SEEDS:
        instance, plan = ruled_case(seed)
        plant = plant_holding(instance, [plan])
        search = annealing.Annealing(plant, Profile(plant, Workload(plant)), Budget(), np.random.default_rng(0))
        jobs = jobs_of(plant, plan)
        held = search.load(records_of(jobs), Loading.IN_PLACE)
        assert sorted(held.jobs) == sorted(jobs), seed
        assert held.fault == 0, seed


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


@pytest.mark.parametrize(("money", "time", "quantity"), [(1, 1, 1), (1e-3, 1 / 24, 1), (1, 60, 1000)])
def test_the_best_known_cost_is_reached_in_any_units(money, time, quantity):
    instance = rescaled(apiplan.example("ti-hs-1112"), money, time, quantity)
    result = apiplan.solve(instance, work_limit=100_000, threads=2)
    assert result.feasible
    assert catalog.references()["ti-hs-1112"].gap(result.cost / money) < 0.001


def test_an_overloaded_plant_gets_a_plan_that_can_be_run():
    instance, _ = tight_plant(0, campaigns=25)
    result = apiplan.solve(with_more_demand(instance, 2), work_limit=20_000, threads=2)
    assert result.plan.campaigns
    assert {violation.rule for violation in result.evaluation.violations} == {apiplan.Rule.BACKLOG}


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
