from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

import apiplan
from apiplan import Campaign, Disruption, Instance, Order, Plan, evaluate
from tests.tables.support import clean, edited, faults, folder, warned

PLAN = Plan([Campaign("make", 30 + 1 / 7, 2, id="first", pin_start=True), Campaign("other", 100, 1)])


def rows(path, sheet):
    return list(openpyxl.load_workbook(path)[sheet].values)


def test_a_plan_goes_out_with_dates_and_figures():
    instance = clean()
    evaluation = evaluate(instance, PLAN)
    PLAN.write("plan.xlsx", evaluation, instance=instance)
    first = ("first", "make", datetime(2027, 1, 5, 6, 9), datetime(2027, 1, 6, 2, 9), 2, "A", 20, "R1, R2", "yes", "no")
    assert rows("plan.xlsx", "campaigns")[1] == (*first, "t=30.142857142857142")
    header, stock, *_ = rows("plan.xlsx", "stock")
    assert (header[:2], stock) == (("product", datetime(2027, 1, 10)), ("A", *evaluation.stock[0]))
    assert rows("plan.xlsx", "costs")[-1] == ("total", evaluation.total_cost)
    assert [row[1] for row in rows("plan.xlsx", "violations")[1:]] == [v.message for v in evaluation.violations]


@pytest.mark.parametrize(
    ("typed", "start"),
    [(datetime(2027, 1, 5, 6, 10), 30 + 1 / 6), ("6.1.2027", 48), (12, 12), ("05.01.2027 06:09", 30 + 1 / 7)],
)
def test_a_start_that_was_changed_wins(typed, start):
    PLAN.write("plan.xlsx", instance=clean())
    with edited("plan.xlsx") as book:
        book["campaigns"]["C2"].number_format = "General"
        book["campaigns"]["C2"] = typed
        book["campaigns"].append([None, "make", 500, None, 3])
    campaigns = Plan.read("plan.xlsx", instance=clean()).campaigns
    assert (campaigns[0].start, campaigns[2]) == (start, Campaign("make", 500, 3))


def real_plant():
    return Instance.read(
        folder(
            calendars="calendar,week\n24/5,Mon-Fri\n",
            units="unit,calendar\nR1,24/5\nR2,\n",
            unit_groups='group,units\nReactors,"R1, R2"\n',
            processes="process,units,batch_time\nmake,Reactors,10\nother,R1,12\n",
            sales_orders="order,customer,product,quantity,due\nSO-1,Acme,A,5,2027-01-12\n",
        )
    )


def test_a_campaign_shows_its_units_and_ends_after_the_weekend():
    plan = Plan([Campaign("make", 110, 2, chosen_units=[unit]) for unit in ("R1", "R2")])
    table = plan.to_frames(instance=real_plant())["campaigns"]
    assert list(table["end"]) == [datetime(2027, 1, 11, 10), datetime(2027, 1, 9, 10)]
    assert list(table["units"]) == list(table["chosen_units"]) == ["R1", "R2"]


def test_a_shipment_shows_its_order_and_may_be_moved():
    instance, plan = real_plant(), Plan(shipments=[apiplan.Shipment("SO-1", 200 + 1 / 7)])
    plan.write("plan.xlsx", instance=instance)
    shown = ("SO-1", datetime(2027, 1, 12, 8, 9), datetime(2027, 1, 12), "Acme", "A", 5)
    assert (rows("plan.xlsx", "shipments")[1][:6], Plan.read("plan.xlsx", instance=instance)) == (shown, plan)
    with edited("plan.xlsx") as book:
        book["shipments"]["B2"] = datetime(2027, 1, 13)
    assert Plan.read("plan.xlsx", instance=instance).shipments[0].time == 216


def test_one_file_of_campaigns_has_shipments_only_beside_it():
    instance = real_plant()
    plan = Plan(shipments=[apiplan.Shipment("SO-1", 200)], lost_demand=[apiplan.LostDemand("A", 13, 1)])
    plan.write("plan", instance=instance)
    assert Plan.read("plan/campaigns.csv", instance=instance) == plan
    Path("plan/shipments.csv").write_text("order,time\nSO-2,1\n")
    assert "shipments.csv, row 2, column A: unknown sales order" in faults("plan", Plan.read, instance=instance)[0]
    Path("plan/shipments.csv").unlink()
    with warned() as messages:
        Plan.read("plan", instance=instance)
    assert "the plan ships no sales order" in messages[0]


def test_faults_of_a_plan_name_their_cells():
    Path("mine.csv").write_text("Process;Start;Batches\nmake;4.1.2027;2\nmace;0;1\n")
    assert faults("mine.csv", Plan.read, instance=clean()) == [
        'row 3, column A: unknown process "mace"; did you mean "make"?'
    ]
    assert "row 2, column B: start is the date 2027-01-04, which needs" in faults("mine.csv", Plan.read)[0]


def test_one_file_of_campaigns_has_orders_only_beside_it():
    instance = Instance.read(folder(purchases="product\nSüd\n"))
    plan = Plan(PLAN.campaigns, [Order("Süd", 2, 5)])
    plan.write("plan", instance=instance)
    assert Plan.read("plan/campaigns.csv", instance=instance) == plan
    with warned() as messages:
        assert Plan.read(Path("plan/campaigns.csv").rename("plan/mine.csv"), instance=instance) == PLAN
    assert "the plan buys nothing" in messages[0]


def test_a_folder_keeps_other_files_but_no_figures_of_an_earlier_plan():
    instance = Instance.read(folder())
    PLAN.write("plant", evaluate(instance, PLAN), instance=instance)
    assert Path("plant/costs.csv").exists()
    Plan().write("plant")
    assert not Path("plant/costs.csv").exists()
    assert (Instance.read("plant"), Plan.read("plant")) == (instance, Plan())


@pytest.mark.parametrize("path", ["events.csv", "news.xlsx", "news", None])
def test_every_event_survives(path):
    events = [
        apiplan.UnitDown("R1", 30, 50.123456789),
        apiplan.DemandChanged("007", 3, 0),
        apiplan.DeliveryChanged("A", 2, new_period=4),
        apiplan.DeliveryChanged("A", 2, quantity=0),
        apiplan.BatchesRejected("make#1", 2, first_batch=1),
        apiplan.CampaignDelayed("=1", 1.234),
        apiplan.StockWrittenOff("A", 1),
        apiplan.StockCounted("A", 0),
    ]
    instance = clean()
    for disruption in (Disruption(30, events, frozen_until=48), Disruption(0)):
        if path is None:
            assert Disruption.from_frames(disruption.to_frames(instance=instance), instance=instance) == disruption
        else:
            disruption.write(path, instance=instance)
            assert Disruption.read(path, instance=instance) == disruption


@pytest.mark.parametrize(
    ("lines", "fault"),
    [
        ("Unit down,1,2,R1", 'a row must have the event "now"'),
        ("now,1\nnow,2", "row 3, column A: now is given twice"),
        ("now,1\nunit_dwon,1,2,R1", 'row 3, column A: unknown event "unit_dwon"; did you mean "unit_down"?'),
        ("now,1\nunit_down,1,,R1", "row 3, column C: unit_down needs end"),
        ("now,1,2", "row 2, column C: now takes no end, only start"),
        ("now,1\nunit_down,3,2,R1", "row 3, column C: end 2 is before start 3"),
        ("now,2\nfrozen_until,1", "row 3: frozen_until 1 is before now"),
    ],
)
def test_faults_of_events_name_their_cells(lines, fault):
    Path("news.csv").write_text(f"event,start,end,unit\n{lines}\n")
    (found,) = faults("news.csv", Disruption.read)
    assert fault in found
