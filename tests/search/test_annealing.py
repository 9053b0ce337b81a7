"""The default method as a whole. Work limits make each run repeat."""

import threading
from dataclasses import replace

import pytest

import apiplan
from apiplan._solve.annealing import building, furnace
from apiplan._solve.annealing.mending import Mender
from apiplan._solve.annealing.rescue import Rescue
from apiplan._solve.options import Options
from apiplan._solve.team import Team
from benchmarks import catalog
from benchmarks.plants import realistic_plant, rescaled, tight_plant
from tests.support.random_cases import random_instance
from tests.support.twin import judge


@pytest.fixture
def checking(monkeypatch):
    """Each move that is kept is compared with a full evaluation, and a difference raises."""
    monkeypatch.setattr(furnace, "CHECKING", True)


def until_feasible(instance, **options):
    found = threading.Event()
    return apiplan.solve(instance, cancel=found, callback=lambda _: found.set(), **options)


def test_every_phase_predicts_its_changes_on_a_realistic_plant(checking):
    instance, planted = realistic_plant(1, families=4, periods=24)
    result = apiplan.solve(instance, work_limit=400_000, threads=2)
    assert not judge(instance, result.plan).broken
    assert result.cost < apiplan.evaluate(instance, planted).total_cost


def test_every_phase_predicts_its_changes_on_random_plants(checking):
    for seed in range(30):
        instance = random_instance(seed)
        result = apiplan.solve(instance, work_limit=30_000, threads=2, seed=seed)
        assert result.feasible == (not judge(instance, result.plan).broken), seed


@pytest.mark.parametrize(("campaigns", "seeds"), [(25, range(10)), (50, (9, 15, 51, 67))])
def test_plants_without_slack_get_a_feasible_plan(checking, campaigns, seeds):
    """The larger ones are among the hardest of a hundred."""
    for seed in seeds:
        instance, _ = tight_plant(seed, campaigns)
        assert not judge(instance, until_feasible(instance, work_limit=1_500_000, threads=2).plan).broken, seed


def test_a_rescue_that_cannot_succeed_repeats_and_returns_a_plan_that_can_be_run():
    instance, _ = tight_plant(0, campaigns=25)
    products = [replace(p, demand=[(row.period, 2 * row.quantity) for row in p.demand]) for p in instance.products]
    first, second = (apiplan.solve(replace(instance, products=products), work_limit=300_000, threads=2) for _ in "12")
    assert first.plan == second.plan
    assert {violation.rule for violation in first.evaluation.violations} == {apiplan.Rule.BACKLOG}


@pytest.mark.parametrize(("money", "time", "quantity"), [(1, 1, 1), (100, 1, 1), (1e-3, 1 / 24, 1), (1, 60, 1000)])
def test_the_best_known_cost_is_reached_in_any_units(money, time, quantity):
    instance = rescaled(apiplan.example("ti-hs-1112"), money, time, quantity)
    result = apiplan.solve(instance, work_limit=400_000, threads=2)
    assert result.feasible
    assert catalog.references()["ti-hs-1112"].gap(result.cost / money) < 0.001


def test_a_short_improve_keeps_what_a_long_search_found():
    instance = apiplan.example("ti-1")
    good = apiplan.solve(instance, work_limit=200_000, threads=2)
    fresh = apiplan.solve(instance, work_limit=20_000, threads=2, seed=1)
    improved = apiplan.improve(instance, good.plan, work_limit=20_000, threads=2, seed=1)
    assert improved.cost < good.cost < fresh.cost


def test_a_meeting_does_not_wait_for_a_thread_that_has_left():
    team, heard = Team(Options.checked(threads=3, work_limit=100), lambda: None), {}

    def work(index):
        heard[index] = [team.meet(index, (turn, index)) for turn in range(index)]

    team.start(work, beside=[])
    assert team.ended.wait(60)
    assert heard == {0: [], 1: [[(0, 1), (0, 2)]], 2: [[(0, 1), (0, 2)], [(1, 2)]]}


def test_a_thread_learns_whether_the_others_are_ready_for_a_meeting():
    team = Team(Options.checked(threads=2, work_limit=100), lambda: None)
    assert not team.announce(0)
    other = threading.Thread(target=team.meet, args=(1, "second"))
    other.start()
    while not team.waiting():
        other.join(0.001)
    assert team.announce(0)
    assert team.meet(0, "first") == ["first", "second"]
    other.join()
    assert not team.announce(1)


@pytest.mark.parametrize("seed", [11, 5])
def test_a_large_plant_whose_first_plan_fails_is_mended_without_a_rescue(monkeypatch, seed):
    faults, mended = [], Mender.mended

    def watched(self, draft, *arguments):
        result = mended(self, draft, *arguments)
        faults.append((draft.fault, result.fault))
        return result

    monkeypatch.setattr(Mender, "mended", watched)
    monkeypatch.setattr(building, "GUIDED_PLANS", 0)
    monkeypatch.setattr(building, "FALLBACK_PLANS", 0)
    monkeypatch.delattr(Rescue, "steps")
    instance, _ = realistic_plant(seed)
    result = until_feasible(instance, work_limit=1_000_000, threads=1, seed=2)
    assert result.feasible
    assert faults[0][0] > 0
    assert faults[-1][1] == 0
