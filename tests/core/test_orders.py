import pytest

from apiplan import Adjustment, Product, Purchase, SafetyStock, Tier
from tests.support.bench import Bench, maker, paper_plan, paper_plant


def orders(*campaigns, terms=None, **fields):
    """Each batch of A takes 4 of a raw material that costs 1 a period to carry."""
    raw = Product("raw", purchase=Purchase(price=0, **terms or {}), holding_cost=1, **fields)
    bench = Bench(paper_plant([raw, Product("A")], [maker("A", inputs={"raw": 4})]), paper_plan(*campaigns))
    assert bench.evaluation.feasible
    return {order.period: order.quantity for order in bench.plan.orders}


def test_material_arrives_at_the_last_period_end_before_its_batch():
    assert orders(("A", 30, 1), ("A", 59, 1)) == {3: 4, 5: 4}


def test_the_largest_order_brings_deliveries_forward():
    assert orders(("A", 50, 2), terms={"max_quantity": 3}) == {4: 2, 5: 3, 6: 3}


def test_a_small_rest_joins_the_order_before():
    assert orders(("A", 20, 2), terms={"min_quantity": 7}) == {2: 8}


def test_steady_use_gets_the_smallest_orders():
    assert orders(("A", 10, 9), terms={"min_quantity": 12}) == {1: 12, 4: 12, 7: 12}


def test_a_receipt_inside_the_period_serves_only_the_batches_after_it():
    assert orders(("A", 35, 1), adjustments=[Adjustment(time=34, quantity=4)]) == {}
    assert orders(("A", 33, 1), adjustments=[Adjustment(time=34, quantity=4)]) == {3: 4}


def test_only_the_tiers_that_are_worth_their_carrying_cost_are_bought_before_the_end():
    tiers = [Tier(up_to=0.5, penalty=2), Tier(up_to=1, penalty=0.5)]
    assert orders(safety_stock=SafetyStock(levels={3: 10}, tiers=tiers)) == {3: 5, 10: 5}


def test_a_rest_that_just_fills_the_largest_order_joins_it():
    terms = {"min_quantity": 7.9, "max_quantity": 8}
    assert orders(("A", 20, 2), terms=terms, shelf_life=15) == pytest.approx({2: 8})


def test_safety_stock_leaves_room_for_a_later_receipt():
    safety, receipt = SafetyStock(levels=[(1, 5)], tiers=[Tier(1, penalty=100)]), Adjustment(time=45, quantity=2)
    assert orders(safety_stock=safety, adjustments=[receipt], max_stock=5) == {1: 3}
