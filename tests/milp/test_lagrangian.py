from itertools import islice, product

import numpy as np
import pytest

import apiplan
from apiplan import Product
from apiplan._plant.plant import Plant
from apiplan._solve.lagrangian.campaigns import cheapest_campaigns
from apiplan._solve.lagrangian.relaxation import Split, Windows
from apiplan._solve.lagrangian.search import rising_bounds, suits
from tests.support.bench import maker, paper_plan, paper_plant
from tests.support.random_cases import planted_plan, random_instance


def bounds(instance, rounds):
    plant = Plant(instance)
    assert suits(plant)
    return [plant.fixed_cost + bound for bound in islice(rising_bounds(plant, 1 - plant.fixed_cost, bool), rounds)]


def all_costs(costs, durations, earliest, latest, made=0, free=0):
    needed = len(latest) - 1
    if made == needed:
        yield 0
    for size, start in product(range(len(costs)), range(free, costs.shape[1])):
        if earliest[made, size] <= start <= latest[made, size]:
            rests = all_costs(costs, durations, earliest, latest, min(made + size, needed), start + durations[size])
            yield from (costs[size, start] + rest for rest in rests)


@pytest.mark.parametrize("seed", range(20))
def test_the_campaigns_are_the_cheapest_of_all(seed):
    rng, durations = np.random.default_rng(seed), np.arange(1, 5)
    costs, latest = rng.uniform(-1, 5, (4, 10)), np.minimum(rng.integers(-1, 12, (5, 4)), 9 - durations)
    latest[:, 0] = -1
    earliest = rng.integers(0, 1 + seed % 4, (5, 4))
    cost, campaigns = cheapest_campaigns(costs, durations, earliest, latest, np.empty((5, 10)))
    assert cost == pytest.approx(min(all_costs(costs, durations, earliest, latest), default=np.inf))
    assert cost == np.inf or cost == pytest.approx(sum(costs[size, start] for start, size in campaigns))


def test_a_user_waits_for_the_whole_campaign_on_its_unit():
    products = [
        Product("X", stock_value=0, holding_cost=10),
        Product("A", stock_value=0, holding_cost=1, demand={10: 3}),
    ]
    processes = [maker("X", setup_time=5, setup_cost=100), maker("A", setup_time=5, setup_cost=100, inputs={"X": 1})]
    instance = paper_plant(products, processes)
    best = apiplan.evaluate(instance, paper_plan(("X", 30, 3), ("A", 65, 3)))
    assert best.feasible
    assert 0.98 * best.total_cost < bounds(instance, 20)[-1] <= best.total_cost


def check(seed):
    """Whether it suits the plant."""
    instance, plan = random_instance(seed), planted_plan(seed)
    if plan is None or not suits(Plant(instance)):
        return False
    assert max(bounds(instance, 2), default=0) <= apiplan.improve(instance, plan, work_limit=1500, threads=1).cost
    return True


def test_no_bound_is_above_a_plan():
    assert sum(map(check, range(30))) >= 10


def test_it_is_close_on_a_published_instance():
    instance = apiplan.example("ti-hs-1111")
    cost = apiplan.solve(instance, work_limit=20_000, threads=1).cost
    assert 0.97 * cost < bounds(instance, 8)[-1] <= cost


@pytest.mark.parametrize("seed", range(20))
def test_a_split_loses_no_way_to_make_the_batches(seed):
    rng, durations = np.random.default_rng(seed), np.arange(1, 5)
    costs, latest = rng.uniform(-1, 5, (4, 12)), np.tile(11 - durations, (5, 1))
    latest[:, 0] = -1
    whole = Windows(np.zeros_like(latest), latest)
    halves = Split(0, seed % 4, seed % 7).halves([whole])
    parted = [cost for (half,) in halves for cost in all_costs(costs, durations, *half)]
    assert sorted(parted) == sorted(all_costs(costs, durations, *whole))


def test_branching_closes_much_of_the_gap_that_the_prices_leave():
    instance = apiplan.example("ti-hs-1111")
    plant, cost = Plant(instance), apiplan.solve(instance, work_limit=20_000, threads=1).cost
    *_, priced = alone = list(rising_bounds(plant, 0, bool, branches=False))
    *_, branched = islice(rising_bounds(plant, 0, bool), len(alone) + 8)
    assert priced + 0.001 * cost < branched <= cost - plant.fixed_cost
