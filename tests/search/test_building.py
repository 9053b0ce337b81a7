"""First plans on heavily loaded plants, and what the Scheduler learns from one to the next."""

import numpy as np

from apiplan import Product, Purchase
from apiplan._plant.plant import Plant
from apiplan._plant.workload import FEW_BATCHES, Workload
from apiplan._solve.annealing import building
from apiplan._solve.annealing.furnace import Furnace
from apiplan._solve.annealing.outlook import Outlook
from apiplan._solve.budget import Budget
from apiplan._solve.dissertation.construction.guide import LEAD_HASTE, Guide
from apiplan._solve.dissertation.worker import Worker
from benchmarks.plants import realistic_plant
from tests.support.bench import maker, paper_plant


class Uninterested:
    def may_accept(self, lateness, cost):
        return False


def builder_of(instance, seed=0):
    plant, budget = Plant(instance), Budget()
    workload = Workload(plant)
    outlook, worker = Outlook(plant, workload), Worker(0, plant, workload, budget, seed, Uninterested())
    return building.Builder(worker, Furnace(plant, outlook, budget, seed), outlook), worker


def guide_of_three(lead_times=(0, 0, 0)):
    instance = paper_plant([Product(name) for name in "ABC"], [maker(name) for name in "ABC"])
    return Guide(Plant(instance), np.array(lead_times), np.random.default_rng(0))


def test_further_plans_win_back_what_the_first_gives_up():
    instance, _ = realistic_plant(102)
    one = builder_of(instance)[0].first_plan(lambda share: False)
    turns = iter(range(100))
    several = builder_of(instance)[0].first_plan(lambda share: next(turns) < 10)
    assert several.fault <= one.fault
    assert several.cost < 0.85 * one.cost


def test_a_first_plan_without_trouble_is_the_only_one():
    instance, asked = paper_plant([Product("A", demand={5: 2})], [maker("A", setup_cost=1)]), []
    assert builder_of(instance)[0].first_plan(asked.append).fault == 0
    assert asked == []


def test_other_orders_keep_schedules_that_the_order_of_starts_ruins():
    builder, worker = builder_of(realistic_plant(10)[0])
    products, gains = worker.plant.product_count, []
    for _ in range(15):
        worker.schedule.load(())
        worker.scheduler.complete(np.ones(products), np.zeros(products), 0.2)
        gains.append(builder.derive(worker.schedule.snapshot()).cost / builder.derive_schedule().cost)
    assert max(gains) > 1.5


def test_a_product_is_not_blamed_for_a_service_cost_that_every_plan_has():
    guide = guide_of_three()
    guide.note_trouble([], np.array([100.0, 0, 0]))
    before = guide.haste.copy()
    guide.note_trouble([2], np.array([100.0, 5, 0]))
    assert (guide.haste > before).tolist() == [False, True, True]


def test_a_lead_time_is_that_of_the_longest_chain_by_its_quickest_processes():
    products = [Product("raw", purchase=Purchase(price=1)), Product("slow", qc_time=7), Product("quick"), Product("A")]
    processes = [
        maker("slow", inputs={"raw": 1}, setup_time=3, batch_time=2, min_batches=10),
        maker("quick", batch_time=1),
        maker("quick", id="the long way", batch_time=20),
        maker("A", inputs={"slow": 1, "quick": 1}, batch_time=4),
    ]
    lead_times = Workload(Plant(paper_plant(products, processes))).lead_times()
    assert lead_times.tolist() == [0, 3 + 10 * 2 + 7, FEW_BATCHES, 30 + 4 * FEW_BATCHES]


def test_long_chains_move_forward_after_the_first_plan_with_trouble_and_only_then():
    guide = guide_of_three(lead_times=(0, 10, 30))
    assert not guide.haste.any()
    for _ in range(2):
        guide.note_trouble([], np.zeros(3))
        assert guide.haste.tolist() == [0, 10 * LEAD_HASTE, 30 * LEAD_HASTE]


def test_safety_stock_is_given_up_from_the_second_failure_in_a_row_and_then_won_back():
    guide, levels = guide_of_three(), []
    for has_failed in (True, False, True, True, True, False, False):
        guide.note_outcome(has_failed)
        levels.append(guide.levels[0])
    assert levels == [1, 1, 1, 0.75, 0.5, 0.75, 1]
