import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise

import pytest

import apiplan
from apiplan import Horizon, Instance, Outcome, Product, Rule, StopReason
from tests.support.bench import maker, paper_plant
from tests.support.random_cases import planted_plan, random_instance
from tests.support.twin import judge


@pytest.mark.parametrize("name", apiplan.example_names())
def test_every_example_gets_a_feasible_plan(name):
    instance = apiplan.example(name)
    result = apiplan.solve(instance, work_limit=30_000, threads=2)
    verdict = judge(instance, result.plan)
    assert (result.outcome, result.stopped_by) == (Outcome.FEASIBLE, StopReason.WORK_LIMIT)
    assert not verdict.broken
    assert result.cost == pytest.approx(sum(verdict.costs.values()), rel=1e-9)


def test_random_plants_that_have_a_feasible_plan_get_one():
    seeds = [seed for seed in range(100) if planted_plan(seed) is not None]
    missed = [seed for seed in seeds if not apiplan.solve(random_instance(seed), work_limit=5_000, threads=1).feasible]
    assert len(missed) <= 5, missed


@pytest.mark.parametrize("threads", [1, 3])
def test_a_seed_repeats_under_a_work_limit_even_beside_other_solves(threads):
    instance = apiplan.example("ti-2a")

    def solve(seed):
        return apiplan.solve(instance, work_limit=15_000, seed=seed, threads=threads)

    alone = solve(1)
    with ThreadPoolExecutor(3) as pool:
        first, second, other = pool.map(solve, [1, 1, 2])
    assert (first.plan, first.work) == (second.plan, second.work) == (alone.plan, alone.work)
    assert other.plan != alone.plan


def test_ids_and_names_do_not_steer_the_search():
    instance = apiplan.example("ti-hs-1222")
    renamed = replace(
        instance, name="other", processes=[replace(p, id=f"p{-n}") for n, p in enumerate(instance.processes)]
    )
    first, second = (apiplan.solve(each, work_limit=5_000, threads=1) for each in (instance, renamed))
    assert first.cost == second.cost


def test_the_stream_improves_and_ends_with_the_final_result():
    *better, last = apiplan.solve_iter(apiplan.example("ti-2a"), work_limit=30_000)
    assert better
    assert all(result.feasible and result.stopped_by is None for result in better)
    assert all(earlier.cost > later.cost for earlier, later in pairwise(better))
    assert (last.cost, last.stopped_by) == (better[-1].cost, StopReason.WORK_LIMIT)


def test_without_a_feasible_plan_the_nearest_is_returned_and_says_so():
    instance = paper_plant([Product("A", demand={2: 3})], [maker("A")])
    seen = []
    result = apiplan.solve(instance, work_limit=2_000, callback=seen.append)
    assert not result.feasible
    assert result.outcome in (Outcome.UNKNOWN, Outcome.INFEASIBLE)
    assert [(v.rule, v.time, v.amount) for v in result.evaluation.violations] == [(Rule.BACKLOG, 20, 1)]
    assert seen == []


def test_a_plant_with_nothing_to_make_finishes_at_once():
    with pytest.warns(apiplan.InputWarning, match="no demand"):
        result = apiplan.solve(Instance(Horizon(periods=1, period_length=1)))
    assert (result.feasible, result.cost, result.stopped_by) == (True, 0, StopReason.FINISHED)


def test_a_result_pickles():
    result = apiplan.solve(apiplan.example("starter"), work_limit=500)
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize(
    "option",
    [
        {"time_limit": -1},
        {"time_limit": float("nan")},
        {"time_limit": "5"},
        {"work_limit": 1.5},
        {"threads": 0},
        {"threads": 257},
        {"seed": None},
        {"cancel": True},
    ],
    ids=str,
)
def test_a_bad_option_is_named_before_the_search(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        apiplan.solve_iter(apiplan.example("starter"), **option)


def test_an_unknown_option_is_named():
    instance = apiplan.example("starter")
    with pytest.raises(TypeError, match="there is no option 'callback'"):
        apiplan.solve_iter(instance, callback=print)
    for search in (apiplan.improve, apiplan.improve_iter):
        with pytest.raises(TypeError, match="there is no option 'timelimit'"):
            search(instance, apiplan.Plan(), timelimit=1)
