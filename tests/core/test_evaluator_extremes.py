"""Sizes and magnitudes at the stated limits get a sound verdict."""

import itertools
import json
import weakref

import numpy as np
import pytest

from apiplan import (
    Backlog,
    Campaign,
    Horizon,
    Instance,
    Order,
    Plan,
    Process,
    Product,
    Purchase,
    SafetyStock,
    Shutdown,
    Tier,
    evaluate,
)
from apiplan._check import movements
from apiplan._check.ledger import given_of
from apiplan._model.limits import (
    MAX_BATCHES,
    MAX_CAMPAIGNS,
    MAX_FLOWS,
    MAX_INT32,
    MAX_NUMBER,
    MAX_PERIODS,
    MAX_PROCESS_UNITS,
    MAX_SHUTDOWNS,
    MIN_DURATION,
    MIN_QUANTITY,
)
from tests.support.random_cases import random_instance, random_plan
from tests.support.rules import with_any_rules


def broken(instance, plan):
    """The rules that the plan breaks, once it is clear that every number of the evaluation is finite."""
    evaluation = evaluate(instance, plan)
    json.dumps(evaluation.to_dict(), allow_nan=False)
    assert np.isfinite(evaluation.stock).all()
    assert ((evaluation.load >= 0) & (evaluation.load <= 1 + 1e-6)).all()
    return {violation.rule for violation in evaluation.violations}


def line(periods, length, batch_time=1.0, quantity=1.0, **fields):
    """One process makes A from R, and another uses it."""
    return Instance(
        Horizon(periods, length),
        units=["U", "V"],
        products=[Product("R", purchase=Purchase(1)), Product("A", holding_cost=1)],
        processes=[
            Process("make", units=["U"], batch_time=batch_time, batch_cost=1, outputs={"A": quantity}),
            Process("use", units=["V"], batch_time=batch_time, inputs={"A": quantity}),
        ],
        **fields,
    )


def test_nothing_at_all():
    evaluation = evaluate(Instance(Horizon(1, 1), products=[Product("A")]), Plan())
    assert (evaluation.feasible, evaluation.total_cost, evaluation.load.shape) == (True, 0, (0, 1))


@pytest.mark.parametrize("batch_time", [MIN_DURATION, 1, 1e6])
def test_the_most_batches_over_the_most_periods(batch_time):
    half = MAX_BATCHES // 2
    instance = line(MAX_PERIODS, 2 * half * batch_time / MAX_PERIODS, batch_time)
    plan = Plan([Campaign("make", 0, half), Campaign("use", batch_time, half)])
    assert broken(instance, plan) == set()
    assert evaluate(instance, plan).costs.production == half
    assert "material" in broken(instance, Plan([Campaign("make", 0, half), Campaign("use", 0, half)]))


def test_the_most_campaigns_one_after_another():
    plan = Plan([Campaign(("make", "use")[n % 2], n, 1) for n in range(MAX_CAMPAIGNS)])
    assert broken(line(100, MAX_CAMPAIGNS / 100), plan) == set()


def test_thousands_of_campaigns_at_once_that_break_every_rule_they_can():
    instance = line(2, 5, shutdowns=[Shutdown(0, 1)])
    plan = Plan([Campaign(("make", "use")[n % 2], -1 - n / 1e4, 20 + n % 2) for n in range(3000)])
    assert broken(instance, plan) == {"horizon", "overlap", "shutdown", "material", "backlog"}


def test_a_violation_in_every_second_period():
    swings = [(period - 0.5, (-1) ** period) for period in range(1, MAX_PERIODS + 1)]
    instance = Instance(Horizon(MAX_PERIODS, 1), products=[Product(name, adjustments=swings) for name in "AB"])
    assert len(evaluate(instance, Plan()).violations) == MAX_PERIODS


def test_the_most_shutdowns():
    instance = line(10, MAX_SHUTDOWNS, shutdowns=[Shutdown(2 * n + 1, 2 * n + 2) for n in range(MAX_SHUTDOWNS)])
    assert broken(instance, Plan([Campaign("make", 2 * n, 1) for n in range(MAX_SHUTDOWNS)])) == set()
    assert broken(instance, Plan([Campaign("make", 2 * MAX_SHUTDOWNS - 2, 2)])) == {"shutdown"}


def test_the_widest_process():
    units, names = [f"U{n}" for n in range(MAX_PROCESS_UNITS)], [f"P{n}" for n in range(MAX_FLOWS)]
    process = Process("wide", units=units, batch_time=1, inputs=dict.fromkeys(names, 1))
    instance = Instance(Horizon(1, 10), units=units, products=map(Product, names), processes=[process])
    rules = [v.rule for v in evaluate(instance, Plan([Campaign("wide", 0, 2), Campaign("wide", 1, 2)])).violations]
    assert (rules.count("overlap"), rules.count("material")) == (MAX_PROCESS_UNITS, 2 * MAX_FLOWS)


@pytest.mark.parametrize(
    ("length", "batch_time", "quantity"),
    list(itertools.product([MIN_DURATION, MAX_NUMBER / 4], [MIN_DURATION, MAX_NUMBER], [MIN_QUANTITY, MAX_NUMBER])),
)
def test_starts_and_batch_counts_far_outside_the_horizon(length, batch_time, quantity):
    instance = line(4, length, batch_time, quantity)
    for start, batches in itertools.product([-MAX_NUMBER, 0, MAX_NUMBER], [-MAX_BATCHES // 2, 0, 1, MAX_BATCHES // 2]):
        rules = broken(instance, Plan([Campaign("make", start, batches), Campaign("use", start, batches)]))
        assert ("batches" in rules) == (batches < 1)
        assert "horizon" in rules or start >= 0


@pytest.mark.parametrize("period", [-MAX_INT32 - 1, 0, MAX_INT32])
@pytest.mark.parametrize("quantity", [-MAX_NUMBER, 5e-324, MAX_NUMBER])
def test_orders_far_outside_the_horizon(period, quantity):
    assert "order" in broken(line(4, MAX_NUMBER / 4), Plan(orders=[Order("R", period, quantity)] * 2))


def test_every_amount_and_count_at_its_largest():
    most, prices = MAX_NUMBER, {"cost": MAX_NUMBER, "penalty": MAX_NUMBER}
    rows = {1: most, MAX_INT32: most}
    safety = SafetyStock(levels=rows, cover_periods=MAX_INT32, covers={"R": most}, tiers=[Tier(1, **prices)])
    terms = Purchase(most, lead_periods=MAX_INT32, min_quantity=most, max_quantity=most, fixed_deliveries=rows)
    held = {"holding_cost": most, "demand": rows, "adjustments": {most: -most}, "backlog": Backlog(MAX_INT32, **prices)}
    fields = [f"{step}_{kind}" for step in ("setup", "batch", "cleaning") for kind in ("time", "cost", "penalty")]
    instance = Instance(
        Horizon(3, MIN_DURATION, periods_per_year=MIN_QUANTITY, safety_stock_check_every=MAX_INT32),
        interest_rate=most,
        products=[
            Product("R", purchase=terms, **held),
            Product("A", qc_time=most, stock_value=most, safety_stock=safety, **held),
        ],
        processes=[
            Process("make", inputs={"R": most}, outputs={"A": 1}, max_batches=MAX_INT32, **dict.fromkeys(fields, most))
        ],
    )
    assert broken(instance, Plan()) == set()
    plan = Plan([Campaign("make", -most, MAX_BATCHES)], [Order("R", 1, most)])
    assert broken(instance, plan) >= {"horizon", "material", "order"}


def test_the_rounding_of_a_large_stock_does_not_reach_a_small_one():
    products = [Product("large", initial_stock=MAX_NUMBER), Product("small", initial_stock=0.003)]
    process = Process("use", batch_time=1, inputs={"large": 0.1, "small": 0.001})
    instance = Instance(Horizon(1, 10), products=products, processes=[process])
    assert broken(instance, Plan([Campaign("use", 0, 3)])) == set()
    first = evaluate(instance, Plan([Campaign("use", 0, 4)])).violations[0]
    assert (first.rule, first.product, first.time, first.amount) == ("material", "small", 3, pytest.approx(0.001))


def test_a_batch_goes_before_the_demand_of_its_instant_however_late_that_is():
    product = Product("A", initial_stock=1, demand={1: 1}, backlog=Backlog(2))
    instance = Instance(Horizon(2, 1e14), products=[product], processes=[Process("use", batch_time=1, inputs={"A": 1})])
    assert broken(instance, Plan([Campaign("use", 1e14, 1)])) == set()
    assert broken(instance, Plan([Campaign("use", 1e14 + 1, 1)])) == {"material"}


def test_movements_that_are_laid_out_in_parts_get_the_same_verdict(monkeypatch):
    instances = [with_any_rules(random_instance(seed), seed) for seed in range(40)]
    cases = [(instance, random_plan(instance, seed)) for seed, instance in enumerate(instances)]
    whole = [evaluate(*case) for case in cases]
    monkeypatch.setattr(movements, "MOMENTS_AT_ONCE", 3)
    assert [evaluate(*case) for case in cases] == whole


def test_what_is_prepared_for_an_instance_is_freed_with_it():
    instance = line(2, 5)
    evaluate(instance, Plan())
    prepared = weakref.ref(given_of(instance))
    del instance
    assert prepared() is None
