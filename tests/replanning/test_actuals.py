"""The batches of "first" are planned to end at 35, 45, 55 and 65, and the last two need the ore that comes at 40."""

from dataclasses import replace

import pytest

import apiplan
from apiplan import (
    Adjustment,
    BatchesRejected,
    BatchReported,
    Campaign,
    DeliveryChanged,
    DeliveryReceived,
    DemandChanged,
    Disruption,
    InputError,
    Lot,
    Plan,
    Product,
    SalesOrder,
    SalesOrderCancelled,
    SalesOrderShipped,
    Shipment,
    StockCounted,
    StockWrittenOff,
    UnitDown,
)
from tests.replanning.plant import BRIEF, INSTANCE, PROCESS, by_id, replanned
from tests.support.bench import maker, paper_plant

#: X is made until 40, becomes B from 10 to 50, and is shipped at 60.
STAGES = replace(
    paper_plant([Product("X"), Product("B")], [maker("X"), maker("B", units=["V"], inputs={"X": 1})], 20),
    sales_orders=[SalesOrder("SO", "B", 4, 60, late_cost=1)],
)
STAGED = Plan([Campaign("make X", 0, 4, id="x"), Campaign("make B", 10, 4, id="b")], shipments=[Shipment("SO", 60)])


def staged(now, *events, instance=STAGES):
    return replanned(now, *events, instance=instance, plan=STAGED)


def assumed(result):
    return "\n".join(row.message for row in result.assumptions)


def made_by(result, time):
    return [(row.batch, row.end) for row in apiplan.handover(result.instance, result.plan).batches if row.end <= time]


def test_what_used_a_batch_that_failed_long_ago_shrinks_and_is_made_again():
    result = staged(100, BatchReported("x", 4, rejected=True))
    assert result.feasible
    assert (by_id(result)["x"].batches, by_id(result)["b"].batches) == (4, 3)
    assert result.plan.shipments == (Shipment("SO", 120),)
    assert [(row.campaign, row.sales_order) for row in result.assumptions] == [("b", None), (None, "SO")]


def test_a_reported_shipment_stands_even_if_the_plan_has_no_stock_for_it():
    result = staged(100, BatchReported("b", 4, rejected=True), SalesOrderShipped("SO", 65))
    assert (result.feasible, result.plan.shipments) == (True, (Shipment("SO", 65),))
    assert 'needs 1 more of "B" than there was' in assumed(result)


def test_a_short_shipment_completes_its_order():
    result = staged(100, SalesOrderShipped("SO", 65, quantity=3))
    assert result.instance.sales_orders[0].quantity == 3
    assert "was shipped 1 short" in assumed(result)


def test_a_revised_yield_holds_for_the_past_too():
    poorer = replace(STAGES, processes=[maker("X", outputs={"X": 0.8}), STAGES.processes[1]])
    result = staged(100, instance=poorer)
    assert result.feasible
    assert sum(name.startswith("b/") for name, _ in made_by(result, 100)) == 3


def test_a_revised_batch_time_delays_what_waited_for_it():
    slower = replace(STAGES, processes=[maker("X", batch_time=12), STAGES.processes[1]])
    result = staged(100, instance=slower)
    assert result.feasible
    assert dict(made_by(result, 100))["b/4"] == 58
    assert 'waits for "X"' in assumed(result)


@pytest.mark.parametrize(
    ("now", "report", "start"),
    [(60, BatchReported("first", 1, start=30, end=40), 25), (50, BatchReported("first", 3, start=49), 24)],
)
def test_a_campaign_follows_its_last_reported_time(now, report, start):
    result = replanned(now, report)
    assert (result.feasible, by_id(result)["first"].start, result.assumptions) == (True, start, ())


@pytest.mark.parametrize("event", [BatchReported("first", 2, quantity=0.25), StockCounted("A", 0.25, lot="first/2")])
def test_a_yield_is_booked_when_the_batch_is_released(event):
    result = replanned(60, event)
    assert result.feasible
    assert result.instance.products[1].adjustments == (Adjustment(50, -0.75, reason="batch first/2 gave 0.25"),)


@pytest.mark.parametrize(
    "old", [Lot("old", 5, expires=3), Lot("", 5, expires=3), Lot("old", 5, released=-5, expires=0)]
)
def test_a_lot_that_is_counted_as_expected_stays_the_same_beside_one_that_has_expired(old):
    instance = paper_plant([Product("A", shelf_life=20, initial_lots=[old, Lot("new", 5, expires=10)])], [])
    assert replanned(5, StockCounted("A", 5, lot="new"), instance=instance, plan=Plan()).instance == instance


@pytest.mark.parametrize(
    ("now", "event", "batches", "words"),
    [
        (60, DeliveryReceived("ore", 52, 2, period=4), 2, 'from batch 3 on, because there is too little of "ore"'),
        (60, DeliveryReceived("ore", 38, 1), 3, "the rest does not come"),
        (90, DeliveryChanged("ore", 4, quantity=0), 2, "not to have run from batch 3 on"),
        (90, UnitDown("U", 50, 60), 2, 'from batch 3 on, because "U" is down at 50'),
        (50, StockWrittenOff("A", 3), 4, "taken to have been in stock"),
        (35, DeliveryChanged("ore", 4, new_period=2), 4, ""),
        (50, DemandChanged("A", 4, 1), 4, ""),
        (90, BatchesRejected("first", 1), 4, ""),
    ],
)
def test_an_event_may_reach_into_the_past(now, event, batches, words):
    result = replanned(now, event)
    assert by_id(result)["first"].batches == batches
    assert words in assumed(result) if words else result.assumptions == ()
    assert [violation for violation in result.evaluation.violations if violation.time < now] == []


def test_the_same_reports_again_change_nothing():
    events = [BatchReported("first", 1, end=37, quantity=0.5), DeliveryReceived("ore", 38, 2)]
    first = replanned(60, *events)
    again = replanned(60, *events, instance=first.instance, plan=first.plan)
    assert (again.instance, again.difference.changes) == (first.instance, 0)


def test_a_reported_shipment_is_remembered():
    first = staged(70, SalesOrderShipped("SO", 65))
    with pytest.raises(InputError, match="reported earlier as shipped at 65"):
        replanned(80, SalesOrderCancelled("SO"), instance=first.instance, plan=first.plan)


def test_a_batch_that_fails_after_a_roll_leaves_its_lot():
    instance = replace(INSTANCE, processes=[replace(PROCESS, inputs={})])
    rolled = apiplan.roll(instance, Plan([Campaign("make A", 20, 7, id="first")]), 50, **BRIEF)
    result = replanned(5, BatchReported("first", 2, rejected=True), instance=rolled.instance, plan=rolled.plan)
    lots = {lot.id: lot.quantity for lot in result.instance.products[1].initial_lots}
    assert lots == {"first/1": 1, "first/2": 0, "first/3": 1}
    assert result.feasible


@pytest.mark.parametrize(
    ("events", "field", "words"),
    [
        ([BatchReported("first", 7, end=69)], "batch", "has 4 batches"),
        ([BatchReported("first", 1, end=80)], "end", "after now"),
        ([BatchReported("second", 1, quantity=1)], "batch_reported", "not due to start until 145"),
        ([BatchReported("first", 1, end=36), BatchReported("first", 1, end=37)], "end", r"contradicts events\[0\]"),
        ([BatchReported("first", 1, end=50), BatchReported("first", 2, end=45)], "end", "before the end of batch 1"),
        ([BatchReported("first", 1, start=25, end=35), BatchReported("second", 1, start=30)], "start", "cannot run"),
        ([UnitDown("U", 20, 30), BatchReported("first", 1, start=25)], "start", "lies in the outage"),
        ([StockCounted("A", 1, lot="first/9")], "lot", 'no lot "first/9"'),
        ([StockCounted("A", 1, time=60), StockCounted("A", 2, time=60)], "quantity", "contradicts"),
    ],
)
def test_reports_that_cannot_all_be_true_are_named(events, field, words):
    with pytest.raises(InputError, match=words) as caught:
        replanned(70, *events)
    assert [(fault.path[1], fault.path[-1]) for fault in caught.value.faults] == [(len(events) - 1, field)]


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_reports_survive_their_files(tmp_path, suffix):
    events = [
        BatchReported("first", 1, start=1, end=2, quantity=0, rejected=True),
        SalesOrderShipped("SO", 3, quantity=1),
        DeliveryReceived("ore", 4, 2, unplanned=True),
        StockCounted("A", 1, lot="first/1", time=5),
        StockWrittenOff("A", 1, time=0),
    ]
    Disruption(6, events).write(tmp_path / f"events.{suffix}")
    assert Disruption.read(tmp_path / f"events.{suffix}") == Disruption(6, events)
