"""Promises that are worked out on paper, for the plant of plant.py."""

from dataclasses import replace
from datetime import date

import pytest

import apiplan
from apiplan import (
    Backlog,
    Campaign,
    CauseKind,
    Horizon,
    InputError,
    Instance,
    LostDemand,
    Lot,
    Order,
    Plan,
    Product,
    Purchase,
    SafetyStock,
    SalesOrder,
    Shipment,
    Tier,
)
from tests.promising.judging import ask
from tests.promising.plant import making, plant

NOTHING = Plan()


def figures(answer):
    return answer.earliest, answer.quantity_by_due


def test_free_stock_is_promised_at_its_value_without_any_search():
    instance = plant({"initial_stock": 30, "demand": {3: 10}})
    answer = ask(instance, NOTHING, "A", 20, 1, work_limit=0)
    assert (answer.on_time, answer.extra_cost, answer.difference.changes) == (True, 20, 0)
    assert figures(ask(instance, NOTHING, "A", 21, 1, work_limit=0)) == (None, 20)


def test_stock_that_is_spoken_for_is_lent_if_it_can_be_made_again_in_time():
    answer = ask(plant({"initial_stock": 30, "demand": {3: 30}}), NOTHING, "A", 30, 1)
    assert (answer.on_time, answer.extra_cost) == (True, 130)


def test_an_empty_plant_takes_the_time_of_its_recipe():
    answer = ask(plant({"qc_time": 3}), NOTHING, "A", 45, 14)
    assert figures(answer) == (2 + 5 * 4 + 3, 20)
    assert (answer.extra_cost, answer.partial.extra_cost) == (100 + 50 - 5, 100 + 20)


def test_a_campaign_is_made_longer_rather_than_a_new_one():
    answer = ask(plant({"demand": {2: 20}}), Plan([Campaign("make A", 0, 2)]), "A", 20, 40)
    assert [(c.start, c.batches) for c in answer.plan.campaigns] == [(0, 4)]
    assert answer.extra_cost == 20


@pytest.mark.parametrize(
    ("period", "pins", "options", "expected"),
    [
        (2, {}, {}, (10, 20)),
        (1, {}, {}, (28, 0)),
        (2, {"pin_start": True}, {}, (16, 0)),
        (2, {"pin_start": True, "pin_batches": True}, {}, (28, 0)),
        (2, {}, {"frozen_until": 1}, (28, 0)),
        (2, {}, {"now": 5, "frozen_until": 31}, (41, 0)),
    ],
)
def test_another_campaign_gives_way_only_if_it_has_slack_and_may_move(period, pins, options, expected):
    plan = Plan([Campaign("make B", 0, 4, id="b", **pins)])
    answer = ask(plant(b={"demand": {period: 40}}), plan, "A", 20, 10, **options)
    assert figures(answer) == expected
    assert answer.on_time or {cause.kind for cause in answer.causes} & {CauseKind.UNIT, CauseKind.FROZEN}


def test_the_whole_chain_is_made_and_its_material_is_bought_in_packs():
    raw = Product("raw", purchase=Purchase(1, lead_periods=1, multiple=25))
    more = {"products": [raw, Product("crude")], "processes": [making("crude", "S", inputs={"raw": 10})]}
    answer = ask(plant(inputs={"crude": 10}, **more), NOTHING, "A", 30, 55)
    assert figures(answer) == (40 + 4 + 3 * 4, 20)
    assert answer.plan.orders == (Order("raw", 2, 50),)


def test_an_order_that_is_shipped_late_becomes_no_later_and_one_that_is_given_up_stays_so():
    orders = [SalesOrder("late", "B", 40, 5, late_cost=0.01), SalesOrder("lost", "B", 10, 90, lost_cost=1e6)]
    plan = Plan([Campaign("make B", 0, 4)], shipments=[Shipment("late", 18)])
    answer = ask(plant(sales_orders=orders), plan, "A", 10, 6)
    assert (answer.earliest, answer.extra_cost) == (24, 110)


def test_a_backlog_and_lost_demand_do_not_grow_however_cheap_they_are():
    b = {"demand": {1: 70}, "backlog": Backlog(3, lost_cost=0)}
    plan = Plan([Campaign("make B", 0, 6)], lost_demand=[LostDemand("B", 1, 10)])
    assert figures(ask(plant(b=b), plan, "A", 10, 6)) == (24, 0)  # B stops after 4 batches, and goes on after A


@pytest.mark.parametrize("now", [0, 21])
def test_the_product_s_own_backlog_is_served_first(now):
    instance = plant({"demand": {1: 60}, "backlog": Backlog(2, cost=1)})
    plan = Plan([Campaign("make A", 0, 4), Campaign("make A", 50, 2)])
    assert ask(instance, plan, "A", 10, 22, now=now).earliest == (21 + 2 + 3 * 4 if now else 2 + 7 * 4)


def test_a_plan_that_is_overdue_gets_an_answer_and_stays_infeasible():
    instance = plant(b={"demand": {1: 50}}, sales_orders=[SalesOrder("firm", "B", 5, 3, latest=3)])
    answer = ask(instance, Plan([Campaign("make B", 0, 5)]), "A", 10, 30)
    assert (answer.on_time, answer.feasible, answer.extra_cost) == (True, False, 110)


def test_a_plan_that_cannot_be_run_promises_nothing():
    answer = ask(plant({"initial_stock": 9}), Plan([Campaign("make A", 0, 2), Campaign("make B", 1, 2)]), "A", 1, 50)
    assert (figures(answer), answer.feasible) == ((None, 0), False)
    assert answer.causes[0].message.startswith("the given plan cannot be run: ")


@pytest.mark.parametrize(("cost", "batches", "extra_cost"), [(0.01, [], 10 + 5 * 0.1), (50, [1], 110)])
def test_safety_stock_is_used_at_its_cost_and_refilled_if_that_is_high(cost, batches, extra_cost):
    a = {"initial_stock": 10, "safety_stock": SafetyStock(levels={1: 10}, tiers=[Tier(1, cost)])}
    answer = ask(plant(a), NOTHING, "A", 10, 0)
    assert [campaign.batches for campaign in answer.plan.campaigns] == batches
    assert (answer.on_time, answer.extra_cost) == (True, pytest.approx(extra_cost))


def test_stock_is_free_until_it_expires():
    a = {"shelf_life": 90, "initial_lots": [Lot("old", 10, expires=3)]}
    assert figures(ask(plant(a), NOTHING, "A", 10, 3)) == (3, 10)
    assert figures(ask(plant(a), NOTHING, "A", 10, 4)) == (6, 0)


def test_no_more_is_promised_than_the_store_and_the_last_batch_hold():
    assert figures(ask(plant({"max_stock": 20}), NOTHING, "A", 40, 50, work_limit=40_000)) == (None, 30)


def test_what_the_horizon_cannot_hold_has_no_date():
    assert figures(ask(plant(), NOTHING, "A", 1e12, 100, work_limit=40_000)) == (None, 240)
    answer = ask(plant({"initial_stock": 10}), NOTHING, "A", 10, 101)
    assert (figures(answer), [cause.kind for cause in answer.causes]) == ((None, 0), [CauseKind.HORIZON])


def test_an_order_that_was_due_before_now_is_shipped_now():
    answer = ask(plant({"initial_stock": 10}), NOTHING, "A", 10, 5, now=8)
    assert (figures(answer), answer.causes[0].kind) == ((8, 0), CauseKind.FROZEN)


def test_a_raw_material_is_bought_for_the_order_where_nothing_is_made():
    raw = Product("raw", initial_stock=3, purchase=Purchase(2, lead_periods=1))
    answer = ask(Instance(Horizon(5, 20), products=[raw]), NOTHING, "raw", 10, 30, now=21, work_limit=3_000)
    assert (figures(answer), answer.plan.orders, answer.extra_cost) == ((60, 3), (Order("raw", 3, 7),), 20)


def test_the_gains_of_mending_a_poor_plan_are_left_alone():
    raw = Product("raw", holding_cost=5, purchase=Purchase(1))
    ends = {"demand": {5: 20}, "holding_cost": 50}
    instance = plant(ends, ends | {"demand": {1: 10, 5: 20}, "backlog": Backlog(4, cost=500)}, products=[raw])
    instance = replace(instance, processes=[making("A", inputs={"raw": 10}), making("B")])
    campaigns = [Campaign("make A", 20, 2), *(Campaign("make B", start, 1) for start in (30, 40, 50))]
    plan = Plan(campaigns, [Order("raw", 1, 20)])
    answer = ask(instance, plan, "A", 10, 90)
    assert (answer.difference.removed, answer.difference.changed) == ((), ())
    assert answer.difference.added == (Campaign("make A", 94, 1, id="make A#2"),)
    assert answer.plan.orders == (Order("raw", 1, 20), Order("raw", 4, 10))


def test_a_promise_is_kept_by_the_next_one():
    first = ask(plant(), NOTHING, "A", 40, 10, customer="Acme")
    second = ask(first.instance, first.plan, "B", 10, 10)
    assert first.sales_order == SalesOrder("promise-1", "A", 40, 10, customer="Acme", latest=18)
    assert (second.sales_order.id, second.earliest) == ("promise-2", 24)


def test_times_may_be_dates():
    instance = plant(horizon=Horizon(5, 20, start_date="2027-01-01", time_unit="day"))
    answer = apiplan.promise(
        instance, NOTHING, "A", 10, date(2027, 1, 5), now="2027-01-02", frozen_until="2027-01-03", work_limit=5_000
    )
    assert instance.horizon.date_of(answer.earliest).date() == date(2027, 1, 9)


def test_under_a_time_limit_threads_share_the_search_and_a_yes_ends_it():
    assert apiplan.promise(plant(), NOTHING, "A", 10, 50, time_limit=3_600, threads=3).on_time


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"product": "a"}, 'unknown product "a"'),
        ({"product": "hot"}, '"hot" is a zero-wait product'),
        ({"quantity": 0}, "quantity must be positive"),
        ({"due": "2027-01-01"}, "due is the date"),
        ({"sales_order": "taken"}, '"taken" is the id of another sales order'),
        ({"now": 101}, "now is after the horizon"),
        ({"now": 9, "frozen_until": 8}, "8 is before now"),
    ],
)
def test_a_bad_question_is_refused(change, message):
    instance = plant(
        inputs={"hot": 10},
        products=[Product("hot", zero_wait=True)],
        processes=[making("hot", "S")],
        sales_orders=[SalesOrder("taken", "B", 1, 9, lost_cost=0)],
    )
    with pytest.raises(InputError, match=message):
        apiplan.promise(instance, NOTHING, **{"product": "A", "quantity": 1, "due": 50} | change)
