"""Replans under the rules of a real plant, worked out on paper."""

from dataclasses import replace

import pytest

import apiplan
from apiplan import (
    Backlog,
    Calendar,
    CalendarClosed,
    Campaign,
    CampaignDelayed,
    CapacityChanged,
    Changeover,
    DemandChanged,
    Disruption,
    Horizon,
    InputError,
    Instance,
    LostDemand,
    Lot,
    Need,
    Order,
    OrderChange,
    Plan,
    Product,
    Purchase,
    Resource,
    SalesOrder,
    SalesOrderAdded,
    SalesOrderCancelled,
    SalesOrderChanged,
    Shipment,
    ShipmentChange,
    StockCounted,
    StockWrittenOff,
    Unit,
    UnitDown,
)
from apiplan._check.timing import Timetable
from apiplan._cli.main import main
from tests.replanning.plant import BRIEF, by_id, process_of, replanned
from tests.support.bench import maker

MAKE = maker(
    "A",
    units=[],
    unit_pools=[["U", "V"]],
    setup_time=5,
    cleaning_time=5,
    setup_cost=10,
    needs=[Need("crew", 1, "batches")],
)
A = Product("A", stock_value=0, holding_cost=0.01)
PLANT = Instance(
    Horizon(20, 10),
    calendars=[Calendar("days", closed=[(30, 50)])],
    units=[Unit(name, calendar="days") for name in "UV"],
    resources={"crew": 1},
    products=[A],
    processes=[MAKE],
    sales_orders=[SalesOrder("early", "A", 1, 25, late_cost=100), SalesOrder("late", "A", 3, 75, late_cost=100)],
)
#: Its batches end at 25, 55, 65 and 75.
RUN = Campaign("make A", 10, 4, id="run", chosen_units=["V"])
PLAN = Plan([RUN], shipments=[Shipment("early", 25), Shipment("late", 75)])


def after(now, *events, instance=PLANT, plan=PLAN, **options):
    result = replanned(now, *events, instance=instance, plan=plan, **options)
    assert result.evaluation.violations == ()
    return result


def batch_ends(result):
    return sorted(Timetable(result.instance, result.plan).batch_end.tolist())


def shipped(result):
    return {row.sales_order: row.time for row in result.plan.shipments}


def test_an_outage_cuts_in_working_time_and_the_rest_takes_another_unit():
    result = after(57, UnitDown("V", 57, 200))
    run, rest = result.plan.campaigns
    process = process_of(result, run)
    assert (run.batches, run.chosen_units, process.cleaning_time, process.needs) == (2, ("V",), 2, MAKE.needs)
    assert (rest.start, rest.batches, rest.chosen_units) == (57, 2, ("U",))
    assert result.difference.shipments == (ShipmentChange("late", 75, 82),)


def test_a_delay_is_working_time_and_keeps_the_units_and_the_crew():
    result = after(28, CampaignDelayed("run", 7))
    assert batch_ends(result) == [25, 62, 72, 82]
    assert [campaign.chosen_units for campaign in result.plan.campaigns] == [("V",), ("V",)]
    assert process_of(result, result.plan.campaigns[1]).needs == (*MAKE.needs, Need("crew", 1, "setup"))


@pytest.mark.parametrize(("delay", "ends"), [(8, [25, 57, 61, 65]), (2, [25, 55, 59, 63])])
def test_delayed_batches_that_overlap_keep_their_cycle(delay, ends):
    instance = replace(PLANT, processes=[replace(MAKE, cycle_time=4)])
    assert batch_ends(after(26, CampaignDelayed("run", delay), instance=instance)) == ends


def test_a_closure_pauses_a_running_campaign():
    result = after(52, CalendarClosed("days", 60, 80))
    assert result.plan.campaigns == (RUN,)
    assert batch_ends(result) == [25, 55, 85, 95]
    assert shipped(result) == {"early": 25, "late": 95}


def test_a_closure_releases_the_frozen_campaign_that_a_running_one_now_meets():
    plan = replace(PLAN, campaigns=[RUN, Campaign("make A", 80, 1, id="next", chosen_units=["V"], pin_batches=True)])
    result = after(52, CalendarClosed("days", 60, 80), plan=plan, frozen_until=90)
    assert by_id(result)["run"] == RUN
    assert by_id(result)["next"].start >= 90


def test_a_closure_keeps_a_running_train_in_step():
    processes = [
        maker("wet", batch_time=15, cycle_time=10),
        maker("A", units=["V"], batch_time=4, cycle_time=10, inputs={"wet": 1}),
    ]
    instance = replace(PLANT, products=[A, Product("wet", zero_wait=True)], processes=processes, sales_orders=[])
    plan = Plan([Campaign("make wet", 0, 2), Campaign("make A", 15, 2)])
    result = after(5, CalendarClosed("days", 8, 12), instance=instance, plan=plan)
    assert [(c.process, c.start, c.batches) for c in result.plan.campaigns] == [("make wet", 0, 2), ("make A", 19, 2)]


def test_a_campaign_that_was_delayed_is_approved_for_a_later_closure_too():
    first = after(28, CampaignDelayed("run", 7))
    second = after(63, CalendarClosed("days", 70, 90), instance=first.instance, plan=first.plan)
    assert second.plan.campaigns == first.plan.campaigns
    assert batch_ends(second) == [25, 62, 92, 102]


def test_a_campaign_without_its_crew_keeps_its_finished_batches():
    result = after(57, CapacityChanged("crew", 0, 60, 100))
    assert result.instance.resources == (Resource("crew", 1, changes={60: 0, 100: 1}),)
    assert batch_ends(result) == [25, 55, 110, 120]


def test_a_capacity_comes_back_to_what_was_planned():
    instance = replace(PLANT, resources=[Resource("crew", 1, changes={110: 2, 150: 3})])
    result = after(0, CapacityChanged("crew", 5, 100, 120), CapacityChanged("crew", 4, 140), instance=instance)
    assert result.instance.resources == (Resource("crew", 1, changes={100: 5, 120: 2, 140: 4}),)


def test_a_new_campaign_waits_for_the_crew_of_a_running_one():
    result = after(52, SalesOrderAdded("rush", "A", 1, 52, late_cost=1))
    assert batch_ends(result) == [25, 55, 65, 75, 85]


def test_a_kept_campaign_sets_the_next_changeover_on_its_unit_in_working_time():
    instance = replace(
        PLANT,
        units=[Unit("U", calendar="days", last_family="make B"), Unit("V", calendar="days")],
        products=[A, Product("B", stock_value=0)],
        processes=[MAKE, maker("B", units=[], unit_pools=[["U", "V"]])],
        changeovers=[Changeover("make A", "make B", time=12, cost=3)],
        sales_orders=[],
    )
    events = UnitDown("V", 10, 200), SalesOrderAdded("rush", "B", 1, 10, late_cost=100)
    result = after(10, *events, instance=instance, plan=Plan([Campaign("make A", 0, 1, chosen_units=["U"])]))
    assert (result.plan.campaigns[1].start, result.evaluation.costs.changeover) == (52, 3)


def test_an_order_is_shipped_from_stock_now_although_the_plan_is_frozen():
    instance = replace(PLANT, products=[replace(A, initial_stock=2)])
    result = after(
        30, SalesOrderAdded("rush", "A", 2, 20, late_cost=1, lost_cost=9), instance=instance, frozen_until=90
    )
    assert shipped(result) == {"early": 25, "rush": 30, "late": 75}


def test_an_order_is_given_up_once_its_lateness_costs_more():
    instance = replace(PLANT, products=[replace(A, initial_stock=2)])
    result = after(90, SalesOrderAdded("old", "A", 2, 20, late_cost=2, lost_cost=9), instance=instance)
    assert result.plan == PLAN


def test_orders_are_changed_and_cancelled_in_the_order_of_the_events():
    events = SalesOrderCancelled("late"), SalesOrderAdded("late", "A", 1, 90), SalesOrderChanged("late", quantity=2)
    result = after(30, *events)
    assert result.instance.sales_orders[1] == SalesOrder("late", "A", 2, 90)
    assert shipped(result) == {"early": 25, "late": 90}


@pytest.mark.parametrize(("price", "time"), [(60, 80), (40, 75)])
def test_a_shipment_moves_only_if_that_saves_the_price_of_a_change(price, time):
    plan = replace(PLAN, shipments=[Shipment("early", 25), Shipment("late", 80)])
    assert shipped(after(30, plan=plan, change_price=price))["late"] == time


def test_a_shipment_whose_batch_never_ended_is_planned_again():
    assert shipped(after(27, UnitDown("V", 22, 200)))["early"] > 27


def test_lost_demand_stays_lost_and_demand_that_still_waits_can_be_given_up():
    product = replace(A, demand={1: 2, 5: 4}, backlog=Backlog(3, lost_cost=1))
    instance = replace(PLANT, products=[product], sales_orders=[])
    plan = Plan([RUN], lost_demand=[LostDemand("A", 1, 2)])
    result = after(57, UnitDown("U", 57, 200), UnitDown("V", 57, 200), instance=instance, plan=plan)
    assert result.plan.lost_demand == (LostDemand("A", 1, 2), LostDemand("A", 5, 2))
    assert result.difference.lost_demand == (OrderChange("A", 5, 0, 2),)


def test_the_stock_on_hand_knows_of_lots_and_shipments():
    lots = [Lot("free", 4, released=10), Lot("held", 9, released=60)]
    result = after(28, StockCounted("A", 3), instance=replace(PLANT, products=[replace(A, initial_lots=lots)]))
    assert [(row.time, row.quantity) for row in result.instance.products[0].adjustments] == [(28, -1)]


@pytest.mark.parametrize(("demand", "orders"), [(3, [(2, 5)]), (4, [(3, 5)]), (7, [(3, 10)])])
def test_orders_are_planned_again_in_whole_packs_once_their_need_changes(demand, orders):
    ore = Product("ore", purchase=Purchase(1, multiple=5), holding_cost=1, demand={3: 3})
    instance = Instance(Horizon(4, 10, period_ends=[10, 12, 60, 70]), products=[ore])
    plan = Plan(orders=[Order("ore", 2, 5)])
    result = after(5, DemandChanged("ore", 3, demand), instance=instance, plan=plan, change_price=50)
    assert [(order.period, order.quantity) for order in result.plan.orders] == orders


@pytest.mark.parametrize(
    ("event", "field", "words"),
    [
        (SalesOrderAdded("late", "A", 1, 90), "sales_order", "the id of another"),
        (SalesOrderAdded("new", "B", 1, 90), "product", 'unknown product "B"'),
        (SalesOrderAdded("new", "A", 1, 90, latest=80), "latest", "80 is before due 90"),
        (SalesOrderCancelled("lat"), "sales_order", 'unknown sales order "lat"'),
        (SalesOrderChanged("late", latest=70), "latest", "due at 75, after its latest 70"),
        (SalesOrderChanged("late"), "sales_order_changed", "needs quantity"),
        (CapacityChanged("cooks", 1, 60), "resource", "unknown resource"),
        (CapacityChanged("crew", 1, 60, 50), "end", "before start"),
        (CalendarClosed("nights", 60, 70), "calendar", "unknown calendar"),
    ],
)
def test_an_event_that_cannot_be_true_is_named(event, field, words):
    with pytest.raises(InputError, match=words) as caught:
        after(40, event)
    assert [(fault.path[:2], fault.path[-1]) for fault in caught.value.faults] == [(("events", 0), field)]


def test_a_closure_may_begin_in_the_pause_that_is_under_way():
    assert batch_ends(after(40, CalendarClosed("days", 35, 60))) == [25, 65, 75, 85]


def test_a_past_shipment_without_stock_is_planned_again():
    result = after(30, plan=replace(PLAN, campaigns=[]))
    assert [row.sales_order for row in result.assumptions] == ["early"]
    assert min(row.time for row in result.plan.shipments) > 30


@pytest.mark.parametrize(
    ("event", "words"),
    [
        (SalesOrderCancelled("early"), '"early" is taken not to have been shipped, because it was cancelled'),
        (CapacityChanged("crew", 0, 20, 60), 'there is too little of "crew"'),
        (StockWrittenOff("A", 1), '"early" is taken not to have been shipped'),
    ],
)
def test_an_event_overrides_what_was_only_planned(event, words):
    result = after(40, event)
    assert words in " ".join(row.message for row in result.assumptions)


def test_a_closure_in_the_past_delays_the_batch_that_it_interrupts():
    assert batch_ends(after(40, CalendarClosed("days", 28, 70)))[:2] == [25, 77]


@pytest.mark.parametrize(
    ("now", "fields", "events", "words"),
    [
        (20, {"start": 55}, [], 'too little of "crew" for it beside the frozen campaign "run" from 60'),
        (0, {}, [CapacityChanged("crew", 0, 90)], 'too little of "crew" for it from 105'),
        (0, {"chosen_units": []}, [], "do not fit the pools"),
    ],
)
def test_pins_that_cannot_be_kept_are_named(now, fields, events, words):
    pinned = replace(Campaign("make A", 100, 1, id="pin", pin_start=True, chosen_units=["U"]), **fields)
    with pytest.raises(InputError, match=f'"pin": is pinned, but .*{words}'):
        after(now, *events, plan=replace(PLAN, campaigns=[RUN, pinned]))


@pytest.mark.parametrize("pins", [{"pin_start": True}, {"pin_start": True, "pin_batches": True}])
def test_a_pin_that_names_a_unit_twice_has_one_fault(pins):
    instance = replace(PLANT, processes=[replace(MAKE, unit_pools=[["U", "V"]] * 2)])
    with pytest.raises(InputError, match="do not fit the pools") as caught:
        apiplan.improve(instance, Plan([replace(RUN, chosen_units=["V", "V"], **pins)]), **BRIEF)
    assert len(caught.value.faults) == 1


def test_improve_names_both_pins_that_want_one_crew():
    pins = [replace(RUN, id=unit, chosen_units=[unit], pin_start=True) for unit in "UV"]
    with pytest.raises(InputError, match=r'"V": is pinned, but .*"crew" for it beside the pinned campaign "U"'):
        apiplan.improve(PLANT, Plan(pins), **BRIEF)


def test_improve_plans_around_the_units_of_a_pin():
    instance = Instance(
        Horizon(3, 10),
        units=["U", "V"],
        products=[
            replace(A, demand={1: 1}),
            Product("B", stock_value=0, demand={1: 1}, backlog=Backlog(2, penalty=100)),
        ],
        processes=[maker("A", units=[], unit_pools=[["U", "V"]]), maker("B", batch_cost=1)],
    )
    pinned = Campaign("make A", 0, 1, id="pin", pin_start=True, chosen_units=["U"])
    assert apiplan.improve(instance, Plan([pinned]), **BRIEF).plan.campaigns == (
        pinned,
        Campaign("make B", 10, 1, id="make B#1"),
    )


def test_campaigns_side_by_side_are_told_apart_by_their_units():
    twins = [Campaign("make A", 10, 4, chosen_units=[unit]) for unit in "UV"]
    assert apiplan.diff(PLANT, Plan(twins), Plan(twins[::-1])).changes == 0
    assert apiplan.diff(PLANT, Plan(twins[:1]), Plan(twins[1:])).changes == 1


@pytest.mark.usefixtures("in_an_empty_folder")
def test_diff_lists_units_shipments_and_lost_demand(capsys):
    PLANT.write("plant.json")
    PLAN.write("before.json")
    Plan([replace(RUN, chosen_units=["U"])], [], [Shipment("late", 80)], [LostDemand("A", 2, 1)]).write("after.json")
    assert main(["diff", "plant.json", "before.json", "after.json"]) == 0
    lines = {line.strip() for line in capsys.readouterr().out.splitlines()}
    assert lines >= {
        '"run" units "V" -> "U"',
        '"early": 25 -> not shipped',
        '"late": 75 -> 80',
        '"A" in period 2: 0 -> 1',
    }


@pytest.mark.usefixtures("in_an_empty_folder")
def test_replan_and_diff_call_a_cancelled_order_that(capsys):
    PLANT.write("plant.json")
    PLAN.write("old.json")
    Disruption(30, [SalesOrderCancelled("late")]).write("what.json")
    outputs = ["-o", "new.json", "--instance-out", "up.json", "--report", "r.html"]
    assert main(["replan", "plant.json", "old.json", "what.json", *outputs, "--work-limit=100", "--threads=1"]) == 0
    assert main(["diff", "plant.json", "old.json", "new.json", "--after-instance", "up.json"]) == 0
    assert capsys.readouterr().out.count('"late": 75 -> cancelled') == 2


@pytest.mark.usefixtures("in_an_empty_folder")
def test_a_plan_from_the_other_side_of_a_replan_asks_for_its_instance(capsys):
    PLANT.write("plant.json")
    PLAN.write("plan.json")
    Plan(shipments=[Shipment("other", 80)]).write("other.json")
    assert main(["diff", "plant.json", "plan.json", "other.json"]) == 2
    assert "with --after-instance" in capsys.readouterr().err
    assert main(["report", "plant.json", "plan.json", "-o", "r.html", "--before", "other.json"]) == 2
    assert "with --before-instance" in capsys.readouterr().err
    assert main(["diff", "plant.json", "plan.json", "other.json", "--after-instance", "plant.json"]) == 2
    assert "--after-instance" not in capsys.readouterr().err


@pytest.mark.parametrize("name", ["events.json", "events.csv", "events.xlsx"])
@pytest.mark.parametrize(
    "event",
    [
        SalesOrderAdded("new", "A", 1, -5, customer="C", latest=0, late_cost=2, lost_cost=0),
        SalesOrderChanged("late", due=0, late_cost=0),
        SalesOrderCancelled("late"),
        CapacityChanged("crew", 0, 0),
        CalendarClosed("days", 60, 70),
    ],
)
@pytest.mark.usefixtures("in_an_empty_folder")
def test_the_events_are_saved_and_read_as_format_2(name, event):
    disruption = Disruption(3, [event])
    disruption.write(name, instance=PLANT)
    assert Disruption.read(name, instance=PLANT) == disruption
    assert disruption.to_dict()["format_version"] == 2
