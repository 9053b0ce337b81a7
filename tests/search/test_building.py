"""First plans, before any annealing."""

from apiplan import Product, Purchase, SafetyStock, Tier
from apiplan._plant.plant import Plant
from apiplan._plant.workload import FEW_BATCHES, Workload
from benchmarks.plants import realistic_plant
from tests.support.bench import maker, paper_plant
from tests.support.search import first_plans_of, judged, profile_of


def built(products, processes):
    profile = profile_of(paper_plant(products, processes, periods=20, interest_rate=0.1))
    jobs = first_plans_of(profile)[1].build(0).jobs
    assert judged(profile, jobs).feasible
    return jobs


def test_further_plans_win_back_what_the_first_gives_up():
    annealing, first_plans = first_plans_of(profile_of(realistic_plant(102)[0]))
    one = first_plans.build(0)
    annealing.calibrate(one)
    assert first_plans.build_best(lambda: 0).cost < 0.95 * one.cost


def test_a_safety_stock_that_fills_the_store_is_made_only_as_demand_makes_room():
    safety = SafetyStock(levels=[(1, 6)], tiers=[Tier(1, penalty=100)])
    product = Product(
        "A", initial_stock=6, max_stock=6, qc_time=10, demand=dict.fromkeys(range(1, 21), 1), safety_stock=safety
    )
    jobs = built([product], [maker("A", batch_time=1, setup_cost=1, min_batches=2)])
    assert sum(batches for _, _, batches, _ in jobs) >= 14


def test_no_maker_outgrows_the_store_of_an_intermediate():
    products = [Product("I", max_stock=4), Product("A", demand={20: 15})]
    jobs = built(products, [maker("I", batch_time=1, setup_cost=100), maker("A", batch_time=1, inputs={"I": 1})])
    assert max(batches for _, _, batches, _ in jobs) <= 5  # the user draws as the fifth batch ends


def test_a_later_need_for_a_by_product_gets_a_maker_of_its_own():
    products = [Product("main"), Product("side", stock_value=0), Product("A", holding_cost=1, demand={2: 2, 19: 2})]
    processes = [
        maker("main", batch_time=2, outputs={"main": 1, "side": 1}),
        maker("A", batch_time=1, inputs={"side": 1}, batch_cost=1),
    ]
    assert [batches for _, _, batches, _ in built(products, processes)] == [2, 2, 2, 2]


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
