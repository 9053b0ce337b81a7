"""In checking mode the annealer compares each move that it keeps with a full evaluation, and raises if they differ."""

import numpy as np
import pytest

import apiplan
from apiplan._solve.budget import Budget
from apiplan._solve.jobs import jobs_of
from apiplan._solve.search.annealer import Annealer
from apiplan._solve.search.annealing import Terms
from apiplan._solve.search.board import Loading
from apiplan._solve.search.mix import SHARES
from apiplan._solve.search.snapshots import Snapshot, records_of
from benchmarks.plants import shift_plant
from tests.support.random_cases import planted_plan, random_instance
from tests.support.rules import ruled_case
from tests.support.search import first_plans_of, judged, profile_of

#: These need a fault, or an earlier plan.
RARE_MOVES = {"cover_lack", "go_home", "restore"}
REAL_PLANT_MOVES = {"pass_in_resource", "take_any_unit", "swap_units", "serve_sales", "give_up_sales", "trade_sales"}


def annealer_for(profile, jobs, seed=0):
    annealer = Annealer(profile, Budget(), seed, checking=True)
    annealer.set_shares(np.ones(2 * len(annealer.names)))
    annealer.load(records_of(jobs), Loading.IN_PLACE)
    return annealer


def terms(temperature, fault_price):
    return Terms(temperature, 0, fault_price, 0, time_price=1, lateness_price=0, job_cost=1, guards_stocks=False)


def is_feasible_as_predicted(instance, plan, seed):
    profile = profile_of(instance, plan)
    annealer = annealer_for(profile, jobs_of(profile.plant, plan) if plan else (), seed)
    for temperature in (1e9, 100, 1):  # at first every move that can be completed is kept, and so checked
        annealer.run(1_000, terms(temperature, 1_000))
    best = Snapshot(*annealer.best_plan())
    verdict = judged(profile, best.jobs)
    assert bool(verdict.broken) == bool(best.fault), seed
    assert best.fault or best.cost == pytest.approx(verdict.total, abs=1e-5), seed
    return not best.fault


def test_every_move_predicts_its_change_on_random_plants():
    cases = [(random_instance(seed), planted_plan(seed) if seed % 2 else None, seed) for seed in range(200)]
    assert sum(is_feasible_as_predicted(*case) for case in cases) >= 150


def test_every_move_predicts_its_change_under_all_rules():
    assert all(is_feasible_as_predicted(*ruled_case(seed), seed) for seed in range(100) if seed % 10 != 9)


def test_every_move_predicts_its_change_under_the_rules_of_a_real_plant():
    assert sum(is_feasible_as_predicted(*shift_plant(seed), seed) for seed in range(100)) >= 97


@pytest.mark.parametrize(
    ("name", "unused"),
    [("ti-1", REAL_PLANT_MOVES), ("ti-2b", REAL_PLANT_MOVES), ("cmo-small", {"switch_recipe", "trade_batches"})],
)
def test_every_kind_of_move_is_kept_and_checked_on_an_industrial_plant(name, unused):
    instance = apiplan.example(name)
    profile = profile_of(instance)
    annealer = annealer_for(profile, jobs_of(profile.plant, apiplan.solve(instance, work_limit=5_000, threads=1).plan))
    for temperature in (1e6, 1e4):
        annealer.run(6_000, terms(temperature, 1e6))
    gains = annealer.tallies[:, 0].reshape(-1, 2).sum(axis=1)
    kept = {name for name, gain in zip(annealer.names, gains, strict=True) if gain}
    assert kept >= set(SHARES) - RARE_MOVES - unused
    best = Snapshot(*annealer.best_plan())
    assert best.score == (0, pytest.approx(judged(profile, best.jobs).total, rel=1e-10))


def test_a_saved_plan_loads_to_the_same_plan():
    annealing, first_plans = first_plans_of(profile_of(apiplan.example("ti-2a")))
    annealing.calibrate(first_plans.build(0))
    saved = annealing.anneal(0.5, annealing.progress_over(5_000))
    loaded = annealing.load(saved.records)
    assert loaded.jobs == saved.jobs
    assert loaded.score == pytest.approx(saved.score, rel=1e-11)
