"""Scenarios under the rules of a real plant, worked out on paper."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

import apiplan
from apiplan import (
    Calendar,
    Campaign,
    CapacityAdded,
    DemandScaled,
    Horizon,
    InputError,
    Plan,
    Resource,
    SalesOrder,
    SalesOrderCancelled,
    Scenario,
    ShiftAdded,
    Span,
    Study,
    TimesScaled,
    Unit,
    UnitAdded,
    UnitPool,
    UnitRemoved,
)
from apiplan._check.timing import Timetable
from apiplan._studies.scenarios.cases import case_of
from tests.replanning.plant import OVERLOADED

DAYS = replace(
    OVERLOADED,
    horizon=Horizon(10, 24),
    calendars=[Calendar("days", cycle=24, open=[(6, 14)])],
    units=[Unit("U", calendar="days", last_family="old"), "V"],
    resources=[Resource("crew", 2, changes={50: 1})],
)
PLAN = Plan([Campaign("make A", 6, 1, chosen_units=["U"])])


def changed(*changes, instance=DAYS, now=0):
    study = Study([Scenario("s", changes)], now=now)
    return case_of(instance, study.scenarios[0], study, PLAN if now else None).instance


def test_a_unit_joins_the_pools_and_takes_the_calendar_of_the_one_that_it_is_like():
    instance = changed(UnitAdded("W", like="U"))
    assert instance.units[-1] == Unit("W", calendar="days")
    assert [process.unit_pools for process in instance.processes] == [(UnitPool(["U", "V", "W"]),)]


def test_a_process_goes_with_the_last_unit_of_its_pool():
    assert changed(UnitRemoved("U")).processes[0].unit_pools == (UnitPool(["V"]),)
    assert changed(UnitRemoved("U"), UnitRemoved("V")).processes == ()


@pytest.mark.parametrize(
    ("start", "end", "spans"), [(14, 22, [(6, 22)]), (46, 50, [(0, 2), (6, 14), (22, 24)]), (3, 99, [(0, 24)])]
)
def test_a_shift_is_worked_in_every_cycle(start, end, spans):
    assert changed(ShiftAdded("days", start, end)).calendars[0].open == tuple(Span(*span) for span in spans)


def test_a_shift_leaves_the_frozen_campaigns_their_times():
    instance = changed(ShiftAdded("days", 14, 22), now=7)
    plan = Plan([*PLAN.campaigns, replace(PLAN.campaigns[0], start=32)])
    assert Timetable(instance, plan).end.tolist() == [32, 42]


def test_a_crew_is_added_to_every_capacity_from_now_on():
    assert changed(CapacityAdded("crew", 2), now=7).resources == (Resource("crew", 2, changes={7: 4, 50: 3}),)


@pytest.mark.parametrize(
    ("cycle", "times", "expected"),
    [(4, [], (5, 2)), (0, [], (5, 0)), (4, ["batch_time"], (5, 4)), (0, ["cycle_time"], (10, 5))],
)
def test_cycle_times_are_scaled(cycle, times, expected):
    instance = replace(DAYS, processes=[replace(DAYS.processes[0], cycle_time=cycle)])
    (process,) = changed(TimesScaled(0.5, times=times), instance=instance).processes
    assert (process.batch_time, process.cycle_time) == expected


def test_sales_orders_are_scaled_with_their_prices_in_the_period_in_which_they_are_due():
    orders = [SalesOrder(str(due), "A", 2, due, late_cost=1, lost_cost=5) for due in (24, 25)]
    instance = replace(DAYS, sales_orders=orders)
    scaled = SalesOrder("25", "A", 6, 25, late_cost=3, lost_cost=15)
    assert changed(DemandScaled(3, first_period=2), instance=instance).sales_orders == (orders[0], scaled)
    assert changed(DemandScaled(0), instance=instance, now=24.5).sales_orders == (orders[0],)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (ShiftAdded("nights", 1, 2), 'unknown calendar "nights"'),
        (ShiftAdded("days", 31, 33), "open at that time"),
        (ShiftAdded("days", 22, 6), "end 6 must be after start 22"),
        (CapacityAdded("cooks", 1), 'unknown resource "cooks"'),
        (UnitAdded("U"), 'a unit "U" already'),
        (UnitRemoved("U"), "a frozen campaign runs on it"),
    ],
)
def test_a_change_that_does_not_fit_is_named(change, words):
    with pytest.raises(InputError, match=rf"changes\[0\] \w+: .*{words}"):
        changed(change, now=7)


@pytest.mark.usefixtures("in_an_empty_folder")
def test_the_changes_are_read_from_a_table_and_need_format_2():
    Path("s.csv").write_text(
        "scenario,change,calendar,start,end,resource,amount\na,shift_added,days,14,22,,\nb,capacity_added,,,,crew,1\n"
    )
    scenarios = Study.read("s.csv", instance=DAYS).scenarios
    assert scenarios == (Scenario("a", [ShiftAdded("days", 14, 22)]), Scenario("b", [CapacityAdded("crew", 1)]))
    assert [Study([scenario]).to_dict()["format_version"] for scenario in scenarios] == [2, 2]


def test_the_service_level_counts_sales_orders_and_lost_demand():
    scenarios = [
        Scenario("reactor", [UnitAdded("W", like="U")]),
        Scenario("reactor and crew", [UnitAdded("W", like="U"), CapacityAdded("crew", 1)]),
        Scenario("one unit", [UnitRemoved("U")]),
        Scenario("no order", [SalesOrderCancelled("SO")]),
    ]
    with ThreadPoolExecutor(1) as executor:
        comparison = apiplan.solve_scenarios(OVERLOADED, scenarios, seeds=1, work_per_run=2_000, executor=executor)
    assert [result.service_level for result in comparison] == pytest.approx([4 / 7, 4 / 7, 5 / 7, 1 / 7, 2 / 5])


def test_a_load_is_a_share_of_the_horizon_where_periods_differ():
    instance = replace(OVERLOADED, horizon=Horizon(3, 10, period_ends=[10, 20, 100]))
    with ThreadPoolExecutor(1) as executor:
        (base,) = apiplan.solve_scenarios(instance, [], seeds=1, work_per_run=2_000, executor=executor)
    assert sum(base.loads.values()) == pytest.approx(0.4)
