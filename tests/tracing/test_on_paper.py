import decimal
import pickle
from dataclasses import FrozenInstanceError, replace

import pytest

import apiplan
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
    SalesOrder,
    Shipment,
)
from apiplan._model import limits
from tests.tracing.plant import INSTANCE, PLAN, brief

TRACE = apiplan.trace(INSTANCE, PLAN)


def traced(product, *processes, plan=None, sold=()):
    """One product in 3 periods of 10. `sold` are the quantities and times of the shipments s0, s1 and so on."""
    orders = [SalesOrder(f"s{index}", product.id, *row) for index, row in enumerate(sold)]
    instance = Instance(Horizon(3, 10), products=[product], processes=processes, sales_orders=orders)
    return apiplan.trace(instance, replace(plan or Plan(), shipments=[Shipment(row.id, row.due) for row in orders]))


def test_the_links_of_a_small_plant():
    assert TRACE.feasible
    assert brief(TRACE.links) == [
        ("initial_stock:ore", "r/1", 4),
        ("fixed_delivery:ore/1", "r/1", 6),
        ("fixed_delivery:ore/1", "r/2", 2),
        ("order:ore/1", "r/2", 8),
        ("r/1", "d/3", 5),
        ("r/2", "d/4", 5),
        ("r/1", "demand:salt/2", 1),
        ("old", "early", 1),
        ("young", "demand:api/2", 2),
        ("d/3", "demand:api/2", 6),
        ("d/4", "big", 5),
    ]
    assert [(link.time, link.lateness, link.expires) for link in TRACE.links[-3:]] == [
        (20, 0, 30),
        (22, 2, 49),
        (28, 3, 53),
    ]
    assert brief(TRACE.uncovered) == [("given_up", "demand:api/2", 1), ("given_up", "dropped", 50)]
    assert brief(TRACE.unused) == [
        ("order:ore/1", "left", 1),
        ("r/2", "left", 1),
        ("old", "expired", 2),
        ("d/4", "left", 1),
    ]


def test_what_feeds_it():
    found = TRACE.upstream("big")
    assert found.given("campaign") == {("r", "crude"): 5, ("d", "api"): 5}
    assert (found.given("order"), found.given("fixed_delivery")) == (
        {("order:ore/1", "ore"): 8},
        {("fixed_delivery:ore/1", "ore"): 2},
    )
    assert TRACE.upstream("d").links == TRACE.links[:6]
    assert brief(TRACE.upstream("demand:api/2").uncovered) == [("given_up", "demand:api/2", 1)]
    assert TRACE.upstream("dropped").links == ()


def test_who_suffers():
    assert TRACE.downstream("order:ore/1").taken("sales_order") == {("big", "api"): 5}
    assert TRACE.downstream("r/1").taken("demand") == {("demand:salt/2", "salt"): 1, ("demand:api/2", "api"): 6}
    assert brief(TRACE.downstream("r", product="salt").links) == [("r/1", "demand:salt/2", 1)]
    lot = TRACE.downstream("old")
    assert brief(lot.links + lot.unused) == [("old", "early", 1), ("old", "expired", 2)]


def test_names_that_collide_are_told_apart_by_their_kind():
    orders = [SalesOrder("r/1", "api", 1, 5), SalesOrder("d", "api", 5, 25)]
    plan = replace(PLAN, shipments=[Shipment("r/1", 5), Shipment("d", 28)])
    trace = apiplan.trace(replace(INSTANCE, sales_orders=orders), plan)
    with pytest.raises(InputError, match="give its kind: batch or sales_order"):
        trace.upstream("r/1")
    assert brief(trace.upstream("r/1", "sales_order").links) == [("old", "r/1", 1)]
    assert trace.upstream("d", "campaign").links == TRACE.upstream("d").links
    assert brief(trace.downstream("old").links) == [("old", "r/1", 1)]


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: TRACE.upstream("bigg"), 'nothing in the trace is called "bigg"; did you mean "big"'),
        (lambda: TRACE.downstream(""), 'nothing in the trace is called ""'),
        (lambda: TRACE.downstream("big"), '"big" is of the kind sales_order, but downstream asks for batch'),
        (lambda: TRACE.upstream("big", "lot"), "the kind must be one of batch, campaign, sales_order"),
        (lambda: TRACE.downstream("r", product="slat"), '"r" has no product "slat" here; did you mean "salt"'),
        (lambda: apiplan.trace(INSTANCE, Plan([Campaign("dye", 0, 1)])), '"dye"'),
    ],
)
def test_bad_questions(ask, message):
    with pytest.raises(InputError, match=message):
        ask()


def test_a_trace_is_frozen_and_pickles_without_its_indexes():
    trace = apiplan.trace(INSTANCE, PLAN)
    before = pickle.dumps(trace)
    trace.upstream("big")
    assert len(pickle.dumps(trace)) == len(before)
    assert pickle.loads(before).upstream("big") == TRACE.upstream("big")
    with pytest.raises(FrozenInstanceError):
        trace.links = ()


def test_a_shipment_goes_before_the_demand_of_its_instant_and_does_not_wait():
    product = Product("A", initial_stock=5, demand={1: 5}, backlog=Backlog(2), adjustments={15: 3, 25: 9})
    trace = traced(product, sold=[(4, 10 + 5e-7), (2, 20)])
    assert brief(trace.links) == [
        ("initial_stock:A", "s0", 4),
        ("initial_stock:A", "demand:A/1", 1),
        ("receipt:A/1", "demand:A/1", 3),
        ("receipt:A/2", "demand:A/1", 1),
    ]
    assert (trace.feasible, brief(trace.uncovered)) == (False, [("lacking", "s1", 2)])


def test_a_write_off_of_more_than_there_is_takes_what_comes_next():
    trace = traced(Product("A", initial_stock=1, adjustments={2: -3, 5: 6}), sold=[(4, 7)])
    assert brief(trace.unused) == [("initial_stock:A", "write_off:A/1", 1), ("receipt:A/1", "write_off:A/1", 2)]
    assert brief(trace.links) == [("receipt:A/1", "s0", 4)]


def test_a_lot_is_taken_only_between_its_release_and_its_expiry():
    lots = [Lot("late", 9), Lot("", 2, released=5, expires=10), Lot("gone", 1, released=-5, expires=0)]
    trace = traced(Product("A", shelf_life=20, initial_lots=lots), sold=[(1, 4), (1, 10), (1, 11)])
    assert brief(trace.links) == [("late", "s0", 1), ("lot:A/2", "s1", 1), ("late", "s2", 1)]
    assert brief(trace.unused) == [("gone", "expired", 1), ("lot:A/2", "expired", 1), ("late", "expired", 7)]


def test_an_expired_lot_feeds_nothing_even_where_the_rules_count_it_as_used_earlier():
    lots = [Lot("in QC", 1, released=5, expires=10), Lot("free", 1)]
    trace = traced(Product("A", shelf_life=20, initial_lots=lots), sold=[(1, 2), (1, 15)])
    assert trace.feasible
    assert brief(trace.links + trace.uncovered) == [("free", "s0", 1), ("lacking", "s1", 1)]


def test_zero_wait_trains_side_by_side_keep_their_partners():
    pool = {"unit_pools": [["U", "V", "W", "X"]], "cycle_time": 2}
    instance = Instance(
        Horizon(3, 10),
        units=["U", "V", "W", "X"],
        products=[Product("wet", zero_wait=True)],
        processes=[
            Process("react", batch_time=3, outputs={"wet": 7}, **pool),
            Process("dry", batch_time=1, inputs={"wet": 7}, **pool),
        ],
    )
    rows = ("react", 0, 2, "U"), ("react", 0, 1, "V"), ("dry", 3, 1, "W"), ("dry", 3, 2, "X"), ("dry", 20, 1, "X")
    trace = apiplan.trace(
        instance, Plan([Campaign(*row[:3], id=f"c{n}", chosen_units=row[3:]) for n, row in enumerate(rows)])
    )
    assert sorted(brief(trace.links)) == [("c0/1", "c3/1", 7), ("c0/2", "c3/2", 7), ("c1/1", "c2/1", 7)]
    assert brief(trace.uncovered) == [("lacking", "c4/1", 7)]


@pytest.mark.parametrize("bought", [0.3, 0.1 + 0.2, 0.3 - 1e-13, 0.3 + 2e-7, 0.3 - 2e-7])
def test_rounding_leaves_no_dust(bought):
    plan = Plan(orders=[Order("A", 1, bought), Order("A", 2, 1e-12), Order("A", 3, 0.7)])
    with decimal.localcontext(prec=1):
        trace = traced(Product("A", purchase=Purchase()), plan=plan, sold=[(0.1, 30), (0.2, 30), (0.55, 30)])
    assert brief(trace.links) == [("order:A/1", "s0", 0.1), ("order:A/1", "s1", 0.2), ("order:A/3", "s2", 0.55)]
    assert brief(trace.uncovered + trace.unused) == [("order:A/3", "left", 0.15)]


@pytest.mark.parametrize("dust", [4e-7, -4e-7])
def test_an_order_of_dust_is_left_out(dust):
    trace = traced(Product("A", initial_stock=1, purchase=Purchase()), plan=Plan(orders=[Order("A", 1, dust)]))
    assert brief(trace.uncovered + trace.unused) == [("initial_stock:A", "left", 1)]


def test_a_shortage_that_the_evaluator_lets_pass_is_covered():
    trace = traced(Product("A", initial_stock=1e6), sold=[(1e6 + 1e-3, 5)])
    assert (trace.feasible, trace.uncovered, brief(trace.links)) == (True, (), [("initial_stock:A", "s0", 1e6 + 1e-3)])


def test_demand_that_is_given_up_but_for_rounding_is_given_up():
    product = Product("A", initial_stock=1, demand={1: 0.3, 2: 1}, backlog=Backlog(lost_cost=1))
    trace = traced(product, plan=Plan(lost_demand=[LostDemand("A", 1, 0.3 - 1e-12), LostDemand("A", 2, 1e-12)]))
    assert brief(trace.links + trace.uncovered) == [
        ("initial_stock:A", "demand:A/2", 1),
        ("given_up", "demand:A/1", 0.3),
    ]


@pytest.mark.parametrize("size", [1e-9, 0.1, 1 / 3, 1e11])
def test_many_batches_of_any_size_add_up(size):
    process = Process("make", batch_time=0.001, outputs={"A": size})
    trace = traced(Product("A"), process, plan=Plan([Campaign("make", 0, 3000)]), sold=[(3 * size, 5)] * 1000)
    assert [link.user for link in trace.links] == [f"s{index // 3}" for index in range(3000)]
    assert trace.uncovered + trace.unused == ()


def test_a_long_chain_of_batches_is_followed_to_its_end():
    process = Process("again", batch_time=0.001, inputs={"A": 1}, outputs={"A": 1})
    product = Product("A", initial_stock=1, stock_value=0)
    trace = traced(product, process, plan=Plan([Campaign("again", 0, 3000)]), sold=[(1, 5)])
    assert trace.upstream("s0").links == trace.downstream("initial_stock:A").links == trace.links
    assert len(trace.links) == 3001


def test_the_limit_on_inputs_and_outputs(monkeypatch):
    monkeypatch.setattr(limits, "MAX_TRACED", 10)
    assert apiplan.trace(INSTANCE, PLAN) == TRACE
    monkeypatch.setattr(limits, "MAX_TRACED", 9)
    with pytest.raises(InputError, match="10 inputs and outputs in all, more than the limit of 9"):
        apiplan.trace(INSTANCE, PLAN)
