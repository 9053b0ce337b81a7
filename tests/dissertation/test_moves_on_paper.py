"""Each answer was worked out by hand. A unit is held from the start of its batch until its demand is due."""

from apiplan import Backlog, Product, SafetyStock, Tier
from apiplan._solve.dissertation.improvement.add_production import add_production
from apiplan._solve.dissertation.improvement.delete_batches import delete_batches
from apiplan._solve.dissertation.improvement.merge_campaigns import merge_campaigns
from apiplan._solve.dissertation.improvement.retime_campaigns import retime_campaigns
from apiplan._solve.dissertation.improvement.shift_batches import shift_batches
from apiplan._solve.dissertation.improvement.swap_campaigns import swap_campaigns
from tests.support.bench import Bench, maker, paper_plan, paper_plant


def product(name, holding_cost=1, **fields):
    return Product(name, stock_value=0, holding_cost=holding_cost, **fields)


def test_swap_puts_the_product_that_is_dear_to_hold_last():
    products = [product("A", 1, demand={10: 1}), product("B", 10, demand={10: 1})]
    bench = Bench(paper_plant(products, [maker("A"), maker("B")]), paper_plan(("B", 80, 1), ("A", 90, 1)))
    assert bench.cost == 2 * 10 + 1 * 1
    assert swap_campaigns(bench.schedule)
    assert bench.campaigns == [("A", 80, 1), ("B", 90, 1)]
    assert bench.cost == 2 * 1 + 1 * 10


def test_swap_leaves_a_maker_before_its_user():
    products = [product("I", 10), product("A", 10, demand={10: 1})]
    instance = paper_plant(products, [maker("I"), maker("A", inputs={"I": 1})])
    bench = Bench(instance, paper_plan(("I", 80, 1), ("A", 90, 1)))
    assert not swap_campaigns(bench.schedule)
    assert bench.campaigns == [("I", 80, 1), ("A", 90, 1)]


def test_swap_passes_the_successors_on_all_units_at_once():
    products = [product("A", 10, demand={10: 1}), product("B", demand={10: 1}), product("C", demand={10: 2})]
    processes = [maker("A", units=["U", "V"]), maker("B"), maker("C", units=["V"])]
    instance = paper_plant(products, processes)
    bench = Bench(instance, paper_plan(("A", 70, 1), ("B", 80, 1), ("C", 80, 2)), work_limit=1)
    assert swap_campaigns(bench.schedule)
    assert bench.campaigns == [("C", 70, 2), ("B", 80, 1), ("A", 90, 1)]


def test_a_swap_that_costs_nothing_is_made_and_is_no_improvement():
    products = [product("A", demand={10: 1}), product("B", demand={10: 1})]
    bench = Bench(paper_plant(products, [maker("A"), maker("B")]), paper_plan(("A", 80, 1), ("B", 90, 1)))
    assert not swap_campaigns(bench.schedule)
    assert bench.campaigns == [("B", 80, 1), ("A", 90, 1)]


def test_a_swap_that_costs_nothing_opens_the_way_to_one_that_gains():
    """B must be ready by 90, so A can pass C only after it has passed B."""
    products = [product("A", 2, demand={10: 1}), product("B", 2, demand={9: 1}), product("C", demand={10: 1})]
    instance = paper_plant(products, [maker("A"), maker("B"), maker("C")])
    bench = Bench(instance, paper_plan(("A", 70, 1), ("B", 80, 1), ("C", 90, 1)))
    assert bench.cost == 6 + 2 + 1
    assert swap_campaigns(bench.schedule)
    assert bench.cost == 2 + 2 + 3


def two_demands(holding_cost):
    instance = paper_plant([product("A", holding_cost, demand={5: 1, 8: 1})], [maker("A", setup_cost=100)])
    return Bench(instance, paper_plan(("A", 40, 1), ("A", 70, 1)))


def test_merge_saves_a_setup():
    bench = two_demands(holding_cost=1)
    assert bench.cost == 200 + 1 + 1
    assert merge_campaigns(bench.schedule)
    assert bench.campaigns == [("A", 40, 2)]
    assert bench.cost == 100 + 1 + 3


def test_merge_declines_where_stock_costs_more_than_the_setup():
    bench = two_demands(holding_cost=100)  # merged: 100 + 100 + 300
    assert not merge_campaigns(bench.schedule)
    assert bench.cost == 200 + 100 + 100


def test_batches_shift_to_the_campaign_that_is_nearer_their_demand():
    instance = paper_plant([product("A", demand={3: 1, 9: 3})], [maker("A", setup_cost=100)])
    bench = Bench(instance, paper_plan(("A", 20, 3), ("A", 80, 1)))
    assert bench.cost == 200 + 1 + 6 + 5 + 1
    assert shift_batches(bench.schedule)
    assert bench.campaigns == [("A", 20, 1), ("A", 60, 3)]
    assert bench.cost == 200 + 1 + 3 + 2 + 1


def test_batches_shift_back_to_the_demand_that_is_late():
    late = product("A", demand={3: 1, 4: 2, 10: 1}, backlog=Backlog(max_periods=9, penalty=50))
    bench = Bench(paper_plant([late], [maker("A")]), paper_plan(("A", 10, 2), ("A", 80, 2)))
    assert shift_batches(bench.schedule)
    assert bench.campaigns == [("A", 10, 3), ("A", 90, 1)]


def test_surplus_batches_go_together_with_their_supply():
    products = [product("I", 0), product("A", 0, demand={10: 2})]
    instance = paper_plant(products, [maker("I", batch_cost=5), maker("A", batch_cost=5, inputs={"I": 1})])
    bench = Bench(instance, paper_plan(("I", 20, 4), ("A", 60, 4)))
    assert bench.cost == 8 * 5
    assert delete_batches(bench.schedule)
    assert bench.campaigns == [("I", 60, 2), ("A", 80, 2)]
    assert bench.cost == 4 * 5


def test_deleting_keeps_the_smallest_campaign():
    instance = paper_plant([product("A", 0, demand={10: 1})], [maker("A", batch_cost=5, min_batches=3)])
    bench = Bench(instance, paper_plan(("A", 50, 5)))
    assert delete_batches(bench.schedule)
    assert bench.campaigns == [("A", 70, 3)]


def test_extra_production_fills_the_safety_stock():
    safety_stock = SafetyStock(levels={10: 1}, tiers=[Tier(up_to=1, penalty=50)])
    products = [product("I", 0), product("A", safety_stock=safety_stock)]
    bench = Bench(paper_plant(products, [maker("I", batch_cost=2), maker("A", batch_cost=5, inputs={"I": 1})]))
    assert bench.cost == 50
    assert add_production(bench.scheduler)
    assert bench.campaigns == [("I", 80, 1), ("A", 90, 1)]
    assert bench.cost == 2 + 5 + 1


def test_extra_production_that_costs_more_than_the_penalty_is_left():
    late = product("A", demand={10: 1}, backlog=Backlog(max_periods=1, penalty=50))
    bench = Bench(paper_plant([late], [maker("A", setup_cost=60)]))
    assert not add_production(bench.scheduler)
    assert bench.cost == 50


def test_retiming_delays_a_maker_and_hurries_what_makes_stock_cheaper():
    products = [product("dear", 5, initial_stock=1), product("A", demand={10: 1}), product("B", demand={7: 1})]
    instance = paper_plant(products, [maker("A", inputs={"dear": 1}), maker("B")])
    bench = Bench(instance, paper_plan(("A", 20, 1), ("B", 30, 1)))
    assert bench.cost == 2 * 5 + 8 + 4
    assert retime_campaigns(bench.schedule)
    assert bench.campaigns == [("A", 0, 1), ("B", 60, 1)]
    assert bench.cost == 10 + 1


def test_delete_gets_past_makers_that_release_at_the_same_time():
    makers = [maker("I"), maker("I", id="make I too", units=["V"]), maker("A", inputs={"I": 2})]
    plan = paper_plan(("I", 0, 1), ("I too", 0, 1), ("A", 10, 1), ("I", 50, 2), ("A", 70, 1))
    bench = Bench(paper_plant([product("I"), product("A", demand={2: 1})], makers), plan)
    assert delete_batches(bench.schedule)
    assert bench.campaigns == [("I", 0, 1), ("I too", 0, 1), ("A", 10, 1)]
