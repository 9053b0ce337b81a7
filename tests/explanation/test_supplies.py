"""A plan that has been edited by hand may order or make less than its campaigns take."""

from dataclasses import replace

import pytest

import apiplan
from apiplan import Campaign, CauseKind, Order, Plan, Product, Purchase
from tests.support.bench import maker, paper_plant

USE = Campaign("make A", 50, 2)


def causes(terms, orders, campaigns=(USE,)):
    """The batches of A take 125 of ore each, at the times 50 and 60."""
    instance = paper_plant([Product("ore", purchase=terms), Product("A")], [maker("A", inputs={"ore": 125})])
    (deficit,) = apiplan.explain(instance, Plan(campaigns, [Order("ore", *row) for row in orders]))
    assert {(cause.kind, cause.product) for cause in deficit.causes} == {(CauseKind.MATERIAL, "ore")}
    return [(cause.proven, cause.message) for cause in deficit.causes]


@pytest.mark.parametrize(
    ("terms", "orders", "named"),
    [
        (Purchase(1), [(4, 10)], '10 of "ore" for period 4'),
        (Purchase(1), [(2, 30), (4, 10), (8, 5)], '10 of "ore" for period 4'),
        (Purchase(1, min_quantity=50), [(2, 10), (4, 60)], '10 of "ore" for period 2'),
        (Purchase(1, max_quantity=100), [(2, 10), (4, 100)], '10 of "ore" for period 2'),
    ],
    ids=["the only one", "the last in time", "below the smallest allowed", "not one at its limit"],
)
def test_an_order_that_is_too_small_is_named(terms, orders, named):
    assert causes(terms, orders) == [(False, f"the order of {named} is too small, and the stock runs out at time 50")]


def test_a_missing_order_is_named():
    assert causes(Purchase(1), []) == [(False, 'the plan lacks an order of "ore", and the stock runs out at time 50')]


def test_no_order_is_blamed_where_none_could_arrive_in_time():
    [(_, message)] = causes(Purchase(1, lead_periods=7), [], [replace(USE, start=10)])
    assert message == 'no more of "ore" can arrive before time 80'


def test_an_intermediate_that_runs_out_is_not_put_down_to_cost():
    instance = paper_plant([Product("A"), Product("B")], [maker("B"), maker("A", inputs={"B": 1})])
    (deficit,) = apiplan.explain(instance, Plan([Campaign("make B", 0, 1), USE]))
    assert deficit.causes[0].message == 'campaigns take more of "B" than the plan has made by time 60'
    assert CauseKind.COST not in [cause.kind for cause in deficit.causes]
