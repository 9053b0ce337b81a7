import pytest

from apiplan import Backlog, Process, Product, Purchase, Rule, SafetyStock, Shutdown, Tier
from tests.support.bench import Bench, maker, paper_plan, paper_plant
from tests.support.random_cases import random_instance


def product(name, **fields):
    return Product(name, **{"stock_value": 0, "holding_cost": 1} | fields)


def test_a_chain_is_planned_as_late_as_qc_and_a_shutdown_allow():
    products = [
        Product("raw", purchase=Purchase(price=1, lead_periods=1, min_quantity=5)),
        product("I", qc_time=5),
        product("A", demand={10: 2}),
    ]
    processes = [maker("I", inputs={"raw": 2}), maker("A", inputs={"I": 1})]
    bench = Bench(paper_plant(products, processes, shutdowns=[Shutdown(start=85, end=95)]))
    assert bench.complete() is None
    assert bench.campaigns == [("I", 45, 2), ("A", 65, 2)]
    assert [(order.period, order.quantity) for order in bench.plan.orders] == [(4, 5)]


@pytest.mark.parametrize(
    ("setup_cost", "expected"), [(10_000, [("A", 10, 2)]), (0.001, [("A", 10, 1), ("A", 90, 1)])], ids=["Add", "Gen"]
)
def test_a_later_need_extends_a_campaign_or_gets_its_own(setup_cost, expected):
    instance = paper_plant([product("A", demand={2: 1, 10: 1})], [maker("A", setup_cost=setup_cost)])
    bench = Bench(instance, paper_plan(("A", 10, 1)))
    assert bench.complete() is None
    assert bench.campaigns == expected


def test_the_zero_wait_partner_whose_unit_is_free_is_chosen():
    products = [Product("hot", zero_wait=True), product("A", demand={4: 2})]
    processes = [
        Process(f"on {unit}", units=[unit], setup_time=3, batch_time=10, outputs={"hot": 1}) for unit in ("V", "W")
    ] + [maker("A", inputs={"hot": 1})]
    bench = Bench(paper_plant(products, processes, shutdowns=[Shutdown(start=0, end=50, units=["V"])]))
    assert bench.complete() is None
    assert bench.campaigns == [("on W", 7, 2), ("A", 20, 2)]


def crowded(periods, a_demand, *campaigns):
    """B needs the unit for 30 in one piece, by the end of the horizon."""
    products = [product("A", demand=a_demand), product("B", demand={periods: 1}), product("C")]
    processes = [maker("A", setup_time=10), maker("B", setup_time=20), maker("C")]
    bench = Bench(paper_plant(products, processes, periods), paper_plan(*campaigns))
    assert bench.complete() is None
    return bench.campaigns


def test_a_campaign_is_pushed_earlier_to_make_room():
    assert crowded(5, {3: 1}, ("A", 10, 1)) == [("A", 0, 1), ("B", 20, 1)]


def test_neighbours_are_merged_to_make_room():
    assert crowded(6, {4: 2}, ("A", 0, 1), ("A", 20, 1)) == [("A", 0, 2), ("B", 30, 1)]


def test_campaigns_are_merged_across_a_third_to_make_room():
    campaigns = crowded(7, {5: 2}, ("A", 0, 1), ("C", 20, 1), ("A", 30, 1))
    assert campaigns == [("A", 0, 2), ("C", 30, 1), ("B", 40, 1)]


def test_the_later_campaign_stays_where_the_third_cannot_be_later():
    products = [product("A", demand={5: 2}), product("B", demand={7: 1}), product("C", demand={3: 1})]
    processes = [maker("A", setup_time=10), maker("B", setup_time=20), maker("C")]
    bench = Bench(paper_plant(products, processes, 7), paper_plan(("A", 0, 1), ("C", 20, 1), ("A", 30, 1)))
    assert bench.complete() is None
    assert bench.campaigns == [("C", 0, 1), ("A", 10, 2), ("B", 40, 1)]


@pytest.mark.parametrize(("between", "merged"), [(8, True), (9, False)])
def test_campaigns_more_than_four_shortest_campaigns_apart_are_not_merged(between, merged):
    """Only the set-up that a merge saves leaves time for B."""
    products = [product("A"), product("B", demand={between + 6: 1}), product("C")]
    processes = [maker("A", setup_time=10), maker("B", setup_time=20), maker("C")]
    plan = paper_plan(("A", 0, 1), ("C", 20, between), ("A", 20 + 10 * between, 1))
    bench = Bench(paper_plant(products, processes, between + 6), plan)
    assert (bench.complete() is None) == merged


def first_served(seed, qc_time, haste):
    """A and B are due together, and there is work for only one of them."""
    products = [product("A", demand={10: 1}), product("B", demand={10: 1}, qc_time=qc_time)]
    bench = Bench(paper_plant(products, [maker("A"), maker("B")]), seed=seed, work_limit=2)
    bench.scheduler.complete([0, 0], haste, 1.0)
    return "".join(name for name, _, _ in bench.campaigns)


@pytest.mark.parametrize(
    ("qc_time", "haste", "expected"), [(0, [0, 0], {"A", "B"}), (5, [0, 0], {"B"}), (5, [10, 0], {"A"})]
)
def test_the_product_whose_production_must_end_first_most_likely_goes_first(qc_time, haste, expected):
    assert {first_served(seed, qc_time, haste) for seed in range(20)} == expected


@pytest.mark.parametrize("seed", range(5))
def test_a_new_chain_is_tried_after_all_tries_went_into_extending_the_old_one(seed):
    """Set-ups are dear, so each stage would rather extend its early campaign, but raw material comes too late."""
    stages = [f"S{index}" for index in range(8)]
    products = [Product("raw", initial_stock=1, purchase=Purchase(price=1, lead_periods=30))]
    products += [product(name) for name in stages[:-1]] + [product(stages[-1], demand={30: 1, 50: 1})]
    processes = [
        maker(name, units=[name], inputs={source: 1}, setup_cost=1e6)
        for source, name in zip(["raw", *stages], stages, strict=False)
    ]
    early = paper_plan(*[(name, 200 + 10 * index, 1) for index, name in enumerate(stages)])
    bench = Bench(paper_plant(products, processes, periods=50), early, seed=seed)
    assert bench.complete(level=0) is None
    assert bench.evaluation.feasible


def test_safety_stock_that_cannot_be_there_yet_is_given_up_for_those_periods_alone():
    safety_stock = SafetyStock(levels={1: 1}, tiers=[Tier(up_to=1, penalty=50)])
    bench = Bench(paper_plant([product("A", safety_stock=safety_stock)], [maker("A", setup_time=15)]))
    assert bench.complete() is None
    assert bench.campaigns == [("A", 5, 1)]
    assert bench.evaluation.costs.safety_stock == 2 * 50


@pytest.mark.parametrize(("level", "start"), [(0, 40), (-1, 60)])
def test_a_negative_level_uses_the_allowed_backlog(level, start):
    bench = Bench(paper_plant([product("A", demand={5: 1}, backlog=Backlog(max_periods=2))], [maker("A")]))
    assert bench.complete(level) is None
    assert bench.campaigns == [("A", start, 1)]


def test_demand_that_cannot_be_met_is_named_and_served_as_soon_as_possible():
    bench = Bench(paper_plant([product("B"), product("A", demand={1: 1})], [maker("A", setup_time=15)]))
    assert bench.complete() == 1
    assert bench.campaigns == [("A", 5, 1)]


def test_no_attempt_breaks_a_physical_rule():
    successes = 0
    for seed in range(300):
        bench = Bench(random_instance(seed), seed=seed)
        bench.complete(level=(-1, 0, 0.5, 1)[seed % 4])
        assert {violation.rule for violation in bench.evaluation.violations} <= {Rule.BACKLOG}, seed
        assert bench.evaluation.feasible == (bench.schedule.score()[0] == 0), seed
        successes += bench.evaluation.feasible
    assert successes >= 150
