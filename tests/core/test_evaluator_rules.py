"""Each rule's violations, field by field, on cases worked out on paper. The horizon is 4 periods of 10."""

from dataclasses import replace

import pytest

from apiplan import (
    Backlog,
    Campaign,
    Horizon,
    InputError,
    Instance,
    Order,
    Plan,
    Process,
    Product,
    Purchase,
    Shutdown,
    evaluate,
)

#: A campaign of n batches lasts 3 + 2n.
MAKE = Process("make", units=["U"], setup_time=1, batch_time=2, cleaning_time=2, outputs={"A": 5})
USE = Process("use", units=["V"], setup_time=1, batch_time=2, inputs={"A": 5})
RAW = Product("R", purchase=Purchase(1, lead_periods=1, min_quantity=5, max_quantity=20, fixed_deliveries={2: 100}))
INSIDE, OUTSIDE = 5e-7, 2e-6


def found(campaigns=(), orders=(), *, processes=(MAKE, USE), shutdowns=(), **product):
    """Each violation as (rule, campaigns, unit, product, time, amount). Keywords describe the product A."""
    products = [Product("A", **product), RAW]
    instance = Instance(Horizon(4, 10), units=["U", "V"], products=products, processes=processes, shutdowns=shutdowns)
    plan = Plan([Campaign(*row) for row in campaigns], [Order(*row) for row in orders])
    return [(v.rule, v.campaigns, v.unit, v.product, v.time, v.amount) for v in evaluate(instance, plan).violations]


def rules(*args, **keywords):
    return [row[0] for row in found(*args, **keywords)]


@pytest.mark.parametrize(("batches", "amount"), [(1, 1), (0, 2), (-3, 5), (7, 3)])
def test_batch_count_outside_its_limits(batches, amount):
    limited = [replace(MAKE, min_batches=2, max_batches=4)]
    assert found([("make", 0, 2), ("make", 20, batches)], processes=limited) == [
        ("batches", (1,), None, None, 20, amount)
    ]


def test_start_before_time_0():
    assert found([("make", -1.5, 1)]) == [("horizon", (0,), None, None, -1.5, 1.5)]


def test_cleaning_past_the_horizon():
    assert found([("make", 33, 2)]) == []
    assert found([("make", 34, 2)]) == [("horizon", (0,), None, None, 41, 1)]


def test_release_past_the_horizon():
    # The last batch ends at 35, and cleaning at 37.
    assert found([("make", 30, 2)], qc_time=5) == []
    assert found([("make", 30, 2)], qc_time=8) == [("horizon", (0,), None, None, 43, 3)]


def test_overlap_on_a_shared_unit():
    both = [MAKE, Process("both", units=["V", "U"], batch_time=4)]
    assert found([("both", 7, 1), ("make", 0, 2)], processes=both) == []
    assert found([("both", 5, 1), ("make", 0, 2)], processes=both) == [("overlap", (1, 0), "U", None, 5, 2)]


def test_a_long_campaign_overlaps_each_one_inside_it():
    assert found([("make", 0, 15), ("make", 2, 1), ("make", 20, 1)]) == [
        ("overlap", (0, 1), "U", None, 2, 5),
        ("overlap", (0, 2), "U", None, 20, 5),
    ]


def test_a_process_without_units_overlaps_only_itself():
    free = [replace(MAKE, units=[]), replace(MAKE, id="other", units=[])]
    assert found([("make", 0, 2), ("other", 0, 2), ("make", 4, 1)], processes=free) == [
        ("overlap", (0, 2), None, None, 4, 3)
    ]


@pytest.mark.parametrize("units", [["U"], ["V", "U"], []])
def test_shutdown(units):
    shutdowns = [Shutdown(10, 14, units)]
    assert found([("make", 3, 2), ("make", 14, 1)], shutdowns=shutdowns) == []
    assert found([("make", 6, 2)], shutdowns=shutdowns) == [("shutdown", (0,), "U", None, 10, 3)]


def test_shutdown_of_another_unit():
    assert found([("make", 6, 2)], shutdowns=[Shutdown(10, 14, ["V"])]) == []


def test_a_process_without_units_runs_through_a_shutdown_of_the_whole_plant():
    assert found([("make", 6, 2)], processes=[replace(MAKE, units=[])], shutdowns=[Shutdown(10, 14)]) == []


def test_material_names_the_first_batch_that_lacks_it():
    # Batches draw 5 at 1, 3 and 5; the receipt at 9 comes too late for the third.
    assert found([("use", 0, 3)], initial_stock=12, adjustments={9: 3}) == [("material", (0,), None, "A", 5, 3)]


def test_material_waits_for_quality_control():
    # The batch ends at 3 and is released at 6.
    assert found([("make", 0, 1), ("use", 5, 1)], qc_time=3) == []
    assert found([("make", 0, 1), ("use", 4, 1)], qc_time=3) == [("material", (1,), None, "A", 5, 5)]


def test_a_batch_goes_before_demand_of_its_instant_but_not_before_earlier_demand():
    late = {"initial_stock": 5, "demand": {1: 2}, "backlog": Backlog(4)}
    assert found([("use", 9, 1)], **late) == []
    assert found([("use", 10, 1)], **late) == [("material", (0,), None, "A", 11, 2)]


def test_backlog_is_reported_once_for_a_stretch_of_periods():
    # Net stock is -4, -7, -7 and 3. Demand of the period itself may wait, so 0, 4, 7 and 0 are overdue.
    late = {"demand": {1: 4, 2: 3}, "backlog": Backlog(1)}
    assert found([("make", 30, 2)], **late) == [("backlog", (), None, "A", 20, 7)]


def test_a_write_off_shows_as_backlog_of_a_product_without_demand():
    assert found(initial_stock=1, adjustments={35: -3}) == [("backlog", (), None, "A", 40, 2)]


def test_zero_wait():
    # The maker's first batch ends at 3.
    assert found([("make", 0, 2), ("use", 2, 2)], zero_wait=True) == []
    assert found([("make", 0, 2), ("use", 3, 2)], zero_wait=True) == [
        ("zero_wait", (0,), None, "A", 3, 10),
        ("zero_wait", (1,), None, "A", 4, 10),
    ]
    assert sorted(found([("make", 0, 2), ("use", 2, 3)], zero_wait=True)) == [
        ("zero_wait", (0,), None, "A", 3, 10),
        ("zero_wait", (1,), None, "A", 3, 15),
    ]


def test_a_zero_wait_maker_serves_only_one_user():
    processes = [MAKE, USE, replace(USE, id="also", units=[])]
    assert rules([("make", 0, 2), ("use", 2, 2), ("also", 2, 2)], processes=processes, zero_wait=True) == ["zero_wait"]


@pytest.mark.parametrize(
    ("orders", "product", "time", "amount"),
    [
        pytest.param([("A", 2, 7)], "A", 20, 7, id="not for sale"),
        pytest.param([("R", 1, 7)], "R", 10, 7, id="inside the lead time"),
        pytest.param([("R", 5, 7)], "R", 50, 7, id="past the horizon"),
        pytest.param([("R", 3, 7), ("R", 3, 7)], "R", 30, 7, id="twice"),
        pytest.param([("R", 2, 3)], "R", 20, 2, id="too small, whatever the fixed delivery"),
        pytest.param([("R", 2, 24)], "R", 20, 4, id="too large"),
        pytest.param([("R", 3, -1)], "R", 30, 6, id="negative"),
    ],
)
def test_bad_order(orders, product, time, amount):
    assert found(orders=orders) == [("order", (), None, product, time, amount)]


def test_an_order_of_0_is_no_order():
    assert found(orders=[("A", 2, 0), ("R", -1, 0), ("R", 2, 0), ("R", 2, 20), ("R", 4, 5)]) == []


@pytest.mark.parametrize(
    ("rule", "case"),
    [
        ("horizon", lambda by: rules([("make", -by, 1)])),
        ("horizon", lambda by: rules([("make", 35 + by, 1)])),
        ("overlap", lambda by: rules([("make", 0, 1), ("make", 5 - by, 1)])),
        ("shutdown", lambda by: rules([("make", 5 + by, 1)], shutdowns=[Shutdown(10, 14)])),
        ("shutdown", lambda by: rules([("make", 14 - by, 1)], shutdowns=[Shutdown(10, 14)])),
        ("material", lambda by: rules([("make", 0, 1), ("use", 2 - by, 1)])),
        ("material", lambda by: rules([("use", 0, 1)], initial_stock=5 - by, adjustments={5: 1})),
        ("backlog", lambda by: rules([("make", 7 + by, 1)], demand={1: 5})),
        ("backlog", lambda by: rules(initial_stock=5 - by, demand={1: 5})),
        ("zero_wait", lambda by: rules([("make", 0, 1), ("use", 2 + by, 1)], zero_wait=True)),
        ("order", lambda by: rules(orders=[("R", 2, 5 - by)])),
        ("order", lambda by: rules(orders=[("R", 2, 20 + by)])),
    ],
)
def test_tolerances(rule, case):
    assert case(INSIDE) == []
    assert set(case(OUTSIDE)) == {rule}


def test_the_tolerance_on_stock_grows_with_the_flow():
    # Stock and demand together are 2e9, which allows 2.
    assert rules(initial_stock=1e9 - 1.5, demand={1: 1e9}) == []
    assert rules(initial_stock=1e9 - 2.5, demand={1: 1e9}) == ["backlog"]


def test_unknown_ids_are_bad_input_and_not_violations():
    with pytest.raises(InputError) as raised:
        found([("mkae", 0, 1)], [("Q", 2, 5)])
    assert [fault.field_path for fault in raised.value.faults] == ["campaigns[0].process", "orders[0].product"]
