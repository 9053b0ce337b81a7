"""The exact model against the evaluator, the heuristics and brute force."""

import math
from dataclasses import replace

import pytest

import apiplan
from apiplan import Backlog, Horizon, Instance, Process, Product, Purchase, SafetyStock, Tier
from apiplan._plant.cache import plant_of
from apiplan._solve.milp.exact import ExactModel, campaign_limits, network_of
from apiplan._solve.milp.exact.size import most_variables
from apiplan._solve.milp.solver import Status
from tests.milp.brute_force import SHAPES, cheapest, tiniest_case
from tests.milp.tiny_cases import exact, faults, features, heuristic, no_more, tiny_instance
from tests.support.random_cases import planted_plan

SEEDS = (1, 4, 6, 9, 10, 17, 18, 19, 23, 32, 35, 36, 40, 42, 44, 50, 54, 55, 60)


def test_the_sample_has_every_feature():
    found = [features(tiny_instance(seed)) for seed in SEEDS if planted_plan(seed)]
    assert [name for name in found[0] if not any(row[name] for row in found)] == []


@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimum_is_proven_and_no_dearer_than_the_heuristic(seed, solver):
    instance = tiny_instance(seed)
    result = heuristic(instance)
    run = exact(instance, solver, start=result.plan)
    assert run.status is (Status.OPTIMAL if planted_plan(seed) else Status.INFEASIBLE)
    assert faults(instance, result, run, solver) == []


@pytest.mark.parametrize("seed", range(8 * len(SHAPES)))
def test_the_optimum_is_that_of_brute_force(seed, solver):
    instance, limits = tiniest_case(seed)
    run, best = exact(instance, solver, limits), cheapest(instance, limits)
    assert run.status is (Status.OPTIMAL if best < math.inf else Status.INFEASIBLE)
    assert run.objective == pytest.approx(best, abs=1e-4)
    if not run.limiting:
        assert no_more(best, exact(instance, solver, 6).objective)


@pytest.mark.parametrize("seed", [seed for seed in range(45) if planted_plan(seed)])
def test_a_feasible_plan_is_in_the_model_at_its_cost(seed, solver):
    instance, plan = tiny_instance(seed), planted_plan(seed)
    plant = plant_of(instance)
    network, limits = network_of(plant), campaign_limits(plant, None, plan)
    model = ExactModel(network, limits)
    placement = model.placement(plan)
    solution = solver.solve(model.program, fixed=placement.sizes_and_order + placement.starts)
    with_best_orders = apiplan.evaluate(instance, model.plan(solution))
    assert with_best_orders.feasible
    assert solution.objective == pytest.approx(with_best_orders.total_cost, abs=1e-4)
    assert no_more(solution.objective, apiplan.evaluate(instance, plan).total_cost)
    assert len(set(model.program.names.values())) == len(model.program.low) <= most_variables(network, limits)


def test_a_batch_starts_just_after_a_check_of_its_input(solver):
    stock = SafetyStock(levels={1: 5, 2: 0}, tiers=[Tier(1, penalty=100)])
    products = [
        Product("A", initial_stock=5, holding_cost=10, safety_stock=stock, stock_value=0),
        Product("B", demand={2: 5}, stock_value=0),
    ]
    process = Process("make", batch_time=1, inputs={"A": 5}, outputs={"B": 5})
    run = exact(Instance(Horizon(2, 10), products=products, processes=[process]), solver)
    assert 10 + 1e-6 < run.plan.campaigns[0].start < 10.001
    assert run.objective == pytest.approx(50, abs=1e-3)


def test_cheap_backlog_does_not_stand_in_for_dear_safety_stock(solver):
    stock = SafetyStock(levels={1: 4}, tiers=[Tier(1, penalty=100)])
    product = Product("A", initial_stock=5, demand={1: 4}, backlog=Backlog(1, penalty=1), safety_stock=stock)
    assert exact(Instance(Horizon(1, 10), products=[product]), solver).objective == pytest.approx(300)


def test_no_batch_draws_a_raw_material_while_its_own_demand_waits(solver):
    material = Product("R", initial_stock=2, demand={1: 5}, backlog=Backlog(2), purchase=Purchase(lead_periods=1))
    products = [material, Product("B", demand={2: 1}, stock_value=0, holding_cost=10)]
    process = Process("make", batch_time=1, inputs={"R": 1}, outputs={"B": 1})
    instance = Instance(Horizon(2, 10), products=products, processes=[process])
    assert exact(instance, solver).plan.campaigns[0].start == pytest.approx(10)
    assert exact(replace(instance, processes=[replace(process, setup_time=11)]), solver).status is Status.INFEASIBLE
