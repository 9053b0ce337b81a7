"""The plant starts on Monday 2027-01-04, which begins the calendar week 1, and has 20 weeks."""

from datetime import date, datetime, time, timedelta
from pathlib import Path

import pytest

import apiplan
from apiplan import Disruption, Forecast, Instance, Plan, Study
from tests.tables.support import TABLES, clean, demand_in, faults, folder, read_with_warnings, workbook

pytestmark = pytest.mark.filterwarnings("error::apiplan.InputWarning")

HEADER = ["product", "period", "quantity"]


def with_periods(*periods, **tables):
    return workbook(demand=[HEADER, *(["A", period, 1] for period in periods)], **tables)


def periods_in(instance):
    return [period for period, _ in demand_in(instance)]


@pytest.mark.parametrize(
    "period",
    [
        *(20270131, "20270131", "20270131 06:00", 20270131060000, "31.01.2027 24:00", "2027-01-31T24:00"),
        *("Sun, 31 Jan 2027", "Sonntag, 31. Januar 2027", "2027-W04-7"),
        *("Jan 2027", "January 2027", "Jan-27", "Januar 2027", "2027 Jan", "JAN2027", "2027-01"),
        *("2027-W04", "2027W04", "KW 4/2027", "KW04.2027", "CW 04 2027", "Week 4, 2027", "W4-27", "2027 KW 4"),
    ],
)
def test_ways_to_write_the_fourth_period(period):
    assert periods_in(Instance.read(with_periods(period))) == [4]
    assert periods_in(Instance.read(workbook(demand=[["product", period], ["A", 1]]))) == [4]


@pytest.mark.parametrize(
    ("written", "periods", "meaning"),
    [
        *(([each], [4], "the month 2027-01") for each in (202701, "202701", "01.2027", 1.2027, "01/2027", "Jan")),
        ([202704, 202714], [4, 14], "the week 2027-W04"),
        (["04.2027", "14.2027"], [4, 14], "the week 2027-W04"),
        (["KW 4", "Week 5"], [4, 5], "the week 2027-W04"),
    ],
)
def test_what_digits_and_a_missing_year_are_taken_for_is_said(written, periods, meaning):
    instance, (message,) = read_with_warnings(with_periods(*written))
    assert periods_in(instance) == periods
    assert f"row 2, column B: {written[0]} is read as {meaning}" in message


def test_a_week_or_month_that_could_be_two_is_refused():
    march = TABLES["settings"].replace("2027-01-04", "2027-03-01")
    assert "could be a period or a calendar week" in faults(with_periods("Week 12", settings=march))[0]
    assert (
        '"Jan" needs its year' in faults(with_periods("Jan", settings=TABLES["settings"].replace(",20\n", ",80\n")))[0]
    )
    assert "must be a number or a date" in faults(with_periods("2027-W53"))[0]


def test_a_month_that_the_horizon_ends_in_is_named():
    instance, (message,) = read_with_warnings(with_periods("May 2027"))
    assert periods_in(instance) == [22]
    assert "the month 2027-05 ends after the horizon" in message


def test_months_are_the_periods_of_a_plan_in_months():
    settings = TABLES["settings"].replace("168", "month")
    assert periods_in(Instance.read(with_periods("Jan 2027", "Dec 2027", "2028-02", settings=settings))) == [1, 12, 14]


def test_a_shutdown_from_one_week_to_another_includes_both():
    instance, (message,) = read_with_warnings(folder(shutdowns="start,end\n2027-W02,2027-W03\n"))
    assert instance.shutdowns == (apiplan.Shutdown(168, 3 * 168),)
    assert "column A: the week 2027-W02 is read as its start, 2027-01-11 (and likewise 1 more cell)" in message


def test_digits_as_a_start_date_and_as_times():
    settings = TABLES["settings"].replace("2027-01-04", "20270104")
    instance = Instance.read(folder(settings=settings, shutdowns="start,end\n20270105,20270105 24:00\n"))
    assert (instance.horizon.start_date, instance.shutdowns) == ("2027-01-04", (apiplan.Shutdown(24, 48),))


def test_a_time_within_the_horizon_stays_a_number():
    settings = "setting,value\nperiods,20\nperiod_length,month\nstart_date,2027-01-04\ntime_unit,second\n"
    instance, (message,) = read_with_warnings(folder(settings=settings, shutdowns="start,end\n0,20270131\n"))
    assert instance.shutdowns[0].end == 20270131
    assert "20270131 is read as a number" in message


@pytest.mark.parametrize("serial", [46418, 44956])
def test_a_csv_file_may_have_serial_numbers_of_either_system(serial):
    instance, (message,) = read_with_warnings(folder(demand=f"product,period,quantity\nA,{serial},1\n"))
    assert periods_in(instance) == [4]
    assert "is read as the date 2027-01-31" in message


@pytest.mark.parametrize(
    ("written", "hours"),
    [
        *((each, 36.5) for each in ("36:30", "36:30:00", timedelta(hours=36.5), datetime(1900, 1, 1, 12, 30))),
        *(("36,5 h", 36.5), ("2190 min", 36.5), ("2 days", 48), (time(12, 15), 12.25)),
    ],
)
def test_durations(written, hours):
    path = workbook(processes=[["process", "batch_time"], ["make", written], ["other", 1]])
    assert Instance.read(path).processes[0].batch_time == hours


def test_a_duration_is_counted_in_the_time_unit():
    processes = "process,batch_time\nmake,36:00\nother,1\n"
    in_days = TABLES["settings"].replace("hour", "day").replace("168", "7")
    assert Instance.read(folder(processes=processes, settings=in_days)).processes[0].batch_time == 1.5
    path = folder("bare", processes=processes, settings="periods,period_length\n2,100\n", demand=None)
    assert "row 2, column B: batch_time has a unit of time, which needs a time_unit" in faults(path)[0]


@pytest.mark.parametrize("row", ["period_length,168:00", "period_length,7 days", "period_length (days),7"])
def test_the_length_of_a_period_is_a_duration(row):
    instance, _ = read_with_warnings(folder(settings=TABLES["settings"].replace("period_length,168", row)))
    assert instance == clean()


def test_dates_before_the_start():
    path = folder(
        shutdowns="start,end\n2026-12-24,2027-01-06\n",
        processes="process,batch_time,valid_from,valid_until\nmake,1,2019-05-01,99991231\nother,1,,2026-06-30\n",
        adjustments="product,time,quantity\nA,2027-01-01,5\n",
        sales_orders="order,product,quantity,due\nSO-1,A,5,2027-01-03\n",
    )
    instance, messages = read_with_warnings(path)
    assert instance.shutdowns == (apiplan.Shutdown(0, 48),)
    assert (instance.processes[0].valid_from, instance.processes[1].valid_until) == (0, 0)
    assert (instance.products[0].adjustments[0].time, instance.sales_orders[0].due) == (0, -24)
    assert [message.split(": ")[1] for message in messages] == [
        "processes.csv, row 3, column D",
        "shutdowns.csv, row 2, column A",
        "adjustments.csv, row 2, column B",
    ]


def test_events_take_the_same_dates():
    Path("news.csv").write_text(
        "event,start,end,unit,product,period,quantity,campaign,delay,batch\n"
        "now,20270105 24:00\n"
        "unit_down,2026-12-30,20270107,R1\n"
        "demand_changed,,,,A,Feb 2027,5\n"
        "campaign_delayed,-,-,-,-,-,-,make#1,36:30\n"
        "batch_reported,2027-01-03,2027-01-05,,,,,make#1,,1\n"
    )
    disruption, (message,) = read_with_warnings("news.csv", Disruption.read, instance=clean())
    assert disruption.now == 48
    assert disruption.events == (
        apiplan.UnitDown("R1", 0, 72),
        apiplan.DemandChanged("A", 8, 5),
        apiplan.CampaignDelayed("make#1", 36.5),
        apiplan.BatchReported("make#1", 1, start=-24, end=24),
    )
    assert "row 3, column B: start 2026-12-30 is before the start_date" in message


def test_plans_forecasts_and_scenarios_take_the_same_dates():
    instance = clean()
    Path("mine.csv").write_text("process,start,batches\nmake,20270105,2\n")
    assert Plan.read("mine.csv", instance=instance).campaigns[0].start == 24
    Path("new.csv").write_text("product,Jan 2027,2027-W06\nA,1,2\n")
    assert Forecast.read("new.csv", instance=instance) == Forecast({"A": {4: 1, 6: 2}})
    Path("if.csv").write_text("scenario,change,start,end\nRepair,shutdown_added,20270105,20270105\n")
    study, _ = read_with_warnings("if.csv", Study.read, instance=instance)
    assert study.scenarios[0].changes == (apiplan.ShutdownAdded(24, 48),)


@pytest.mark.parametrize("path", ["plant.xlsx", "plant"])
def test_a_shutdown_without_length_is_not_written_as_a_whole_day(path):
    instance = Instance(clean().horizon, shutdowns=[apiplan.Shutdown(date(2027, 1, 5), date(2027, 1, 5))])
    instance.write(path)
    assert Instance.read(path) == instance
