from functools import cache

import pytest

from apiplan import Instance, Plan, evaluate
from benchmarks import catalog
from benchmarks.plants import contract_plant
from benchmarks.plants.__main__ import main

plant = cache(contract_plant)
SEEDS = range(2, 8)


@pytest.mark.parametrize(
    "arguments", [*((seed,) for seed in SEEDS), (0, 1, 9, 0.05), (1, 2, 9, 3), (2, 25, 12, 1), (3, 5, 36, 0.5)]
)
def test_the_witness_is_feasible(arguments):
    instance, witness = plant(*arguments)
    assert evaluate(instance, witness).violations == ()
    assert witness.campaigns


def test_the_plants_use_every_rule():
    instances = [plant(seed)[0] for seed in SEEDS]
    processes = [process for instance in instances for process in instance.processes]
    products = [product for instance in instances for product in instance.products]
    orders = [order for instance in instances for order in instance.sales_orders]
    assert {row.id for instance in instances for row in instance.calendars} == {"24/7", "24/5", "two shifts"}
    assert {len(pool.units) for process in processes for pool in process.unit_pools} == {2, 3, 4, 5, 6}
    assert {need.during for process in processes for need in process.needs} == {
        "campaign",
        "setup",
        "batches",
        "cleaning",
    }
    assert {p.cycle_time > p.batch_time for p in processes if p.cycle_time} == {True, False}
    assert {process.unbroken for process in processes} == {True, False}
    assert {order.lost_cost is None for order in orders} == {True, False}
    assert {not p.backlog or p.backlog.lost_cost is None for p in products if p.demand} == {True, False}
    for key in ("zero_wait", "qc_time", "shelf_life", "max_stock", "safety_stock", "initial_lots"):
        assert any(getattr(product, key) for product in products), key
    assert any(product.purchase and product.purchase.multiple for product in products)
    assert all(i.horizon.period_ends and i.changeovers and any(row.changes for row in i.resources) for i in instances)


def test_the_witness_gives_up_orders_only_under_a_heavy_load():
    slack, overloaded = (evaluate(*contract_plant(2, 6, 12, load)).costs for load in (0.3, 1.4))
    assert slack.lost_sales == 0
    assert overloaded.lost_sales > 0.2 * overloaded.total


def test_the_catalog_and_the_command_give_the_same_plant(tmp_path):
    files = tmp_path / "plant.json", tmp_path / "plan.json"
    main(["contract", "--seed", "2", "-o", str(files[0]), "--plan", str(files[1])])
    assert (Instance.read(files[0]), Plan.read(files[1])) == plant(2)
    assert (catalog.load("contract-2"), catalog.witness("contract-2")) == plant(2)


@pytest.mark.parametrize("size", [{"families": 0}, {"months": 8}, {"load": 0}, {"load": float("nan")}])
def test_impossible_sizes_are_refused(size):
    with pytest.raises(ValueError, match="a contract plant needs"):
        contract_plant(0, **size)
