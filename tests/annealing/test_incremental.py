"""In checking mode the annealer compares each move that it keeps with a full evaluation, and raises if they differ."""

import pytest

import apiplan
from apiplan._solve.annealing.annealer import WEIGHTS, Annealer
from apiplan._solve.annealing.genes import genes_of
from apiplan._solve.annealing.outlook import Outlook
from apiplan._solve.budget import Budget
from tests.support.bench import Bench
from tests.support.random_cases import planted_plan, random_instance
from tests.support.twin import judge


def annealer_for(bench, seed=0):
    annealer = Annealer(bench.plant, Outlook(bench.plant, bench.workload), Budget(), seed, checking=True)
    annealer.load(genes_of(bench.plant, bench.schedule.snapshot()), derive=True)
    return annealer


def judged(bench, annealer):
    bench.schedule.load(annealer.best_genes()[["recipe", "start", "batches"]].tolist())
    return judge(bench.instance, bench.plan)


def test_every_move_predicts_its_change_on_random_plants():
    feasible = 0
    for seed in range(200):
        bench = Bench(random_instance(seed), planted_plan(seed) if seed % 2 else None)
        annealer = annealer_for(bench, seed)
        for temperature in (1e9, 100, 1):  # at first every move that can be completed is kept, and so checked
            annealer.run(1_000, temperature, 1_000)
        fault, cost = annealer.best_score
        verdict = judged(bench, annealer)
        assert bool(verdict.broken) == bool(fault), seed
        if not fault:
            assert cost == pytest.approx(sum(verdict.costs.values()), abs=1e-5), seed
        feasible += not fault
    assert feasible >= 150


@pytest.mark.parametrize("name", ["ti-1", "ti-2b"])
def test_every_kind_of_move_is_kept_and_checked_on_an_industrial_plant(name):
    bench = Bench(apiplan.example(name))
    bench.complete()
    annealer = annealer_for(bench)
    for temperature in (1e6, 1e4):
        annealer.run(6_000, temperature, 1e6)
    assert {move for move, tally in annealer.tallies_by_move.items() if tally["kept"]} == set(WEIGHTS)
    assert annealer.best_score == (0, pytest.approx(sum(judged(bench, annealer).costs.values()), rel=1e-10))


def test_saved_genes_load_to_the_same_plan():
    bench = Bench(apiplan.example("ti-2a"))
    bench.complete()
    annealer = annealer_for(bench)
    annealer.run(5_000, 3_000, 1e6)
    score, genes = annealer.best_score, annealer.best_genes()
    annealer.load(genes)
    assert annealer.score == pytest.approx(score, rel=1e-11)
