"""The packer's faults against the twin's rules, and its search on plants with a planted plan."""

from dataclasses import replace

import pytest

from apiplan import Adjustment, Backlog, Changeover, Product, Shutdown
from apiplan._solve.budget import Budget
from apiplan._solve.jobs import jobs_of
from apiplan._solve.search.packing import Packer
from apiplan._solve.search.snapshots import records_of
from benchmarks.plants import rescaled, tight_plant
from tests.support.bench import maker, paper_plan, paper_plant
from tests.support.random_cases import random_instance
from tests.support.rules import ruled_case, with_any_rules
from tests.support.search import judged, profile_of
from tests.support.twin import judge

SEEDS = [seed for seed in range(200) if seed % 10 != 9]


def packer_of(instance, plan=None, budget=None):
    profile = profile_of(instance, plan)
    return Packer(profile, budget or Budget(), 0, records_of(jobs_of(profile.plant, plan) if plan else ()))


def pack(packer, work):
    packer.run(work)
    return packer


def broken_by(instance, packer):
    return judged(profile_of(instance), packer.jobs).broken


def test_a_feasible_plan_has_no_fault():
    checked = 0
    for seed in SEEDS:
        instance, plan = ruled_case(seed)
        if judge(instance, plan).feasible:
            assert packer_of(instance, plan).fault == 0, seed
            checked += 1
    assert checked > 150


def test_a_plan_without_fault_is_feasible():
    packed = 0
    for seed in range(300):
        instance = with_any_rules(random_instance(seed), seed) if seed % 2 else random_instance(seed)
        packer = pack(packer_of(instance), 2_000)
        if not packer.fault:
            assert not broken_by(instance, packer), seed
            packed += bool(packer.jobs)
    assert packed > 100


def test_the_fault_after_moves_is_that_of_a_full_scoring():
    for seed in range(9, 400, 10):
        packer = packer_of(with_any_rules(random_instance(seed), seed))
        for _ in range(20):
            fault = pack(packer, 7).fault
            packer.score_all()
            assert packer.fault == pytest.approx(fault, rel=1e-9), seed
        assert fault > 0


DUE = Product("A", demand={2: 2})
TWO = [DUE, Product("B", demand={4: 1})]


@pytest.mark.parametrize(
    ("products", "more", "is_feasible"),
    [
        ([DUE], {}, True),
        ([replace(DUE, qc_time=0.001)], {}, False),
        ([replace(DUE, qc_time=10, backlog=Backlog(max_periods=1))], {}, True),
        ([replace(DUE, qc_time=10.001, backlog=Backlog(max_periods=1))], {}, False),
        ([replace(DUE, adjustments=[Adjustment(35, -1)])], {}, False),
        ([replace(DUE, adjustments=[Adjustment(35, -1), Adjustment(40, 1)])], {}, True),
        ([replace(DUE, max_stock=1)], {}, True),
        ([replace(DUE, max_stock=0.999)], {}, False),
        ([replace(DUE, shelf_life=10)], {}, True),
        ([replace(DUE, shelf_life=9.999)], {}, False),
        ([DUE], {"shutdowns": [Shutdown(20, 30)]}, True),
        ([DUE], {"shutdowns": [Shutdown(19.999, 30)]}, False),
        (TWO, {"changeovers": [Changeover("make A", "make B", time=10)]}, True),
        (TWO, {"changeovers": [Changeover("make A", "make B", time=10.001)]}, False),
        (TWO, {"changeovers": [Changeover("make A", "make B", time=10)], "shutdowns": [Shutdown(20, 30)]}, True),
    ],
)
def test_each_rule_at_its_edge(products, more, is_feasible):
    instance = paper_plant(products, [maker(product.id) for product in products], **more)
    plan = paper_plan(*[("A", 0, 2), ("B", 30, 1)][: len(products)])
    assert judge(instance, plan).feasible == is_feasible
    assert (packer_of(instance, plan).fault == 0) == is_feasible


@pytest.mark.parametrize(("time", "quantity"), [(1, 1), (1 / 24, 1 / 1000), (60, 1000)])
def test_a_plant_without_slack_is_packed_from_nothing_in_any_units(time, quantity):
    instance = rescaled(tight_plant(7)[0], 1, time, quantity)
    packer = pack(packer_of(instance), 300_000)
    assert packer.fault == 0
    assert not broken_by(instance, packer)


def test_a_plan_that_would_outgrow_its_room_stays_within_it():
    instance = paper_plant([Product("A", demand={10: 1e6})], [maker("A", batch_time=1e-5)])
    packer = pack(packer_of(instance), 20_000)
    assert packer.fault > 0
    assert 500 < sum(batches for _, _, batches, _ in packer.jobs) < 1_100


def test_the_work_limit_ends_a_run():
    budget = Budget(50)
    packer = packer_of(random_instance(9), budget=budget)
    packer.run(10**15)
    assert packer.fault > 0
    assert 50 <= budget.work < 55
