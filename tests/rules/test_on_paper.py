"""Cases that are small enough to work out by hand. Periods are 10 long, and a batch makes 1 in the time 1."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest

import apiplan
from apiplan import (
    Campaign,
    CampaignDelayed,
    CauseKind,
    Changeover,
    DemandChanged,
    Disruption,
    InputError,
    Instance,
    Plan,
    Product,
    Purchase,
    Rule,
    SafetyStock,
    Shutdown,
    StockCounted,
    Tier,
)
from apiplan_client import Client
from tests.support import bench

BRIEF = {"work_limit": 20_000, "threads": 1}
maker = partial(bench.maker, batch_time=1)


def plant(products, processes=None, **fields):
    processes = processes or [maker(product.id) for product in products if not product.purchase]
    return replace(bench.paper_plant(products, processes, 10), **fields)


def test_a_lot_serves_the_demand_of_its_last_instant_and_then_expires():
    instance = plant([Product("A", initial_stock=5, stock_value=7, shelf_life=20, demand={2: 3})])
    evaluation = apiplan.evaluate(instance, Plan())
    assert evaluation.feasible
    assert (evaluation.stock[0, :3].tolist(), evaluation.expired[0, :3].tolist()) == ([5, 0, 0], [0, 2, 0])
    assert evaluation.costs.stock_change == 35


def test_stock_in_qc_takes_room():
    instance = plant([Product("A", qc_time=30, max_stock=2)])
    (violation,) = apiplan.evaluate(instance, Plan([Campaign("make A", 0, 3)])).violations
    assert (violation.rule, violation.product, violation.time, violation.amount) == (Rule.STORAGE, "A", 3, 1)


def test_families_are_grouped():
    products = [
        Product(name, demand={10: 2}, holding_cost=hold) for name, hold in zip("ABCD", (1, 2, 3, 4), strict=True)
    ]
    processes = [maker(name, family=family, setup_cost=5) for name, family in zip("ABCD", "xyxy", strict=True)]
    rows = [Changeover("x", "y", time=3, cost=100), Changeover("y", "x", time=3, cost=500)]
    result = apiplan.solve(plant(products, processes, changeovers=rows), **BRIEF)
    assert [campaign.process[-1] for campaign in result.plan.campaigns] == list("ACBD")
    assert (result.feasible, result.evaluation.costs.changeover) == (True, 100)


@pytest.mark.parametrize(("limit", "campaigns"), [({}, 1), ({"shelf_life": 25}, 3), ({"max_stock": 4}, 2)])
def test_limits_split_a_campaign(limit, campaigns):
    product = Product("A", stock_value=1, demand={2: 4, 5: 4, 8: 4}, **limit)
    result = apiplan.solve(plant([product], [maker("A", setup_cost=1_000, batch_cost=500)]), **BRIEF)
    assert (result.feasible, len(result.plan.campaigns), result.evaluation.expired.sum()) == (True, campaigns, 0)


def test_what_expires_of_a_smallest_order_is_bought_again():
    raw = Product("R", purchase=Purchase(1, min_quantity=10), shelf_life=15)
    products = [raw, Product("A", stock_value=1, demand={2: 4, 8: 4}, shelf_life=15)]
    result = apiplan.solve(plant(products, [maker("A", inputs={"R": 1})]), **BRIEF)
    assert result.feasible
    assert [order.quantity for order in result.plan.orders] == [10, 10]


def test_the_bound_allows_for_expiry_that_saves_holding_cost():
    instance = plant([Product("A", initial_stock=10, stock_value=0, holding_cost=5, shelf_life=10)])
    assert apiplan.lower_bound(instance) <= apiplan.evaluate(instance, Plan()).total_cost == 50


def test_the_exact_model_refuses_the_rules_that_it_does_not_know(tmp_path):
    instance = plant([Product("A", demand={2: 1}, shelf_life=10, max_stock=5)])
    with pytest.raises(InputError, match="cannot plan with storage limits or shelf lives"):
        apiplan.solve(instance, method="exact")
    with pytest.raises(InputError, match="cannot plan with changeovers"):
        apiplan.export_model(plant([Product("A")], changeovers=[Changeover("make A", "make A")]), tmp_path / "m.lp")


def test_a_replan_leaves_time_to_change_over_from_the_past():
    instance = plant([Product("A", demand={1: 9}), Product("B")], changeovers=[Changeover("make A", "make B", time=8)])
    events = [DemandChanged("B", 2, 4)]
    result = apiplan.replan(instance, Plan([Campaign("make A", 0, 9)]), Disruption(10, events), **BRIEF)
    assert {violation.rule for violation in result.evaluation.violations} == {Rule.BACKLOG}
    assert result.plan.campaigns[1].start == 17
    assert CauseKind.CHANGEOVER in {cause.kind for cause in result.deficits[0].causes}


def test_an_overflow_that_no_plan_avoids_leaves_demand_served():
    products = [Product("A", demand={5: 5}, stock_value=0), Product("B", max_stock=1, adjustments={5: 3})]
    result = apiplan.solve(plant(products), **BRIEF)
    assert [(v.rule, v.amount) for v in result.evaluation.violations] == [(Rule.STORAGE, 2)]


def test_a_replan_knows_the_age_of_the_stock():
    instance = plant([Product("A", stock_value=0, holding_cost=0.01, shelf_life=45, demand={5: 5})])
    events = [DemandChanged("A", 5, 0), DemandChanged("A", 7, 5)]
    result = apiplan.replan(instance, Plan([Campaign("make A", 10, 5)]), Disruption(30, events), **BRIEF)
    assert (result.feasible, len(result.plan.campaigns), result.evaluation.expired.sum()) == (True, 2, 5)


def test_a_count_does_not_write_off_what_has_expired():
    instance = plant([Product("A", stock_value=1, initial_stock=5, shelf_life=10)])
    result = apiplan.replan(instance, Plan(), Disruption(30, [StockCounted("A", 0)]), **BRIEF)
    assert result.instance.products[0].adjustments == ()


def test_a_delayed_campaign_needs_no_changeover_to_itself():
    instance = plant([Product("A", demand={2: 6})], changeovers=[Changeover("make A", "make A", time=20, cost=9)])
    plan = Plan([Campaign("make A", 0, 6, id="c")])
    result = apiplan.replan(instance, plan, Disruption(3.5, [CampaignDelayed("c", 2)]), **BRIEF)
    assert (result.feasible, result.evaluation.costs.changeover) == (True, 0)


def test_a_pin_without_time_to_change_over_is_named():
    instance = plant([Product("A"), Product("B")], changeovers=[Changeover("make A", "make B", time=8)])
    plan = Plan([Campaign(f"make {name}", start, 1, id=name, pin_start=True) for name, start in (("A", 0), ("B", 2))])
    with pytest.raises(InputError, match='no time for the changeover between it and the pinned campaign "A"'):
        apiplan.improve(instance, plan, **BRIEF)


LATE_OUTAGE = [Shutdown(30, 100)]
TARGET = SafetyStock(levels={1: 9}, tiers=[Tier(1, penalty=5)])


@pytest.mark.parametrize(
    ("product", "process", "shutdowns", "kind"),
    [
        (Product("A", demand={8: 5}, shelf_life=20), {}, LATE_OUTAGE, CauseKind.SHELF_LIFE),
        (Product("A", demand={8: 5}, max_stock=3), {}, LATE_OUTAGE, CauseKind.STORAGE),
        (Product("A", demand={1: 1}, safety_stock=TARGET, max_stock=3), {}, [], CauseKind.STORAGE),
        (Product("A", demand={3: 5}), {"valid_from": 50}, [], CauseKind.VALIDITY),
    ],
)
def test_the_rule_that_is_the_cause_is_ranked_first(product, process, shutdowns, kind):
    result = apiplan.solve(plant([product], [maker("A", **process)], shutdowns=shutdowns), **BRIEF)
    assert result.deficits[0].causes[0].kind is kind


def test_the_server_plans_with_all_rules_as_the_library_does(server):
    instance = Instance.read(Path(__file__).parents[1] / "release" / "format-1" / "instance.json")
    with Client(server.address) as client:
        remote = client.solve(instance, work_limit=3_000, threads=1)
    assert remote.evaluation == apiplan.solve(instance, work_limit=3_000, threads=1).evaluation
    assert remote.evaluation.costs.changeover > 0
