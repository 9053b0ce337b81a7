"""The evaluator agrees with the naive twin on seeded random plants and plans."""

import random
from collections import Counter
from dataclasses import asdict, replace
from functools import cache

import numpy as np
import pytest

from apiplan import Campaign, Horizon, Instance, Plan, Process, Product, Rule, evaluate, example, solve
from tests.support import twin
from tests.support.random_cases import damaged, planted_plan, random_instance, random_plan

SEEDS = range(200)


def assert_agreement(instance, plan):
    ours, theirs = evaluate(instance, plan), twin.judge(instance, plan)
    assert {violation.rule for violation in ours.violations} == theirs.broken, plan
    if theirs.feasible:
        assert asdict(ours.costs) == pytest.approx(theirs.costs, rel=0, abs=1e-6 + 1e-9 * abs(theirs.total)), plan
    np.testing.assert_allclose(ours.load.ravel(), np.ravel(theirs.load), rtol=0, atol=1e-9)
    if Rule.ORDER not in theirs.broken:  # what an order that is not allowed delivers is left open
        np.testing.assert_allclose(ours.stock.ravel(), np.ravel(theirs.stock), rtol=1e-12, atol=1e-8)
    return ours


@cache
def sample(seed):
    """An instance with random plans, its planted plan and damaged copies of that."""
    instance, planted = random_instance(seed), planted_plan(seed)
    plans = [random_plan(instance, 2 * seed), random_plan(instance, 2 * seed + 1)]
    if planted is not None:
        plans += [planted, *(damaged(instance, planted, 12 * seed + copy) for copy in range(12))]
    return instance, plans


@pytest.mark.parametrize("seed", SEEDS)
def test_random_planted_and_damaged_plans(seed):
    instance, plans = sample(seed)
    for plan in plans:
        assert_agreement(instance, plan)


def test_planted_plans_are_feasible():
    planted = {seed: plan for seed in SEEDS if (plan := planted_plan(seed)) is not None}
    assert len(planted) == 0.9 * len(SEEDS)
    assert [seed for seed, plan in planted.items() if not twin.judge(sample(seed)[0], plan).feasible] == []


def test_the_sample_breaks_each_rule_alone_and_incurs_each_cost():
    alone, incurred = Counter(), Counter()
    other_rules = {Rule.VALIDITY, Rule.CHANGEOVER, Rule.STORAGE}  # tests/rules has a sample of these
    other_rules |= {Rule.UNITS, Rule.RESOURCE, Rule.SHIPMENT, Rule.LOST_DEMAND}  # and tests/real_plant of these
    other_parts = {"changeover", "lateness", "lost_sales"}
    for instance, plans in map(sample, SEEDS):
        for evaluation in (evaluate(instance, plan) for plan in plans):
            broken = {violation.rule for violation in evaluation.violations}
            if len(broken) == 1:
                alone.update(broken)
            if not broken:
                incurred.update(part for part, cost in asdict(evaluation.costs).items() if abs(cost) > 0.01)
    assert {rule for rule, count in alone.items() if count >= 5} == set(Rule) - other_rules
    assert {part for part, count in incurred.items() if count >= 20} == set(twin.PARTS) - other_parts


def test_approved_times():
    broken = Counter()
    for seed in range(40):
        (instance, plans), rng = sample(seed), random.Random(seed)
        end = instance.horizon.end
        limits = [{}, {"valid_from": rng.uniform(0, end / 4)}, {"valid_until": rng.uniform(end / 2, end)}]
        limited = replace(instance, processes=[replace(p, **rng.choice(limits)) for p in instance.processes])
        for plan in plans[:3]:
            broken[any(v.rule is Rule.VALIDITY for v in assert_agreement(limited, plan).violations)] += 1
    assert min(broken[True], broken[False]) >= 10


def test_plans_of_the_solver_and_damaged_copies():
    feasible = 0
    for seed in range(40):
        instance = random_instance(seed)
        plan = solve(instance, work_limit=500, threads=1, seed=seed).plan
        feasible += assert_agreement(instance, plan).feasible
        for copy in range(8):
            assert_agreement(instance, damaged(instance, plan, 8 * seed + copy))
    assert feasible >= 25


@pytest.mark.parametrize("name", ["starter", "ti-hs-1111", "ti-hs-2233", "ti-2a"])
def test_plans_for_the_examples(name):
    instance = example(name)
    assert assert_agreement(instance, solve(instance, work_limit=5000, threads=1).plan).feasible


def test_the_order_of_campaigns_and_orders_does_not_matter():
    for instance, plans in map(sample, range(40)):
        for plan in plans:
            forward = evaluate(instance, plan)
            backward = evaluate(instance, Plan(plan.campaigns[::-1], plan.orders[::-1]))
            assert {v.rule for v in backward.violations} == {v.rule for v in forward.violations}
            assert backward.total_cost == pytest.approx(forward.total_cost)


@pytest.mark.parametrize("width", [3, 63, 64, 65, 66, 130])
@pytest.mark.parametrize("seed", range(3))
def test_many_campaigns_of_one_product_under_way_at_once(width, seed):
    """The plan is feasible with exactly the initial stock that its deepest dip needs, and not with one less."""
    rng = random.Random(seed)
    makers = [
        Process(f"make{n}", batch_time=rng.randint(6, 14), outputs={"A": rng.randint(1, 3)}) for n in range(width)
    ]
    users = [Process(f"use{n}", batch_time=rng.randint(6, 14), inputs={"A": rng.randint(1, 3)}) for n in range(width)]
    processes = makers + users
    plan = Plan([Campaign(process.id, rng.randint(0, 10) / 2, rng.randint(3, 5)) for process in processes])
    moves = Counter()
    for process, campaign in zip(processes, plan.campaigns, strict=True):
        for time in (campaign.start + batch * process.batch_time for batch in range(campaign.batches)):
            moves[time] -= sum(flow.quantity for flow in process.inputs)
            moves[time + process.batch_time] += sum(flow.quantity for flow in process.outputs)
    needed = -np.cumsum([moves[time] for time in sorted(moves)]).min()

    for stock, broken in [(needed, set()), (needed - 1, {Rule.MATERIAL})]:
        product = Product("A", initial_stock=stock, holding_cost=1, stock_value=2)
        evaluation = assert_agreement(Instance(Horizon(8, 10), products=[product], processes=processes), plan)
        assert {violation.rule for violation in evaluation.violations} - {Rule.BACKLOG} == broken
