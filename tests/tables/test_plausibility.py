"""Values that the model allows, and that hardly anyone means."""

from dataclasses import replace
from pathlib import Path

import pytest

import apiplan
from apiplan import Disruption, Forecast, Instance, Plan, Study
from tests.tables.support import TABLES, clean, folder, read_with_warnings, warned

pytestmark = pytest.mark.filterwarnings("error::apiplan.InputWarning")

DEMAND = "product,period,quantity\n"


@pytest.mark.parametrize(
    ("tables", "warning"),
    [
        ({"demand": DEMAND + "A,2072-01-31,1\n"}, "row 2, column B: period 2072-01-31 lies far after the horizon"),
        ({"demand": "product,4,2027\nA,1,7\n"}, "row 1, column C: period 2027 lies far after"),
        ({"demand": DEMAND + "A,31012027,1\nA,28022027,1\n"}, "2027-05-23) (and likewise 1 more cell)"),
        ({"demand": DEMAND + "A,20270131,1\n", "settings": "periods,period_length\n20,168\n"}, "lies far after"),
        ({"sales_orders": "order,product,quantity,due\n1,A,5,2017-03-01\n"}, "D: due 2017-03-01 lies far before"),
        ({"shutdowns": "start,end\n5,90000\n"}, "column B: end 90000 lies far after"),
        ({"shutdowns": "start,end\n5,5\n"}, "column B: end is the same as start, so this lasts no time"),
        ({"shutdowns": "start,end\n2027-01-05 06:00,2027-01-05 06:00\n"}, "lasts no time"),
        ({"processes": "process,batch_time\nmake,86400\nother,1\n"}, "B: batch_time 86400 is longer than the whole"),
        ({"demand": DEMAND + "A,1,300\nA,2,350000\nA,3,400\n"}, "row 3, column C: quantity 350000 is 875 times"),
        ({"settings": TABLES["settings"] + "periods_per_year,52\ninterest_rate,1\n"}, "interest_rate 1 means 100 %"),
    ],
)
def test_in_an_instance(tables, warning):
    _, (message,) = read_with_warnings(folder(**tables))
    assert warning in message


def test_what_is_usual_or_marked_as_meant_gives_no_warning():
    path = folder(
        demand=DEMAND + "A,2027-12-31,1\nA,t=2027,1\n",
        products="product,shelf_life\nA,43800\n007\n",
        lots="product,quantity,released,expires\nA,1,2024-01-01,2031-01-01\n",
    )
    assert [row.period for row in Instance.read(path).products[0].demand] == [52, 2027]


@pytest.mark.parametrize(
    ("read", "text", "warning"),
    [
        (Plan.read, "process,start,batches\nmake,2072-01-05,1\n", "row 2, column B: start 2072-01-05 lies far"),
        (Forecast.read, DEMAND + "A,2027,1\n", "row 2, column B: period 2027 lies far"),
        (Disruption.read, "event,start,end,unit\nnow,1\nunit_down,7,7,R1\n", "row 3, column C: end is the same"),
        (Disruption.read, "event,start\nnow,2072-01-05\n", "row 2, column B: start 2072-01-05 lies far"),
        (Study.read, "scenario,change,factor\nMore,demand_scaled,120\n", "column C: factor 120 means 12,000 %"),
        (Study.read, "scenario,change,factor\nA b,demand_scaled,2\nA\u00a0b,prices_scaled,2\n", "is another scenario"),
        (Plan.read, "id,process,start,batches\nmy\u00a0run,make,0,1\n", "holds the invisible character"),
    ],
)
def test_in_other_tables(read, text, warning):
    Path("mine.csv").write_bytes(text.encode())
    _, (message,) = read_with_warnings("mine.csv", read, instance=clean())
    assert warning in message


def test_new_demand_is_compared_with_that_of_the_instance():
    instance = Instance.read(folder(demand=DEMAND + "A,1,300\nA,2,350\n"))
    Path("news.csv").write_text("event,start,product,period,quantity\nnow,1\ndemand_changed,,A,3,350000\n")
    _, (message,) = read_with_warnings("news.csv", Disruption.read, instance=instance)
    assert "row 3, column E: quantity 350000 is 1,000 times the product's usual 350" in message


@pytest.mark.parametrize(
    ("typed", "read", "warning"),
    [
        ("make\u00a0A#1", "make A#1", 'is read as the id "make A#1"'),
        ("make A\u200b#1", "make A#1", 'is read as the id "make A#1"'),
        ("my\u00a0run", "my\u00a0run", "holds the invisible character no-break space"),
    ],
)
def test_an_invisible_character_in_a_campaign_id(typed, read, warning):
    instance = Instance.read(folder(processes="process,batch_time\nmake A,1\n", outputs=None))
    Path("news.csv").write_bytes(f"event,start,campaign,delay\nnow,1\ncampaign_delayed,,{typed},5\n".encode())
    disruption, (message,) = read_with_warnings("news.csv", Disruption.read, instance=instance)
    assert disruption.events[0].campaign == read
    assert "row 3, column C" in message
    assert warning in message


def test_a_solve_says_if_no_demand_is_due_in_its_horizon():
    instance = Instance.read(folder(demand=DEMAND + "A,21,10\nA,2,0\n"))
    with warned() as messages:
        apiplan.solve(instance, work_limit=10, threads=1)
        apiplan.solve(replace(instance, sales_orders=[apiplan.SalesOrder("1", "A", 5, 24)]), work_limit=10, threads=1)
    assert messages == [
        "no demand and no sales order is due within the horizon, periods 1 to 20 (2027-01-04 to 2027-05-23); "
        "the first demand is due in period 21 (2027-05-24 to 2027-05-30)"
    ]
