from dataclasses import asdict, replace
from functools import cache

import pytest

from apiplan import Campaign, Horizon, Instance, Plan, Process, Product, Shutdown, evaluate, solve
from benchmarks import catalog
from benchmarks.plants import realistic_plant
from benchmarks.plants.pauses import paused_plan, with_pauses
from benchmarks.plants.restatements import (
    units_as_resources,
    with_firm_orders,
    with_resources,
    with_shipments,
    without_backlog,
)


@cache
def planned(name):
    if name == "realistic":
        return realistic_plant(1, 4, 24)
    instance = catalog.load(name)
    return instance, solve(instance, work_limit=5_000, threads=1, seed=0).plan


def costs(instance, plan):
    evaluation = evaluate(instance, plan)
    assert evaluation.violations == ()
    return asdict(evaluation.costs)


def rules(instance, plan):
    return {violation.rule.value for violation in evaluate(instance, plan).violations}


plants = pytest.mark.parametrize("name", ["ti-hs-1111", "ti-2a", "realistic"])


@plants
def test_a_plan_costs_the_same_with_units_as_resources(name):
    instance, plan = planned(name)
    restated = units_as_resources(instance)
    assert not restated.units
    assert costs(restated, plan) == pytest.approx(costs(instance, plan))


@pytest.mark.parametrize(("starts", "broken"), [((0, 8), False), ((0, 1), True), ((0, 6), True), ((0, 1.5), True)])
def test_resources_keep_campaigns_apart_and_out_of_shutdowns(starts, broken):
    instance = Instance(
        Horizon(1, 20),
        units=["U"],
        shutdowns=[Shutdown(3, 8), Shutdown(4, 5, ["U"])],
        products=[Product("P")],
        processes=[Process(name, units=["U"], batch_time=2, outputs={"P": 1}) for name in "ab"],
    )
    plan = Plan([Campaign(name, start, 1) for name, start in zip("ab", starts, strict=True)])
    assert rules(units_as_resources(instance), plan) == ({"resource"} if broken else set())


@pytest.mark.parametrize("name", ["ti-hs-1111", "realistic"])
def test_a_plan_costs_the_same_with_firm_orders(name):
    instance, plan = planned(name)
    restated = with_firm_orders(instance)
    assert not any(product.demand for product in restated.products)
    assert costs(restated, with_shipments(restated, plan)) == pytest.approx(costs(without_backlog(instance), plan))
    assert all(order.latest == order.due and order.lost_cost is None for order in restated.sales_orders)


@plants
def test_pauses_change_only_interest_and_holding_and_those_little(name):
    instance, plan = planned(name)
    plain, paused = costs(instance, plan), costs(with_pauses(instance), paused_plan(instance, plan))
    assert sum(paused.values()) == pytest.approx(sum(plain.values()), rel=0.002)
    assert paused | {"capital": 0, "holding": 0} == pytest.approx(plain | {"capital": 0, "holding": 0})


def project(**crane):
    """Two tasks borrow the crane. Paint comes back only in part."""
    tasks = [
        Process(name, batch_time=3, inputs={"crane": 2, "paint": 2}, outputs={"done": 1, "crane": 2, "paint": 1})
        for name in "ab"
    ]
    products = [
        Product("crane", initial_stock=3, stock_value=0, **crane),
        Product("paint", initial_stock=9, stock_value=1),
        Product("done", stock_value=0, holding_cost=1),
    ]
    return Instance(Horizon(1, 10), products=products, processes=tasks)


def test_a_borrowed_product_becomes_a_resource():
    instance, restated = project(), with_resources(project())
    assert [(row.id, row.capacity) for row in restated.resources] == [("crane", 3)]
    assert [product.id for product in restated.products] == ["paint", "done"]
    in_turn, at_once = (Plan([Campaign("a", 0, 1), Campaign("b", start, 1)]) for start in (3, 2))
    assert costs(restated, in_turn) == pytest.approx(costs(instance, in_turn))
    assert (rules(instance, at_once), rules(restated, at_once)) == ({"material"}, {"resource"})


@pytest.mark.parametrize("terms", [{"qc_time": 1}, {"holding_cost": 1}, {"demand": {1: 1}}, {"shelf_life": 5}])
def test_a_product_with_terms_of_its_own_stays_a_product(terms):
    assert with_resources(project(**terms)) == project(**terms)


def test_suffixes_apply_to_names_and_files(tmp_path):
    project().write(tmp_path / "project.json")
    assert catalog.load(f"{tmp_path / 'project.json'}+with-resources") == with_resources(project())
    plain = catalog.load("ti-hs-1111")
    assert catalog.load("ti-hs-1111+firm-orders+pauses") == with_pauses(with_firm_orders(plain))


@pytest.mark.parametrize("restate", [units_as_resources, with_pauses])
def test_a_plant_with_calendars_is_refused(restate):
    with pytest.raises(ValueError, match="calendars"):
        restate(replace(catalog.load("cmo-small"), changeovers=()))
