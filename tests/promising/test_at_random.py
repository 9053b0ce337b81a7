"""Questions to small random plants that mix all rules."""

import random
from dataclasses import replace

import pytest

import apiplan
from apiplan._model.identity import with_ids
from apiplan._model.moment import Moment
from apiplan._plant.tables import Tables
from apiplan._studies.promising.commitments import committed
from apiplan._studies.promising.harm import harms
from benchmarks.plants import shift_plant
from tests.promising.judging import ask
from tests.support.rules import ruled_case


def question(seed):
    rng = random.Random(seed)
    instance, plan = shift_plant(seed) if seed % 3 or seed % 10 == 9 else ruled_case(seed)
    campaigns = [
        replace(c, pin_start=rng.random() < 0.1, pin_batches=rng.random() < 0.1) for c in with_ids(plan.campaigns)
    ]
    stored = {product.id for product in instance.products if not product.zero_wait}
    flow = rng.choice([f for p in instance.processes for f in (*p.inputs[:1], *p.outputs) if f.product in stored])
    end = instance.horizon.end
    now = rng.choice([0, round(rng.uniform(0, 0.4) * end)])
    asked = flow.product, flow.quantity * rng.choice([0.5, 2, 5]), round(rng.uniform(now, (now + end) / 2))
    return instance, replace(plan, campaigns=campaigns), *asked, {"now": now, "frozen_until": now + rng.choice([0, 9])}


@pytest.mark.parametrize("seed", range(24))
def test_every_answer_has_a_plan_that_harms_no_one(seed):
    *asked, times = question(seed)
    ask(*asked, work_limit=6_000, **times)


def without_an_order(seed):
    """A plant without one of its orders, and a lean plan. None unless the planted plan shows that the order fits."""
    instance, planted = shift_plant(seed)
    if not planted.shipments:
        return None
    shipment = random.Random(seed).choice(planted.shipments)
    order = next(order for order in instance.sales_orders if order.id == shipment.sales_order)
    smaller = replace(instance, sales_orders=[other for other in instance.sales_orders if other is not order])
    rest = replace(planted, shipments=[other for other in planted.shipments if other is not shipment])
    terms, _ = committed(Tables(smaller), rest, apiplan.evaluate(smaller, rest), 0)
    made = apiplan.solve(terms, work_limit=1_500, threads=1).plan
    lean = replace(rest, campaigns=made.campaigns, orders=made.orders)
    before, witness = (lean, apiplan.evaluate(smaller, lean)), (planted, apiplan.evaluate(instance, planted))
    if not before[1].feasible or any(harms(instance, Moment(), before, witness)):
        return None
    return smaller, lean, order.product, order.quantity, shipment.time


def test_an_order_is_on_time_where_a_plan_is_known_that_ships_it():
    """In the plant of seed 86, a pinned campaign is held back for a storage limit or a shelf life."""
    answers = [ask(*case) for case in map(without_an_order, [*range(12), 86]) if case]
    assert all(answer.on_time for answer in answers)
    assert sum(answer.difference.changes > 0 for answer in answers) >= 10


def test_a_seed_repeats_under_a_work_limit():
    *asked, times = question(1)
    first, second = (apiplan.promise(*asked, work_limit=6_000, threads=2, **times) for _ in range(2))
    assert first == second
