"""Whatever rules a plant mixes, no bound, load or shortfall may contradict a feasible plan."""

import math
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

import apiplan
from apiplan import Adjustment, Backlog, Instance, Lot, Plan, SafetyStock, SalesOrder, Tier
from apiplan._model.process import cycle_of
from apiplan._plant.plant import Plant
from apiplan._solve.milp.bound.search import find_bound
from apiplan._solve.milp.inspection.loads import find_loads
from apiplan._solve.milp.inspection.shortfalls import proven_shortfalls
from benchmarks.plants import shift_plant
from tests.milp.relaxations import DETAILS, relaxed_cost

CASES = sorted((Path(__file__).parents[1] / "real_plant" / "cases").glob("*.plan.json"))


def with_more_trade(instance, seed):
    """Raw materials and intermediates are sold too, and stocks have targets, lots and adjustments."""
    rng, end, periods = Random(seed), instance.horizon.end, instance.horizon.periods
    products, orders = [], list(instance.sales_orders)
    for product in instance.products:
        changes = {}
        if not product.zero_wait:
            due = rng.choice([rng.uniform(-5, end), *instance.horizon.period_ends])
            terms = {
                "latest": rng.choice([None, due + 9]),
                "late_cost": rng.choice([0, 20]),
                "lost_cost": rng.choice([0, 300]),
            }
            orders += [SalesOrder(product.id, product.id, 3, due, **terms)] * rng.randint(0, 1)
            options = {
                "safety_stock": SafetyStock(levels={1: 4}, tiers=[Tier(1, cost=3)]),
                "initial_lots": [*product.initial_lots, Lot("more", 3, released=rng.uniform(0, 3))],
                "adjustments": [Adjustment(time := rng.uniform(0, end), 4), Adjustment(rng.uniform(time, end), -2)],
            }
            changes = {key: value for key, value in options.items() if rng.random() < 0.3}
            if not product.backlog and rng.random() < 0.4:
                changes |= {
                    "demand": {rng.randint(1, periods): 3},
                    "backlog": Backlog(1, 2, lost_cost=rng.choice([0, 40])),
                }
        products.append(replace(product, **changes))
    return replace(instance, products=products, sales_orders=orders)


def as_firm(instance, plan):
    """Only the orders that the plan ships, each firm and with not an hour to spare."""
    times = {shipment.sales_order: shipment.time for shipment in plan.shipments}
    orders = [order for order in instance.sales_orders if order.id in times]
    return replace(instance, sales_orders=[replace(o, lost_cost=None, latest=max(o.due, times[o.id])) for o in orders])


def check_plan(solver, instance, plan, details):
    evaluation = apiplan.evaluate(instance, plan)
    assert evaluation.feasible
    for detail in details:
        assert -math.inf < relaxed_cost(solver, instance, plan, detail) <= evaluation.total_cost, detail
    assert proven_shortfalls(Plant(instance), solver) == ()


def check_shift_plant(solver, seed):
    """True if the search found a plan to check too."""
    instance, planted = shift_plant(seed)
    check_plan(solver, as_firm(instance, planted), planted, DETAILS[seed % 2 :: 2])
    instance = with_more_trade(instance, seed) if seed % 3 else instance
    result = apiplan.solve(instance, work_limit=2000, threads=1)
    if result.feasible:
        check_plan(solver, instance, result.plan, DETAILS[1 - seed % 2 :: 2])
        assert proven_shortfalls(Plant(as_firm(instance, result.plan)), solver) == ()
        assert find_bound(Plant(instance), solver, nodes=1) <= result.cost
    return result.feasible


@pytest.mark.parametrize("first", range(0, 18, 6))
def test_no_proof_contradicts_a_planted_or_a_searched_plan(solver, monkeypatch, first):
    monkeypatch.setattr("apiplan._solve.milp.bound.stages._SMALL", 500)  # splits the plant into families, and ends soon
    assert sum(check_shift_plant(solver, seed) for seed in range(first, first + 6)) >= 4


@pytest.mark.parametrize("seed", range(4))
def test_no_least_load_is_above_a_planted_plans(solver, seed):
    instance, plan = shift_plant(seed)
    loads, processes = find_loads(Plant(as_firm(instance, plan)), solver), {p.id: p for p in instance.processes}
    assert loads.finished
    for load in loads.units + loads.pools:
        held = 0
        for campaign in plan.campaigns:
            p = processes[campaign.process]
            count = len({*p.units, *campaign.chosen_units} & {*load.unit.split(" + ")})
            held += count * (p.setup_time + (campaign.batches - 1) * cycle_of(p) + p.batch_time + p.cleaning_time)
        assert load.least <= held <= load.available
        assert load.least <= load.full_service <= load.most <= load.most_in_short_campaigns


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.name.removesuffix(".plan.json"))
def test_no_proof_contradicts_the_best_plan_of_a_case(solver, path):
    instance, plan = Instance.read(str(path).replace(".plan.json", ".json")), Plan.read(path)
    check_plan(solver, instance, plan, DETAILS)
    assert 0 < find_bound(Plant(instance), solver, nodes=20) <= apiplan.evaluate(instance, plan).total_cost
