"""What a roll makes of each part of a small plant."""

import threading
from dataclasses import replace
from datetime import date, datetime

import pytest

import apiplan
from apiplan import (
    Adjustment,
    Backlog,
    BatchesRejected,
    Calendar,
    Campaign,
    Changeover,
    Disruption,
    Horizon,
    InputError,
    Instance,
    Lot,
    Need,
    Order,
    PeriodQuantity,
    Plan,
    Process,
    Product,
    Purchase,
    Resource,
    Rule,
    SafetyStock,
    SalesOrder,
    Shipment,
    Shutdown,
    Span,
    StopReason,
    Unit,
    UnitDown,
)
from apiplan._model.identity import with_ids
from tests.rolling.plants import BRIEF, check_conserved

RAW = Product("raw", initial_stock=100, purchase=Purchase(1))
MAKE = Process(
    "make",
    units=["R"],
    setup_time=10,
    batch_time=20,
    cleaning_time=5,
    setup_cost=50,
    inputs={"raw": 10},
    outputs={"api": 8},
)
OTHER = replace(MAKE, id="other")


def plant(api=None, raw=RAW, **fields):
    parts = {"units": ["R"], "products": [raw, api or Product("api")], "processes": [MAKE, OTHER]}
    return Instance(fields.pop("horizon", Horizon(4, 100)), **parts | fields)


def rolled(instance, plan, period=1):
    result = apiplan.roll(instance, plan, 100 * period, **BRIEF)
    assert result.feasible
    check_conserved(instance, plan, period, result)
    return result


def broken(instance, *campaigns):
    return {found.rule for found in apiplan.evaluate(instance, Plan(campaigns)).violations}


def test_months_stay_months_and_calendars_keep_their_weekdays_and_holidays():
    instance = apiplan.example("cmo-small")
    new = apiplan.roll(instance, Plan(), "2027-03-01", time_limit=0).instance
    horizon, weekdays = new.horizon, new.calendars[0]
    assert horizon.start_date == "2027-03-01"
    assert [horizon.date_of(end) for end in horizon.period_ends[-3:]] == [datetime(2028, m, 1) for m in (1, 2, 3)]
    assert weekdays.open == (Span(6, 118),)  # 1 March is a Monday
    assert horizon.date_of(weekdays.closed[0].start) == datetime(2027, 5, 1)


@pytest.mark.parametrize(
    ("to", "message"),
    [
        (130, r"cannot roll to 130, .* nearest ends are 100 \(period 1\) and 200 \(period 2\)"),
        (0, r"nearest end is 100 \(period 1\)"),
        (500, r"nearest end is 400 \(period 4\)"),
        ("soon", "must be a number or a date"),
        (date(2027, 2, 1), "needs the start_date"),
    ],
)
def test_time_0_moves_only_to_the_end_of_a_period(to, message):
    with pytest.raises(InputError, match=message):
        apiplan.roll(plant(), Plan(), to)


def test_what_is_dated_keeps_its_dates_and_what_is_over_goes():
    levels = SafetyStock(levels={1: 5, 2: 6, 4: 7})
    instance = plant(
        Product("api", safety_stock=levels, adjustments={50: 3, 250: 4}),
        calendars=[Calendar("c", cycle=24, open=[(6, 22)], closed=[(10, 20), (190, 210)])],
        shutdowns=[Shutdown(0, 200), Shutdown(150, 230, ["R"])],
        resources=[Resource("crew", 1, changes={50: 2, 300: 3})],
        processes=[replace(MAKE, valid_from=250, valid_until=380), replace(OTHER, valid_until=90)],
    )
    new = rolled(instance, Plan(), 2).instance
    assert new.calendars == (Calendar("c", cycle=24, open=[(0, 14), (22, 24)], closed=[(0, 10)]),)
    assert new.shutdowns == (Shutdown(0, 30, ["R"]),)
    assert new.resources == (Resource("crew", 2, changes={100: 3}),)
    assert [(p.valid_from, p.valid_until) for p in new.processes] == [(50, 180), (0, 0)]
    assert new.products[1].safety_stock == SafetyStock(levels={1: 6, 2: 7})
    assert new.products[1].adjustments == (Adjustment(50, 4),)


def test_stock_becomes_lots_and_placed_orders_become_deliveries():
    raw = Product("raw", initial_stock=35, shelf_life=500, purchase=Purchase(1, lead_periods=1))
    instance = plant(Product("api", qc_time=130, shelf_life=900, demand={2: 10}), raw)
    plan = Plan([Campaign("make", 10, 3, id="A")], [Order("raw", period, period) for period in (2, 3, 4)])
    result = rolled(instance, plan, 2)
    raw, api = result.instance.products
    assert raw.initial_lots == (Lot("stock at 0", 5, expires=300), Lot("delivery at 200", 2, expires=500))
    assert api.initial_lots == (Lot("A/2", 6, expires=760), Lot("A/3", 8, released=10, expires=780))
    assert raw.purchase.fixed_deliveries == (PeriodQuantity(1, 3),)
    assert result.plan.orders == (Order("raw", 2, 4),)


def test_a_running_campaign_finishes_under_its_id_with_its_crew():
    needs = [Need("crew", 2, "batches"), Need("crew", 1, "setup")]
    instance = plant(Product("api", demand={3: 32}), processes=[replace(MAKE, needs=needs)], resources={"crew": 3})
    result = rolled(instance, Plan([Campaign("make", 60, 4, id="A", pin_batches=True)]))
    new = result.instance
    assert result.plan.campaigns == (Campaign("make~1", 10, 2, id="A", pin_batches=True, earlier_batches=2),)
    assert new.products[1].initial_lots == (Lot("A/1", 8), Lot("A/2", 8, released=10))
    assert new.resources == (Resource("crew", 3, changes={0: 1, 10: 3}),)
    assert result.evaluation.costs.setup_cleaning == 0
    assert Rule.SHUTDOWN in broken(new, Campaign("make", 0, 1))
    assert (result.work, result.difference.changes) == (0, 0)


def test_a_batch_under_way_stays_a_campaign_where_as_a_lot_it_would_expire_too_soon():
    instance = plant(Product("api", qc_time=5, shelf_life=95, demand={2: 8}))
    result = rolled(instance, Plan([Campaign("make", 80, 1, id="A")]))
    assert [(c.id, c.start, c.pin_start) for c in result.plan.campaigns] == [("A/1", 0, True)]
    assert result.instance.products[1].stock_value == 1.25


@pytest.mark.parametrize(("start", "earliest"), [(40, 5), (70, 35)])
def test_a_changeover_takes_just_the_time_that_is_left(start, earliest):
    """The first campaign ends before time 0 or, still being cleaned, after it."""
    instance = plant(changeovers=[Changeover("make", "other", time=30, cost=9)])
    result = rolled(instance, Plan([Campaign("make", start, 1), Campaign("other", 100 + earliest, 1)]))
    assert result.evaluation.costs.changeover == 9
    assert broken(result.instance, Campaign("other", earliest - 1, 1)) == {Rule.CHANGEOVER}
    later = rolled(result.instance, result.plan).instance
    assert (later.units, later.changeovers) == ((Unit("R", last_family="other"),), instance.changeovers)


def test_the_recipes_of_a_running_train_may_be_changed():
    first, second = replace(MAKE, outputs={"wet": 8}), replace(OTHER, units=["D"], inputs={"wet": 8, "raw": 1})
    products = [RAW, Product("api", demand={3: 32}), Product("wet", zero_wait=True)]
    instance = plant(units=["R", "D"], products=products, processes=[first, second])
    result = rolled(instance, Plan([Campaign("make", 85, 4), Campaign("other", 105, 4)]))
    assert [(c.id, c.batches, c.earlier_batches) for c in result.plan.campaigns] == [
        ("make#1", 3, 1),
        ("other#1", 3, 1),
    ]
    assert result.instance.products[0].adjustments == (Adjustment(15, -1),)
    faster = [p if "~" in p.id else replace(p, batch_time=15) for p in result.instance.processes]
    assert apiplan.evaluate(replace(result.instance, processes=faster), result.plan).feasible


def test_the_oldest_backlog_must_be_served_first_and_the_rest_may_wait():
    instance = plant(Product("api", demand={1: 8, 2: 16}, backlog=Backlog(2, cost=1)))
    result = rolled(instance, Plan([Campaign("make", 210, 1), Campaign("make", 310, 2)]), 2)
    assert result.evaluation.costs.backlog == 16
    assert broken(result.instance, Campaign("make", 110, 3)) == {Rule.BACKLOG}
    assert [row.product for row in result.assumptions] == ["api", "api"]


def test_a_batch_at_time_0_still_goes_before_the_demand_of_that_instant():
    raw = replace(RAW, initial_stock=10, demand={1: 4}, backlog=Backlog(1), shelf_life=100)
    result = rolled(plant(raw=raw), Plan([Campaign("make", 90, 1)], [Order("raw", 2, 4)]))
    assert result.plan.campaigns[0].start == 0


def test_only_open_sales_orders_carry_over():
    orders = [
        SalesOrder("shipped", "api", 1, 50),
        SalesOrder("late", "api", 1, 60, latest=150, late_cost=100),
        SalesOrder("missed", "api", 99, 70, latest=90, lost_cost=1),
        SalesOrder("just now", "api", 1, 100),
    ]
    shipments = [Shipment("shipped", 50), Shipment("late", 120), Shipment("just now", 100)]
    result = rolled(plant(Product("api", initial_stock=3), sales_orders=orders), Plan(shipments=shipments))
    assert result.instance.sales_orders == (replace(orders[1], due=-40, latest=50), replace(orders[3], due=0))
    assert result.evaluation.costs.lateness == 60
    assert [row.sales_order for row in result.assumptions] == ["missed"]


def test_added_demand_is_planned_around_the_future_within_the_limit_of_an_order():
    raw = Product("raw", purchase=Purchase(1, max_quantity=20))
    plan = Plan([Campaign("make", 300, 2, id="A")], [Order("raw", 3, 20)])
    instance = plant(Product("api", demand={4: 16, 5: 8}), raw, shutdowns=[Shutdown(400, 500)], interest_rate=0)
    seen = []
    result = apiplan.roll(instance, plan, 100, callback=seen.append, **BRIEF)
    assert result.feasible
    assert Campaign("make", 200, 2, id="A") in result.plan.campaigns
    assert Order("raw", 2, 20) in result.plan.orders
    assert [c.batches for c in result.difference.added] == [1]
    assert seen
    assert all(found.feasible and found.instance.horizon == instance.horizon for found in seen)


def test_what_an_order_cannot_hold_comes_earlier_in_whole_packs():
    """2.1 / 0.3 is a little more than 7."""
    raw = Product("raw", holding_cost=1, purchase=Purchase(1, min_quantity=2.1, max_quantity=4.2, multiple=0.3))
    shutdowns, make = [Shutdown(0, 300), Shutdown(400, 500)], replace(MAKE, inputs={"raw": 2.1})
    instance = plant(Product("api", demand={4: 16, 5: 8}), raw, shutdowns=shutdowns, processes=[make])
    result = apiplan.roll(instance, Plan([Campaign("make", 300, 2)], [Order("raw", 3, 4.2)]), 100, **BRIEF)
    assert {order.period: order.quantity for order in result.plan.orders} == pytest.approx({1: 2.1, 2: 4.2})


def test_the_future_gives_way_only_where_nothing_else_is_feasible():
    instance = plant(Product("api", demand={4: 8, 5: 16}), shutdowns=[Shutdown(100, 300), Shutdown(380, 500)])
    result = apiplan.roll(instance, Plan([Campaign("make", 320, 1, id="A")]), 100, **BRIEF)
    assert result.feasible
    assert [c.batches for c in result.plan.campaigns] == [3]


def test_a_forecast_replaces_the_totals_that_it_names():
    instance = plant(Product("api", demand=[(3, 4), (3, 4), (4, 8)]), processes=[MAKE])
    plan = Plan([Campaign("make", 200, 1, id="A"), Campaign("make", 300, 1, id="B")])
    result = apiplan.roll(instance, plan, 100, forecast={"api": {1: 5, 4: 0, 9: 2}}, **BRIEF)
    assert result.assumptions[0].message.endswith('over: "api" in period 1')
    assert result.instance.products[1].demand == (PeriodQuantity(2, 4), PeriodQuantity(2, 4), PeriodQuantity(8, 2))
    assert [c.id for c in result.plan.campaigns] == ["A"]
    with pytest.raises(InputError, match='unknown product "apo"'):
        apiplan.roll(instance, plan, 100, forecast={"apo": {5: 1}})


def test_a_rejected_batch_is_no_lot_and_is_made_again_after_the_frozen_zone():
    instance = plant(Product("api", qc_time=60, demand={4: 16}), processes=[MAKE])
    news = Disruption(100, [BatchesRejected("A", 1), UnitDown("R", 90, 120)], frozen_until=150)
    result = apiplan.roll(instance, Plan([Campaign("make", 0, 2, id="A")]), 100, disruption=news, **BRIEF)
    assert result.feasible
    api = result.instance.products[1]
    assert (api.initial_lots, api.adjustments) == ((Lot("A/1", 8),), ())
    assert result.instance.shutdowns == (Shutdown(0, 20, ["R"]),)
    assert result.plan.campaigns[0].start >= result.frozen_until == 50


def test_new_campaigns_do_not_get_the_ids_of_the_past():
    instance = plant(Product("api", demand={1: 8}, holding_cost=1), processes=[MAKE])
    plan, ids = Plan([Campaign("make", 0, 1)]), []
    for _ in range(2):
        result = apiplan.roll(instance, plan, 400, forecast={"api": {8: 8}}, **BRIEF)
        instance, plan = result.instance, result.plan
        ids += [campaign.id for campaign in plan.campaigns]
    assert ids == ["make#1001", "make#2001"]
    assert with_ids([*plan.campaigns, Campaign("other", 0, 1)])[-1].id == "other#2001"


def test_a_cancelled_roll_is_rolled_all_the_same_and_says_that_it_is_infeasible():
    (cancel := threading.Event()).set()
    result = apiplan.roll(plant(Product("api", demand={5: 8})), Plan(), 100, cancel=cancel)
    assert (result.stopped_by, result.feasible) == (StopReason.CANCELLED, False)
    assert result.instance.products[1].demand == (PeriodQuantity(4, 8),)


def test_a_rejected_batch_does_not_renew_an_old_lot():
    api = Product("api", demand={3: 8}, shelf_life=1000, initial_lots=[Lot("old", 4, expires=150)])
    instance = plant(api, processes=[replace(MAKE, inputs={}, outputs={"api": 4})])
    rejected = Disruption(100, [BatchesRejected("A", 1, first_batch=1)])
    result = apiplan.roll(instance, Plan([Campaign("make", 0, 2, id="A")]), 100, disruption=rejected, **BRIEF)
    assert [lot.id for lot in result.instance.products[1].initial_lots] == ["old", "A/2"]
    assert result.feasible
    assert sum(campaign.batches for campaign in result.plan.campaigns) == 1
