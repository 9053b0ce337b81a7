"""Campaign limits, the size limit, and what may be claimed under them."""

from collections import Counter
from dataclasses import replace

import pytest

import apiplan
from apiplan import Campaign, Horizon, InputError, Instance, Plan, Process, Product, Shutdown
from apiplan._plant.cache import plant_of
from apiplan._solve.milp.exact import ExactRun, campaign_limits, check_instance, check_size
from apiplan._solve.milp.program import Program
from apiplan._solve.milp.solver import Status
from tests.milp.tiny_cases import exact


def lots(setup_cost=1, **process):
    """One batch is due in each of three periods, and 8 campaigns fit. Holding a batch for a period costs 50."""
    product = Product("A", demand={1: 5, 2: 5, 3: 5}, holding_cost=10, stock_value=0)
    terms = {"setup_time": 2.5, "batch_time": 1, "setup_cost": setup_cost, "max_batches": 3} | process
    make = Process("make", units=["U"], outputs={"A": 5}, **terms)
    return Instance(Horizon(3, 10), units=["U"], products=[product], processes=[make])


JUST_IN_TIME = Plan([Campaign("make", start, 1) for start in (6.5, 16.5, 26.5)])


@pytest.mark.parametrize(
    ("max_campaigns", "plan", "limit"),
    [
        (None, JUST_IN_TIME, 4),
        (None, Plan(), 1),
        (None, None, 2),
        ({}, JUST_IN_TIME, 4),
        (2, JUST_IN_TIME, 2),
        ({"make": 0}, None, 0),
        (10**30, None, 8),
    ],
)
def test_limits(max_campaigns, plan, limit):
    assert campaign_limits(plant_of(lots()), max_campaigns, plan) == {"make": limit}


def test_shutdowns_and_lack_of_material_lower_the_limits():
    shut = replace(lots(), shutdowns=[Shutdown(3, 20)])
    assert campaign_limits(plant_of(shut), 99, None) == {"make": 2}
    products = [*shut.products, Product("B", initial_stock=7)]
    scarce = replace(lots(), products=products, processes=[replace(shut.processes[0], inputs={"B": 2})])
    assert campaign_limits(plant_of(scarce), 99, None) == {"make": 3}


@pytest.mark.parametrize("bad", [0, -1, 2.5, True, "3", [3], {"mkae": 1}, {"make": -1}, {"make": None}, {1: 1}])
def test_bad_limits_are_refused(bad):
    with pytest.raises(ValueError, match="max_campaigns"):
        campaign_limits(plant_of(lots()), bad, None)


def test_a_limit_that_cuts_off_plans_is_named_and_gives_no_bound(solver):
    bounds = []
    run = exact(lots(), solver, 2, bounded=bounds.append)
    assert (run.status, run.limiting, bounds) == (Status.OPTIMAL, ("make",), [])
    assert run.objective > apiplan.evaluate(lots(), JUST_IN_TIME).total_cost
    assert str(run.report) == 'optimal among plans with at most 2 campaigns of "make"'


@pytest.mark.parametrize(("setup_cost", "limit"), [(1, 8), (1000, 1)], ids=["no more fit", "more cost more"])
def test_a_limit_that_cannot_matter_leaves_a_full_proof(solver, setup_cost, limit):
    bounds = []
    run = exact(lots(setup_cost), solver, limit, bounded=bounds.append)
    assert (run.limiting, run.report.solved, run.report.message) == ((), True, "optimal among all plans")
    assert bounds == sorted(set(bounds))
    assert bounds[-1] == pytest.approx(run.objective)


def test_infeasible_within_the_limits_is_not_infeasible(solver):
    run = exact(lots(max_batches=1), solver, 2)
    assert (run.status, run.limiting) == (Status.INFEASIBLE, ("make",))
    assert run.report.message == 'no plan with at most 2 campaigns of "make" is feasible'


def test_infeasible_whatever_the_limits(solver):
    bounds = []
    run = exact(lots(batch_time=9), solver, 2, bounded=bounds.append)
    assert (run.status, run.limiting, run.report.message, bounds) == (Status.INFEASIBLE, (), "no plan is feasible", [])


def test_a_better_start_outside_the_limits_is_not_called_optimal_among_them(solver):
    found = []
    run = exact(lots(), solver, 1, start=JUST_IN_TIME, found=found.append)
    assert (run.report.message, found) == ('no plan with at most 1 campaign of "make" is cheaper', [])


def test_a_feasible_start_outside_the_limits_rules_out_infeasible(solver):
    run = exact(lots(max_batches=1), solver, 2, start=JUST_IN_TIME)
    assert (run.status, run.limiting, run.bound) == (Status.OPTIMAL, (), pytest.approx(18))


@pytest.mark.parametrize(
    ("limits", "limiting", "words"),
    [
        ((3, 3, 3, 3), "abcd", "3 campaigns of each process"),
        ((3, 3, 1, 3), "ab", "3 campaigns of each process"),
        ((1, 2, 5, 5), "ab", '1 campaign of "a" and 2 campaigns of "b"'),
        ((2, 2, 3, 4), "abcd", "2 to 4 campaigns of each of 4 processes"),
    ],
)
def test_limits_in_words(limits, limiting, words):
    run = ExactRun(status=Status.OPTIMAL, limits=dict(zip("abcd", limits, strict=True)), limiting=tuple(limiting))
    assert run.report.message == f"optimal among plans with at most {words}"
    open_run = replace(run, status=Status.UNKNOWN, bound=1234.5)
    assert str(open_run.report).endswith(f"before a proof; no plan with at most {words} costs less than 1,234.50")


@pytest.mark.parametrize("name", ["ti-1", "ti-2a", "ti-2b"])
def test_the_industrial_plants_are_refused_before_anything_is_built(name, monkeypatch):
    monkeypatch.delattr(Program, "variable")
    plant = plant_of(apiplan.example(name))
    with pytest.raises(InputError, match=r"too large for the exact model: \d+ processes, and the limit is 40"):
        check_instance(plant)
    with pytest.raises(InputError, match="too large"):
        check_size(plant, dict.fromkeys(plant.tables.process_index, 1))


def test_too_many_campaigns_or_batches_are_refused():
    with pytest.raises(InputError, match="possible campaigns, and the limit is 150"):
        check_instance(plant_of(apiplan.example("ti-hs-1111")), 20)
    with pytest.raises(InputError, match="variables, and the limit is 100,000; set max_batches"):
        check_instance(plant_of(lots(batch_time=1e-4, max_batches=None)))


def test_the_default_gives_up_its_margin_before_it_is_too_large():
    plant = plant_of(apiplan.example("ti-hs-1111"))
    plan = Plan([Campaign(process, 0, 1) for process in plant.tables.process_index for _ in range(16)])
    assert campaign_limits(plant, None, plan) == Counter(campaign.process for campaign in plan.campaigns)


def test_ti_hs_is_within_the_size_limit():
    plants = [plant_of(apiplan.example(name)) for name in apiplan.example_names() if name.startswith("ti-hs")]
    limits = [campaign_limits(plant, 8, None) for plant in plants]
    for plant, limit in zip(plants, limits, strict=True):
        check_size(plant, limit)
    assert [set(limit.values()) for limit in limits] == [{8}] * 36
