"""The search plans for the rules of a real plant."""

from itertools import pairwise

import pytest

import apiplan
from apiplan._solve.search import mix
from apiplan._solve.search.snapshots import records_of
from benchmarks import catalog
from benchmarks.plants import shift_plant
from tests.real_plant.samples import CASES
from tests.support.bench import maker, paper_plant
from tests.support.search import annealing_of, profile_of


def cost_of(instance, plan):
    evaluation = apiplan.evaluate(instance, plan)
    assert evaluation.feasible, evaluation.violations
    return evaluation.total_cost


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_each_case_gets_its_best_cost(path):
    instance = apiplan.Instance.read(path)
    best = cost_of(instance, apiplan.Plan.read(path.with_suffix(".plan.json")))
    assert cost_of(instance, apiplan.solve(instance, work_limit=20_000, threads=1).plan) == pytest.approx(best)


@pytest.mark.parametrize("seed", range(20))
def test_a_plant_that_mixes_all_rules_is_planned_as_well_as_its_planted_plan(seed):
    instance, planted = shift_plant(seed)
    plan = apiplan.solve(instance, work_limit=20_000, threads=1).plan
    assert cost_of(instance, plan) <= cost_of(instance, planted) + 1e-6


@pytest.mark.parametrize("name", ["cmo-small", "cmo-overloaded", "cmo-large", "contract-2"])
def test_a_whole_plant_is_planned_cheaper_than_its_witness(name):
    instance = catalog.load(name)
    plan = apiplan.solve(instance, work_limit=10_000, threads=1).plan
    assert cost_of(instance, plan) < cost_of(instance, catalog.witness(name))


@pytest.mark.parametrize("form", ["+resources", "+firm-orders", "+pauses"])
def test_a_plant_costs_the_same_however_it_is_stated(form):
    instances = catalog.load("ti-hs-1111"), catalog.load("ti-hs-1111" + form)
    plain, restated = (cost_of(each, apiplan.solve(each, work_limit=60_000, threads=1).plan) for each in instances)
    assert restated == pytest.approx(plain, rel=0.005)


def test_each_further_batch_for_firm_orders_lowers_the_fault():
    """What is left after the last order that is shipped must not count for each one that is not."""
    orders = [apiplan.SalesOrder(str(number), "A", 10, due=90, latest=90) for number in range(5)]
    process = apiplan.Process("make", units=["R"], batch_time=1, outputs={"A": 3})
    instance = apiplan.Instance(
        apiplan.Horizon(1, 100), units=["R"], products=[apiplan.Product("A")], processes=[process], sales_orders=orders
    )
    annealing = annealing_of(profile_of(instance))
    faults = [annealing.load(records_of([(0, 0.0, batches, 0)])).fault for batches in range(1, 18)]
    assert all(more < fewer for fewer, more in pairwise(faults))
    assert faults[-1] == 0


def test_a_train_hands_over_in_working_time_although_a_stage_holds_a_crew_to_itself():
    """That crew is a made-up unit without a calendar, and the stage's only other unit is from a pool."""
    days = apiplan.Calendar("days", cycle=24, open=[(0, 4)])
    instance = apiplan.Instance(
        apiplan.Horizon(1, 240),
        calendars=[days],
        units=[apiplan.Unit(name, calendar="days") for name in ("R1", "R2", "F")],
        resources=[apiplan.Resource("chemist", 1)],
        products=[apiplan.Product("wet", zero_wait=True), apiplan.Product("A", demand={1: 2})],
        processes=[
            apiplan.Process("react", unit_pools=[["R1", "R2"]], batch_time=1, outputs={"wet": 1}, needs={"chemist": 1}),
            apiplan.Process("filter", units=["F"], setup_time=9, batch_time=1, inputs={"wet": 1}, outputs={"A": 1}),
        ],
    )
    result = apiplan.solve(instance, work_limit=200, threads=1)
    assert result.feasible
    assert apiplan.improve(instance, result.plan, work_limit=200, threads=1).cost <= result.cost


@pytest.mark.parametrize("name", ["contract-0", "contract-19"])
def test_firm_orders_get_a_feasible_plan_although_other_sales_would_fill_the_plant(name):
    assert apiplan.solve(catalog.load(name), work_limit=10_000, threads=1).feasible


def test_the_move_that_covers_a_shortfall_covers_an_overdue_sales_order(monkeypatch):
    monkeypatch.setattr(mix, "SHARES", {name: (name == "cover_shortfall", 0) for name in mix.SHARES})
    order = apiplan.SalesOrder(id="SO", product="P", quantity=3, due=60, latest=70)
    annealing = annealing_of(profile_of(paper_plant([apiplan.Product(id="P")], [maker("P")], sales_orders=[order])))
    assert annealing.load(records_of(())).fault
    assert not annealing.seek(annealing.progress_over(300)).fault
