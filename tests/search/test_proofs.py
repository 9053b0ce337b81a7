import math

import pytest

import apiplan
from apiplan import InputError, Outcome, Product, Purchase, StopReason
from tests.support.bench import maker, paper_plan, paper_plant


def one_product(demand, **process):
    return paper_plant([Product("A", stock_value=0, holding_cost=1, demand=demand)], [maker("A", **process)], periods=4)


def test_there_is_no_bound_unless_it_is_asked_for():
    result = apiplan.solve(apiplan.example("starter"), work_limit=500)
    assert (result.lower_bound, result.gap, result.exact, result.shortfalls) == (None, None, None, ())


def test_a_bound_comes_with_its_gap_and_leaves_the_plan_as_it_is():
    instance = apiplan.example("starter")
    plain, bounded = (apiplan.solve(instance, work_limit=5_000, threads=1, bound=bound) for bound in (False, True))
    assert bounded.plan == plain.plan
    assert 0.9 * bounded.cost < bounded.lower_bound <= bounded.cost
    assert bounded.gap == pytest.approx(1 - bounded.lower_bound / bounded.cost)


def test_a_plan_that_meets_its_bound_is_optimal_and_ends_the_search():
    instance = paper_plant([Product("A", stock_value=5, demand={4: 2})], [maker("A", batch_cost=5)], periods=4)
    result = apiplan.solve(instance, time_limit=math.inf, bound=True)
    assert (result.outcome, result.stopped_by, result.cost) == (Outcome.OPTIMAL, StopReason.FINISHED, 10)


def test_solve_names_the_unit_that_is_too_full():
    products = [Product("A", demand={3: 2}), Product("B", demand={3: 2})]
    result = apiplan.solve(paper_plant(products, [maker("A"), maker("B")]), work_limit=2_000)
    assert result.outcome is Outcome.INFEASIBLE
    assert [(s.unit, s.time, s.amount) for s in result.shortfalls] == [("U", 30, pytest.approx(10, abs=0.01))]


def test_solve_names_the_raw_material_that_cannot_arrive():
    raw = Product("raw", initial_stock=1, purchase=Purchase(price=1, lead_periods=5))
    instance = paper_plant([raw, Product("A", demand={4: 3})], [maker("A", inputs={"raw": 1})])
    result = apiplan.solve(instance, work_limit=2_000, bound=True)
    assert (result.outcome, result.lower_bound, result.gap) == (Outcome.INFEASIBLE, math.inf, None)
    assert [(s.product, s.time, s.amount) for s in result.shortfalls] == [("raw", 40, pytest.approx(2, abs=0.01))]


def test_the_exact_method_says_optimal_only_without_a_limit_that_matters():
    instance = one_product({1: 1, 4: 1}, setup_cost=1)
    free = apiplan.solve(instance, method="exact", max_campaigns=4)
    assert (free.outcome, free.stopped_by, free.cost) == (Outcome.OPTIMAL, StopReason.FINISHED, pytest.approx(4))
    limited = apiplan.improve(instance, paper_plan(("A", 0, 2)), method="exact", max_campaigns=1)
    assert (limited.outcome, limited.cost) == (Outcome.FEASIBLE, pytest.approx(5))
    assert limited.exact.solved
    assert "at most 1 campaign" in limited.exact.message


def test_the_exact_method_stops_by_node_count_and_repeats():
    products = [Product(name, stock_value=0, holding_cost=1, demand={5: 1, 7: 1, 10: 1}) for name in "ABC"]
    instance = paper_plant(products, [maker(name, setup_cost=2, max_batches=3) for name in "ABC"])
    first, second = (apiplan.solve(instance, method="exact", work_limit=21_000) for _ in range(2))
    assert first.stopped_by is StopReason.WORK_LIMIT
    assert (first.plan, first.exact) == (second.plan, second.exact)


def test_the_exact_method_refuses_a_large_plant_before_it_searches():
    with pytest.raises(InputError, match="40"):
        apiplan.solve_iter(apiplan.example("ti-2a"), method="exact")
