from dataclasses import replace

import pytest

import apiplan
from apiplan import (
    BatchesRejected,
    Campaign,
    CampaignDelayed,
    DeliveryChanged,
    DemandChanged,
    Disruption,
    InputError,
    Order,
    PeriodQuantity,
    Plan,
    Product,
    Rule,
    Shutdown,
    StockCounted,
    StockWrittenOff,
    UnitDown,
)
from tests.replanning.plant import FIRST, INSTANCE, PLAN, SECOND, by_id, process_of, replanned
from tests.support.bench import maker, paper_plant

CHAIN = paper_plant(
    [Product("hot", zero_wait=True), Product("B", demand={10: 4})],
    [maker("hot", min_batches=3), maker("B", units=["V"], inputs={"hot": 1}, cleaning_time=4, min_batches=3)],
    20,
)
CHAIN_PLAN = Plan([Campaign("make hot", 0, 4, id="maker"), Campaign("make B", 10, 4, id="user")])


def test_an_outage_leaves_a_campaign_its_finished_batches():
    result = replanned(52, UnitDown("U", 52, 80))
    assert result.feasible
    assert by_id(result)["first"] == replace(FIRST, batches=2)
    assert result.instance == replace(INSTANCE, shutdowns=[Shutdown(52, 80, ["U"])])
    assert [(late.product, late.quantity, late.first_period) for late in result.difference.late] == [("A", 2, 7)]


@pytest.mark.parametrize(("down", "batches", "cleaning"), [(42, 1, 5), (47, 2, 2), (67, 4, 2)])
def test_what_no_longer_fits_its_process_gets_one_of_its_own(down, batches, cleaning):
    result = replanned(down, UnitDown("U", down, 75))
    first = by_id(result)["first"]
    process = process_of(result, first)
    assert result.feasible
    assert (first.start, first.batches, process.id, process.cleaning_time) == (20, batches, "make A~1", cleaning)
    elsewhere = apiplan.evaluate(result.instance, Plan([replace(first, start=100)], PLAN.orders))
    assert Rule.VALIDITY in {violation.rule for violation in elsewhere.violations}
    assert result.instance.products[1].stock_value == 10


def test_zero_wait_partners_are_cut_and_delayed_together():
    cut = replanned(33, UnitDown("V", 33, 40), instance=CHAIN, plan=CHAIN_PLAN)
    assert cut.feasible
    assert [(c.process, c.batches) for c in cut.plan.campaigns[:2]] == [("make hot~1", 2), ("make B~1", 2)]
    late = replanned(33, CampaignDelayed("user", 7), instance=CHAIN, plan=CHAIN_PLAN)
    assert late.feasible
    assert [(c.start, c.batches) for c in late.plan.campaigns] == [(0, 2), (10, 2), (20, 2), (30, 2)]


@pytest.mark.parametrize(("now", "stock"), [(22, [0, 0, 1, 2]), (47, [1, 2, 2, 2]), (66, [1, 2, 3, 4])])
def test_a_delay_moves_only_the_batches_that_have_not_ended(now, stock):
    without_demand = replace(INSTANCE, products=[INSTANCE.products[0], replace(INSTANCE.products[1], demand=[])])
    result = replanned(now, CampaignDelayed("first", 20), instance=without_demand)
    assert result.feasible
    assert result.evaluation.stock[1, 3:7].tolist() == stock
    assert result.evaluation.load[0, :10].sum() == pytest.approx(7)


def test_a_delay_releases_the_frozen_campaign_that_it_runs_into():
    plan = Plan([FIRST, replace(SECOND, start=70)], [Order("ore", 4, 5)])
    result = replanned(50, CampaignDelayed("first", 8), frozen_until=90, plan=plan)
    assert result.feasible
    assert by_id(result)["second"].start >= 90


@pytest.mark.parametrize(
    ("change", "deliveries", "batches"),
    [({"new_period": 5}, [(5, 2)], 2), ({"quantity": 1}, [(4, 1)], 3), ({"quantity": 0}, [], 2)],
)
def test_a_delivery_that_is_hit_becomes_a_fixed_one(change, deliveries, batches):
    result = replanned(30, DeliveryChanged("ore", 4, **change))
    assert result.feasible
    assert result.instance.products[0].purchase.fixed_deliveries == tuple(PeriodQuantity(*row) for row in deliveries)
    assert min(order.period for order in result.plan.orders) > 5
    assert by_id(result)["first"].batches == batches


@pytest.mark.parametrize(
    ("event", "adjustments"),
    [
        (BatchesRejected("first", 2), [(50, -1), (60, -1)]),
        (BatchesRejected("first", 1, first_batch=1), [(40, -1)]),
        (StockWrittenOff("A", 1.5), [(57, -1.5)]),
        (StockCounted("A", 3), [(57, 1)]),
        (StockCounted("A", 2), []),
    ],
)
def test_stock_events_become_adjustments(event, adjustments):
    result = replanned(57, event)
    assert result.feasible
    assert [(row.time, row.quantity) for row in result.instance.products[1].adjustments] == adjustments


def test_changed_demand_is_the_periods_new_total():
    result = replanned(80, DemandChanged("A", 18, 0), DemandChanged("A", 19, 6), change_price=1)
    assert result.instance.products[1].demand == (PeriodQuantity(7, 4), PeriodQuantity(19, 6))
    assert by_id(result)["second"].batches == 6


def test_a_supplier_that_starts_later_stays_with_its_frozen_user():
    products = [Product("X", initial_stock=2), Product("B", demand={10: 4})]
    instance = paper_plant(products, [maker("X"), maker("B", units=["V"], inputs={"X": 1})])
    plan = Plan([Campaign("make B", 0, 4, id="user"), Campaign("make X", 10, 2, id="supplier")])
    assert replanned(5, instance=instance, plan=plan, change_price=0).plan == plan


@pytest.mark.parametrize(
    ("now", "event", "field", "words"),
    [
        (50, UnitDown("V", 50, 60), "unit_down.unit", 'unknown unit "V"'),
        (50, DemandChanged("B", 9, 1), "demand_changed.product", 'unknown product "B"'),
        (50, DeliveryChanged("A", 6, quantity=0), "delivery_changed.product", "not a raw material"),
        (50, DeliveryChanged("ore", 14, quantity=0), "delivery_changed.period", "no fixed delivery or placed order"),
        (50, BatchesRejected("frist", 1), "batches_rejected.campaign", 'did you mean "first"'),
        (50, BatchesRejected("first", 3), "batches_rejected.batches", "only 2 batches"),
        (90, CampaignDelayed("first", 5), "campaign_delayed.campaign", "not running now"),
    ],
)
def test_an_event_that_cannot_be_true_is_named(now, event, field, words):
    with pytest.raises(InputError, match=words) as caught:
        replanned(now, StockCounted("ore", 1), event)
    assert [fault.field_path for fault in caught.value.faults] == [f"events[1].{field}"]


def test_a_past_and_a_future_that_break_a_rule_are_mended():
    past, future = (replanned(now, plan=Plan(PLAN.campaigns)) for now in (60, 30))
    assert (past.feasible, future.feasible) == (True, True)
    assert (by_id(past)["first"].batches, [row.campaign for row in past.assumptions]) == (2, ["first"])
    assert future.assumptions == ()


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ({"now": 5, "frozen_until": 2}, "before now"),
        ({"events": [{}]}, "exactly one of"),
        ({"events": [{"unit_dwn": {}}]}, 'did you mean "unit_down"'),
        ({"events": [{"unit_down": {"unit": "U", "start": 2, "end": 1}}]}, "before start"),
        ({"events": [{"delivery_changed": {"product": "ore", "period": 1}}]}, "needs new_period"),
        ({"events": [3]}, "must be an event"),
        ({"campaigns": []}, "this is a plan"),
    ],
)
def test_a_bad_events_file_is_refused(data, words):
    with pytest.raises(InputError, match=words):
        Disruption.from_dict(data)
