"""The horizon starts on Monday 2027-01-04 and has weeks of 168 hours, so each figure can be checked by counting."""

import random
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

import pytest

import apiplan
from apiplan import (
    Campaign,
    DemandChanged,
    Disruption,
    Horizon,
    InputError,
    Instance,
    Plan,
    Process,
    Product,
    Shutdown,
    UnitDown,
)

WEEKS = Horizon(20, 168, start_date=date(2027, 1, 4), time_unit="hours")


def plant(horizon=WEEKS, demand=None, **more):
    process = Process("make", units=["R"], batch_time=24, outputs={"P": 10})
    products = [Product("P", demand=demand or {}, stock_value=1)]
    return Instance(horizon, units=["R"], products=products, processes=[process], **more)


def test_dates_become_times_and_periods():
    dated = plant(
        demand={date(2027, 1, 10): 1, datetime(2027, 1, 10, 23, 59): 2, "2027-01-11": 3},
        shutdowns=[Shutdown(date(2027, 1, 5), "2027-01-06 12:00")],
    )
    assert dated == plant(demand=[(1, 1), (1, 2), (2, 3)], shutdowns=[Shutdown(24, 60)])
    assert Instance.from_dict(dated.to_dict()) == dated


def test_files_may_hold_dates():
    data = plant().to_dict()
    data["products"][0] |= {"adjustments": [{"time": "2027-01-05T06:00", "quantity": 1}]}
    data["processes"][0] |= {"valid_from": "2027-01-06", "valid_until": "2027-01-11"}
    instance = Instance.from_dict(data)
    assert instance.products[0].adjustments[0].time == 30
    assert (instance.processes[0].valid_from, instance.processes[0].valid_until) == (48, 168)
    plan = Plan.from_dict({"campaigns": [{"process": "make", "start": "2027-01-03", "batches": 1}]}, instance=instance)
    assert plan.campaigns[0].start == -24
    events = {"now": "2027-01-05", "events": [{"demand_changed": {"product": "P", "period": "2027-01-18"}}]}
    assert Disruption.from_dict(events, instance=instance) == Disruption(24, [DemandChanged("P", 3, 0)])


def test_a_disruption_takes_dates_with_its_instance():
    events = [UnitDown("R", date(2027, 1, 6), date(2027, 1, 7))]
    assert Disruption(date(2027, 1, 5), events, instance=plant()) == Disruption(24, [UnitDown("R", 48, 72)])
    with pytest.raises(InputError, match="now is the date 2027-01-05, which needs the start_date"):
        Disruption(date(2027, 1, 5), events)


def test_every_day_has_24_hours():
    assert WEEKS.time_of("2027-03-29") - WEEKS.time_of("2027-03-27") == 48  # Europe's clocks go forward in between


def test_an_offset_of_the_start_holds_throughout():
    horizon = replace(WEEKS, start_date="2027-01-04T00:00+01:00")
    assert horizon.time_of(datetime(2027, 1, 4, tzinfo=UTC)) == 1
    assert horizon.time_of("2027-01-04T05:00") == 5
    assert horizon.date_of(5) == datetime(2027, 1, 4, 5)


@pytest.mark.parametrize("unit", ["second", "minute", "hour", "day", "week"])
def test_times_and_dates_go_both_ways(unit):
    horizon, rng = Horizon(50, 7, start_date="2027-01-04T06:30", time_unit=unit), random.Random(0)
    for time in (rng.uniform(0, horizon.end) for _ in range(50)):
        assert horizon.time_of(horizon.date_of(time)) == pytest.approx(time, abs=1e-6)
    for period in range(1, 51):
        end = horizon.date_of(7 * period)
        assert (horizon.period_of(end - timedelta(seconds=1)), horizon.period_of(end)) == (period, period + 1)


@pytest.mark.parametrize(
    ("horizon", "start", "message"),
    [
        (Horizon(20, 168), "2027-01-05", "needs the start_date"),
        (WEEKS, "2027-01-03", "start must be on or after the start_date, 2027-01-04 00:00"),
        (WEEKS, "2027-02-30", "start must be a date that exists"),
        (WEEKS, "2027-01-05T00:00Z", "start must have no time zone"),
        (WEEKS, "2027-02-01", "end 2027-01-08 04:00 is before start 2027-02-01 00:00"),
        (replace(WEEKS, time_unit=""), "2027-01-05", "time_unit is required"),
        (replace(WEEKS, time_unit="month"), "2027-01-05", "time_unit must be one of second"),
        (replace(WEEKS, start_date="4.1.2027"), "2027-01-05", "start_date must be a date such as"),
        (replace(WEEKS, period_length=1e9), 0, "before the year 9999"),
    ],
)
def test_a_bad_date_is_one_fault(horizon, start, message):
    with pytest.raises(InputError, match=message) as caught:
        plant(horizon, shutdowns=[Shutdown(start, 100)])
    assert len(caught.value.faults) == 1


def test_a_date_before_the_last_start_date_of_all_is_bad_input():
    with pytest.raises(InputError, match="must be on or after the start_date"):
        plant(replace(WEEKS, start_date="9999-12-31T23:59:59"), shutdowns=[Shutdown("2027-01-05", 100)])


def test_messages_show_dates():
    instance = plant(demand={1: 500}, shutdowns=[Shutdown(0, 170)])
    plan = Plan([Campaign("make", 160, 1), Campaign("make", 1e12, 1)])
    messages = "\n".join(violation.message for violation in apiplan.evaluate(instance, plan).violations)
    assert 'runs into a shutdown on unit "R" for 10 hours from 2027-01-10 16:00' in messages
    assert "periods 1 to 20 (2027-01-04 to 2027-05-23)" in messages
    assert "at 1e+12" in messages
    assert apiplan.explain(instance, Plan())[0].causes[0].message == 'unit "R" is down until 2027-01-11 02:00'
