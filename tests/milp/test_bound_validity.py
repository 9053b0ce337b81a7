"""Each relaxation must admit each feasible plan, at no more than its cost."""

import math

import numpy as np
import pytest

import apiplan
from apiplan._plant.plant import Plant
from apiplan._solve.milp.bound.model import Detail, Relaxation
from apiplan._solve.milp.bound.network import Network
from apiplan._solve.milp.bound.proof import prove
from apiplan._solve.milp.bound.search import find_bound
from apiplan._solve.milp.bound.windows import Windows
from apiplan._solve.milp.solver import Solver
from tests.support.random_cases import damaged, planted_plan, random_instance

DETAILS = [Detail(joined=3), Detail(parts=2, blocks_per_lot=3), Detail(timed=True), Detail(parts=3, timed=True)]
SEEDS = [seed for seed in range(40) if seed % 10 != 9]


@pytest.fixture(scope="module")
def solver():
    with Solver() as solver:
        yield solver


def feasible_plans(instance, seed):
    planted = planted_plan(seed)
    improved = apiplan.improve(instance, planted, work_limit=1500, threads=1).plan
    changed = (damaged(instance, improved, attempt) for attempt in range(20))
    return [planted, improved, next((plan for plan in changed if apiplan.evaluate(instance, plan).feasible), planted)]


def hold_to_plan(relaxation, instance, plan):
    """Leaves the relaxation only the plan's batches, campaigns and, within the tolerance, times."""
    program, times = relaxation.program, relaxation.grid.array
    for index, done in relaxation.progress.done.items():
        process = instance.processes[index]
        own = [(c.start + process.setup_time, c.batches) for c in plan.campaigns if c.process == process.id]
        progress = sum((np.clip((times - first) / process.batch_time, 0, n) for first, n in own), 0 * times)
        for variable, batches in zip(done, np.diff(progress), strict=True):
            if variable.terms or batches > 1e-5:
                program.require(variable <= batches + 1e-5)
        starts = [first + batch * process.batch_time for first, n in own for batch in range(n)]
        earliness = sum(instance.horizon.end - start for start in starts) / instance.horizon.period_length
        program.require(relaxation.progress.batches[index].equals(len(starts)))
        program.require(relaxation.progress.earliness[index].equals(earliness))
        program.require(relaxation.campaigns[index].count.equals(len(own)))


def relaxed_cost(solver, instance, plan, detail):
    network = Network(Plant(instance))
    relaxation = Relaxation(network, Windows(network), network.whole(), detail)
    hold_to_plan(relaxation, instance, plan)
    return network.plant.fixed_cost + prove(solver, relaxation.program, nodes=1 if detail.parts == 1 else None).bound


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
