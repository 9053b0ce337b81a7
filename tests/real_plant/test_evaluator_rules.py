"""What breaks the rules on pools, resources, sales, lots and packs, and what the violation then says."""

from dataclasses import replace

import pytest

from apiplan import (
    Backlog,
    Campaign,
    Horizon,
    InputError,
    Instance,
    LostDemand,
    Lot,
    Order,
    Plan,
    Process,
    Product,
    Purchase,
    Resource,
    Rule,
    SalesOrder,
    Shipment,
    evaluate,
)
from tests.core.test_evaluator_twin import assert_agreement

HORIZON = Horizon(3, 10, period_ends=[8, 20, 30])


def faults(instance, plan):
    return [(violation.rule, violation.message) for violation in assert_agreement(instance, plan).violations]


def assert_only(found, rule, words):
    """Without words, nothing is broken."""
    assert [(each, words in message) for each, message in found] == ([(rule, True)] if words else [])


@pytest.mark.parametrize(
    ("chosen", "words"),
    [("BC", ""), ("AC", ""), ("B", "so 2 and not 1"), ("CB", '"C", which is not in unit_pools[0]'), ("ACB", "not 3")],
)
def test_a_campaign_takes_one_unit_from_each_pool(chosen, words):
    instance = Instance(HORIZON, units=[*"ABC"], processes=[Process("p", batch_time=1, unit_pools=[[*"AB"], [*"BC"]])])
    assert_only(faults(instance, Plan([Campaign("p", 0, 1, chosen_units=[*chosen])])), Rule.UNITS, words)
    assert 'takes the unit "B" twice' in faults(instance, Plan([Campaign("p", 0, 1, chosen_units=[*"BB"])]))[0][1]


def crewed(resource, *holds):
    """One campaign for each start, length and amount."""
    processes = [Process(f"p{n}", batch_time=row[1], needs={"crew": row[2]}) for n, row in enumerate(holds)]
    plan = Plan([Campaign(f"p{n}", row[0], 1) for n, row in enumerate(holds)])
    return Instance(HORIZON, resources=[resource], processes=processes), plan


@pytest.mark.parametrize(
    ("changes", "holds", "found"),
    [
        ({}, [(0, 5, 2), (5, 5, 2)], []),
        ({}, [(0, 5, 2), (5 - 4e-7, 5, 2)], []),
        ({}, [(0, 5, 2), (5 - 3e-6, 5, 2)], [(1, 5, 2)]),
        ({}, [(0, 5, 0.5), (0, 5 + 1.5e-6, 1.5), (5 + 9e-7, 5, 2)], []),
        ({}, [(0, 20, 2), (2, 4, 1), (3, 1, 2), (10, 1, 1), (10, 2, 0)], [(1, 2, 3), (3, 10, 1)]),
        ({5: 0, 6: 2, 8: 1}, [(0, 10, 2), (1, 1, 0)], [(0, 5, 2), (0, 8, 1)]),
        ({-1: 3, 10: 0}, [(0, 10, 3)], []),
    ],
)
def test_each_stretch_with_too_little_of_a_resource_is_reported_once(changes, holds, found):
    violations = assert_agreement(*crewed(Resource("crew", 2, changes=changes), *holds)).violations
    assert [(*row.campaigns, round(row.time), row.amount) for row in violations] == found
    assert all((row.rule, row.resource) == (Rule.RESOURCE, "crew") for row in violations)


def test_large_amounts_that_have_come_and_gone_leave_no_excess():
    for small in (0.1, 0.2, 0.3, 0.7):
        resource = Resource("crew", 1e15, changes={20: 0})
        assert evaluate(*crewed(resource, (0, 5, 9e14), (1, 9, small))).violations == ()


@pytest.mark.parametrize(
    ("terms", "times", "words", "cost"),
    [
        ({}, [10], "", 0),
        ({}, [30], "", 8),
        ({"due": -5}, [0], "", 2),
        ({"lost_cost": 7}, [], "", 7),
        ({"lost_cost": 0}, [], "", 0),
        ({"due": 31}, [], "", 0),
        ({"due": 30}, [], "is not shipped, but has no lost_cost", 0),
        ({}, [9], "1 earlier than it may be", 0),
        ({"latest": 15}, [17], "2 later than it may be", 2.8),
        ({"latest": 40}, [35], "5 later than it may be", 10),
        ({}, [10, 10], "is shipped 2 times", 0),
    ],
)
def test_a_sales_order_is_shipped_once_in_its_time_or_given_up(terms, times, words, cost):
    order = SalesOrder("SO", "A", 2, **{"due": 10, "late_cost": 4} | terms)
    instance = Instance(HORIZON, products=[Product("A", initial_stock=4)], sales_orders=[order])
    plan = Plan(shipments=[Shipment("SO", time) for time in times])
    assert_only(faults(instance, plan), Rule.SHIPMENT, words)
    assert evaluate(instance, plan).total_cost == pytest.approx(cost)


@pytest.mark.parametrize(("time", "words"), [(4, '"SO" lacks 2 of "A"'), (5, ""), (8, ""), (9, "lacks 1")])
def test_a_shipment_waits_for_qc_and_for_earlier_demand(time, words):
    product = Product("A", initial_lots=[Lot("L", 2, released=5)], demand={1: 1}, backlog=Backlog(3))
    instance = Instance(HORIZON, products=[product], sales_orders=[SalesOrder("SO", "A", 2, 0)])
    assert_only(faults(instance, Plan(shipments=[Shipment("SO", time)])), Rule.MATERIAL, words)


@pytest.mark.parametrize(
    ("lost_cost", "rows", "rule", "words"),
    [
        (5, [(2, 3)], None, ""),
        (5, [(2, 1), (2, 3)], None, ""),
        (None, [], None, ""),
        (5, [(2, 2)], Rule.BACKLOG, "short by up to 1 beyond any allowed backlog, in period 3"),
        (None, [(2, 3)], Rule.LOST_DEMAND, "it has no lost_cost"),
        (5, [(2, 3), (4, 1)], Rule.LOST_DEMAND, "after the horizon"),
        (5, [(2, 3), (2, 2)], Rule.LOST_DEMAND, "only from 0 to 1 can be"),
        (5, [(2, 4), (1, -1)], Rule.LOST_DEMAND, "only from 0 to 2 can be"),
    ],
)
def test_demand_is_given_up_only_at_a_price_and_then_none_may_wait_at_the_end(lost_cost, rows, rule, words):
    product = Product("A", initial_stock=3, demand={1: 2, 2: 4, 4: 1}, backlog=Backlog(3, lost_cost=lost_cost))
    instance, plan = Instance(HORIZON, products=[product]), Plan(lost_demand=[LostDemand("A", *row) for row in rows])
    assert_only(faults(instance, plan), rule, words)


def test_the_lot_that_expires_first_is_used_first():
    lots = [Lot("fresh", 4), Lot("old", 3, expires=12)]
    product = Product("A", initial_stock=1, initial_lots=lots, shelf_life=25, stock_value=1, demand={1: 2, 2: 1})
    evaluation = assert_agreement(Instance(HORIZON, products=[product]), Plan())
    assert (evaluation.stock.tolist(), evaluation.expired.tolist()) == ([[6, 4, 0]], [[0, 1, 4]])
    assert evaluation.costs.stock_change == 8


@pytest.mark.parametrize(("quantity", "words"), [(0.3, ""), (0.7 - 4e-7, ""), (0.25, "packs of 0.1"), (0.05, "packs")])
def test_an_order_is_a_whole_number_of_packs(quantity, words):
    instance = Instance(HORIZON, products=[Product("A", purchase=Purchase(multiple=0.1, fixed_deliveries={1: 0.05}))])
    assert_only(faults(instance, Plan(orders=[Order("A", 1, quantity)])), Rule.ORDER, words)


def test_a_plan_that_names_what_is_not_there_is_bad_input():
    instance = Instance(HORIZON, units=["R1"], products=[Product("A")], processes=[Process("p", batch_time=1)])
    instance = replace(instance, sales_orders=[SalesOrder("SO", "A", 1, 0)])
    for plan, words in [
        (Plan([Campaign("p", 0, 1, chosen_units=["r1"])]), r'campaigns\[0\]: unknown unit "r1"; did you mean "R1"'),
        (Plan(shipments=[Shipment("so", 0)]), r'shipments\[0\]: unknown sales order "so"'),
        (Plan(lost_demand=[LostDemand("a", 1, 1)]), r'lost_demand\[0\]: unknown product "a"'),
    ]:
        with pytest.raises(InputError, match=words):
            evaluate(instance, plan)
