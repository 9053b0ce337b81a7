"""Months, weeks and holidays as a planner types them."""

from dataclasses import replace
from datetime import date, datetime

import pytest

from apiplan import Calendar, Instance
from tests.tables.support import faults, folder, warned, workbook

pytestmark = pytest.mark.filterwarnings("error::apiplan.InputWarning")


def settings(**values):
    values = {"periods": 3, "period_length": 168, "start_date": "2027-01-04", "time_unit": "hour"} | values
    return "setting,value\n" + "".join(f"{key},{value}\n" for key, value in values.items())


def with_week(week, **values):
    return folder(settings=settings(**values), calendars=f'calendar,week\nC,"{week}"\n')


def pairs(spans):
    return [(span.start, span.end) for span in spans]


def written(instance, table):
    return instance.to_frames()[table].to_dict("list")


@pytest.mark.parametrize(
    ("start_date", "time_unit", "length", "ends"),
    [
        ("2027-01-01", "hour", 730, (744, 1416, 2160)),
        ("2027-01-04 06:00", "hour", 730, (666, 1338, 2082)),
        ("2027-12-31", "day", 365 / 12, (1, 32, 61)),
    ],
)
def test_months_end_as_the_calendar_has_it(start_date, time_unit, length, ends):
    given = settings(period_length="Months", start_date=start_date, time_unit=time_unit, interest_rate=0.1)
    instance = Instance.read(folder(settings=given, demand="product,period,quantity\nA,2028-03-31,1\n"))
    horizon = instance.horizon
    assert (horizon.period_length, horizon.period_ends, horizon.periods_per_year) == (length, ends, 12)
    assert instance.products[0].demand[0].period == (4 if time_unit == "day" else 15)
    frames = instance.to_frames()
    assert "month" in list(frames["settings"]["value"])
    assert "period_ends" not in frames
    assert list(frames["demand"]["period"]) == [datetime(2028, 3, 31)]
    assert Instance.from_frames(frames) == instance


def test_other_periods_have_a_word_or_a_table_of_ends():
    assert Instance.read(folder(settings=settings(period_length="week"))).horizon.period_length == 168
    ends, demand = "end\n2027-01-10 24:00\n200\n1.2.2027\n", "product,period,quantity\nA,2027-01-13,1\n"
    instance = Instance.read(folder(settings=settings(), period_ends=ends, demand=demand))
    assert (instance.horizon.period_ends, instance.products[0].demand[0].period) == ((168, 200, 672), 3)
    assert written(instance, "demand")["period"] == [datetime(2027, 1, 31)]


@pytest.mark.parametrize(
    ("week", "spans", "back"),
    [
        ("Mon 06:00 to Fri 22:00", [(6, 118)], None),
        ("Mon-Wed 06:00-22:00, Sat 06:00-12:30", [(6, 22), (30, 46), (54, 70), (126, 132.5)], None),
        ("Sun 22:00 to Fri 24:00", [(0, 120), (166, 168)], None),
        ("Sun 22:00-06:00", [(0, 6), (166, 168)], None),
        ("Tue 16:00-24:00", [(40, 48)], None),
        ("Sat-Mon 22:00-6:00", [(0, 6), (22, 30), (142, 150), (166, 168)], "Mon 22:00-06:00, Sat-Sun 22:00-06:00"),
        ("monday 6am \u2013 Friday 10 PM", [(6, 118)], "Mon 06:00 to Fri 22:00"),
        ("Mon to Fri", [(0, 120)], "Mon 00:00 to Fri 24:00"),
        ("Di: 06.00-14.30; 14:00 - 22:00", [(30, 46)], "Tue 06:00-22:00"),
        ("Wed 06:00 to Wed 06:00", [(0, 168)], "Mon 00:00 to Sun 24:00"),
        ("daily 06:00-07:00", [(6 + 24 * day, 7 + 24 * day) for day in range(7)], "Mon-Sun 06:00-07:00"),
    ],
)
def test_a_week_is_read_and_written_back(week, spans, back):
    instance = Instance.read(with_week(week))
    assert (instance.calendars[0].cycle, pairs(instance.calendars[0].open)) == (168, spans)
    assert written(instance, "calendars") == {"calendar": ["C"], "week": [back or week]}


@pytest.mark.parametrize(("time_unit", "hour"), [("hour", 1), ("minute", 60), ("day", 1 / 24), ("week", 1 / 168)])
@pytest.mark.parametrize(
    ("start_date", "hours"),
    [
        ("2027-01-01", [0, 22, 78, 168]),
        ("2027-01-04 06:00", [0, 112]),
        ("2027-01-09T12:30+01:00", [41.5, 153.5]),
    ],
)
def test_a_week_counts_from_the_start_date_in_the_time_unit(start_date, hours, time_unit, hour):
    instance = Instance.read(with_week("Mon 06:00 to Fri 22:00", start_date=start_date, time_unit=time_unit))
    (calendar,) = instance.calendars
    assert [*sum(pairs(calendar.open), ()), calendar.cycle] == pytest.approx([each * hour for each in [*hours, 168]])
    assert written(instance, "calendars")["week"] == ["Mon 06:00 to Fri 22:00"]


@pytest.mark.parametrize("spans", [[(6, 14), (14, 22)], [(30, 40), (6, 14)], [(6, 14.001)], [(1, 1.001)], []])
def test_spans_that_no_week_gives_exactly_stay_spans(spans):
    instance = replace(Instance.read(folder()), calendars=[Calendar("C", cycle=168, open=spans)])
    assert written(instance, "calendars") == {"calendar": ["C"], "week": [None], "cycle": [168]}
    assert Instance.from_frames(instance.to_frames()) == instance


def test_holidays_close_whole_days():
    holidays = [["Date", "To", "Calendar", "Name"], [date(2027, 1, 6)], ["8.1.2027", date(2027, 1, 9), "D", "Fair"]]
    closures = "calendar,start,end\nC,2027-01-05 12:00,2027-01-06\n"
    units = "unit,calendar\nR1,C\nR2,D\n"
    instance = Instance.read(workbook(calendars="calendar\nC\nD\n", holidays=holidays, closures=closures, units=units))
    assert [pairs(row.closed) for row in instance.calendars] == [[(48, 72), (36, 48)], [(48, 72), (96, 144)]]
    assert written(instance, "holidays")["last_day"][2] == datetime(2027, 1, 9)
    assert written(instance, "closures")["calendar"] == ["C"]
    assert Instance.from_frames(instance.to_frames()) == instance


def test_a_unit_that_no_holiday_stops_is_named():
    with warned() as messages:
        Instance.read(
            folder(calendars="calendar\nC\n", holidays="date\n2027-01-06\n", units="id,calendar\nR1,C\nR2,\n")
        )
    assert messages == ['plant: units.csv, row 3, column A: "R2" has no calendar, so it works on holidays']


@pytest.mark.parametrize(
    ("week", "fault"),
    [
        ("Mon-Fri 9-5", 'cannot be read at "Mon-Fri 9-5"; write it as in Mon 06:00 to Fri 22:00'),
        ("06:00-22:00", "cannot be read"),
        ("Mon 06:00 to Fry 22:00", "cannot be read"),
        (",", "cannot be read"),
        ("Mon-Fri, Sat 06:00-12:00", 'leaves open which hours "Mon-Fri" has'),
        ("Mon 06:00-24:30", 'holds "24:30", which is no time of day'),
    ],
)
def test_a_bad_week_is_named(week, fault):
    (found,) = faults(with_week(week))
    assert found.startswith(f"calendars.csv, row 2, column B: week {fault}")


@pytest.mark.parametrize(
    ("tables", "fault"),
    [
        (
            {"settings": settings(period_length="month", start_date="")},
            "row 3, column B: a period_length of month needs a start_date",
        ),
        ({"settings": settings(period_length="quarter")}, 'must be a number or one of month, week, day, not "quarter"'),
        ({"settings": settings(period_length="month", time_unit="shift")}, "row 5, column B: time_unit must be"),
        ({"settings": settings(period_length="month", periods=2.5)}, "row 2, column B: periods must be a whole"),
        ({"settings": settings(period_length="month", start_date="9999-11-01")}, "row 4, column B: start_date and"),
        ({"settings": settings(period_length="month"), "period_ends": "end\n1\n"}, "column A: the periods are months"),
        ({"period_ends": "end\n5\n4\n9\n"}, "period_ends.csv, row 3, column A: period_ends must rise"),
        ({"period_ends": "end\n5\n"}, "row 2, column A: period_ends must have one time for each of the 3"),
        ({"settings": settings(start_date=""), "calendars": "id,week\nC,Mon\n"}, "B: a week needs a start_date"),
        ({"calendars": "id,week,cycle\nC,Mon,24\n"}, "row 2, column B: a calendar has either a week, or a cycle"),
        ({"open_spans": "calendar,start,end\nC,0,8\n"}, "calendars.csv, row 2: cycle is required"),
        ({"holidays": "from,to\n2027-02-02,2027-02-01\n"}, "column B: last_day 2027-02-01 is before first_day"),
        ({"holidays": "date\n2027-02-02 12:00\n"}, "column A: first_day has a time of day"),
        ({"holidays": "from,to\n2027-02-02,2027-02-03 24:00\n"}, "column B: last_day has a time of day"),
        ({"holidays": "date\n03/04/2027\n"}, "can be read in two ways"),
        ({"holidays": "date,calendar\n2027-02-02,c\n"}, 'row 2, column B: unknown calendar "c"; did you mean "C"?'),
        ({"holidays": "date\n2027-02-02\n", "calendars": None}, "column A: a holiday closes calendars, but none"),
        ({"units": "unit,calendar\nR1,\nR2,D\n"}, 'units.csv, row 3, column B: unknown calendar "D"'),
    ],
)
def test_faults_name_their_place(tables, fault):
    plant = {"settings": settings(), "demand": None, "calendars": "calendar\nC\n"}
    with warned():
        (found,) = faults(folder(**plant | tables))
    assert fault in found
