from dataclasses import replace

import apiplan
from apiplan import (
    Calendar,
    CalendarClosed,
    Campaign,
    Changeover,
    Disruption,
    Horizon,
    Instance,
    LostDemand,
    Need,
    Order,
    Plan,
    Process,
    Product,
    Purchase,
    Resource,
    SalesOrder,
    SalesOrderAdded,
    SalesOrderCancelled,
    Shipment,
    Unit,
)
from tests.explanation import plant as overloaded

CREW, SHIFT, ORDER, CUSTOMER = "<b>crew</b>", "<i>days</i>", "<u>o</u>", "</td><script>c"
#: R2 pauses from 20 to 40. The campaign on it has set-up from 10, batches from 15, 45 and 55, and cleaning from 65.
INSTANCE = Instance(
    Horizon(3, 30, period_ends=[10, 70, 100]),
    units=["R1", Unit("R2", calendar=SHIFT, last_family="old")],
    calendars=[Calendar(SHIFT, closed=[(20, 40)])],
    resources=[Resource(CREW, 3, changes={80: 1})],
    changeovers=[Changeover("old", "make", time=8, cost=5), Changeover("make", "make", time=4)],
    products=[Product("ore", purchase=Purchase(1, lead_periods=1), initial_stock=9), Product("api", stock_value=0)],
    processes=[
        Process(
            "make",
            unit_pools=[["R1", "R2"]],
            setup_time=5,
            batch_time=10,
            cleaning_time=5,
            inputs={"ore": 1},
            outputs={"api": 1},
            needs=[Need(CREW, 2, "batches")],
        )
    ],
    sales_orders=[SalesOrder(ORDER, "api", 9, 50, customer=CUSTOMER, lost_cost=70)],
)
PAUSED, PLAIN = Campaign("make", 10, 3, id="p", chosen_units=["R2"]), Campaign("make", 75, 1, chosen_units=["R1"])
PLAN = Plan([PAUSED, PLAIN], [Order("ore", 2, 1)])


def test_campaigns_lie_on_their_units_with_their_pauses(show):
    reader = show(INSTANCE, PLAN, before=Plan([replace(PAUSED, chosen_units=["R1"]), PLAIN]))
    assert reader.bars("batches", 0, 100) == [("R1", 80, 90), ("R2", 15, 65)]
    assert reader.bars("cleaning", 0, 100) == [("R1", 90, 95), ("R2", 65, 70)]
    assert reader.bars("pauses", 0, 100) == [("R2", 20, 40)]
    assert reader.bars("changeover times", 0, 100) == [("R2", 2, 10)]
    assert "From the last family, old, to p" in reader.hover_bar("changeovers")
    assert {"Process make on R2", f"Needs 2 of {CREW} for the batches"} <= set(reader.hover_bar("batches"))
    assert reader.rows("campaign-list")[0][:4] == ["p", "R2", "10", "70"]
    assert reader.rows("changed-campaigns") == [["p", "Other units", "R1 → R2", "10", "3"]]


def test_changes_list_shipments_and_demand_that_is_given_up(show):
    shipments = [Shipment("prompt", 60), Shipment("tardy", 45), Shipment("cheap", 90)]
    before = replace(overloaded.PLAN, shipments=shipments, lost_demand=[LostDemand("B", 2, 1)])
    reader = show(overloaded.OVERLOADED, overloaded.PLAN, before=before)
    assert sorted(reader.rows("changed-shipments")) == [["cheap", "90", "Not shipped"], ["tardy", "45", "40"]]
    assert [(row[0], *row[2:]) for row in reader.rows("changed-lost")] == [("B", "1", "3")]


def test_resources_periods_and_the_text_of_users(show, tmp_path):
    reader = show(INSTANCE, PLAN)
    assert reader.hover("resources", 0.4) == [f"{CREW}: 2 of 3", "15 to 65"]
    assert reader.hover("resources", 0.85) == [f"{CREW}: 2 of 1", "80 to 90"]
    assert "✖More than there is" in reader.texts("#resources .legend li")
    assert reader.hover("load", 0.5) == ["R1: 0 %", "Period 2 (10 to 70)"]
    assert reader.rows("order-list") == [["ore", "10", "70", "2", "1", "1.00"]]
    assert reader.rows("sales-order-list")[0][:6] == [ORDER, CUSTOMER, "api", "9", "50", ""]
    source = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert [text for text in (CREW, SHIFT, ORDER, CUSTOMER) if text in source] == []


def test_orders_and_unserved_demand_have_their_status_and_reason(show):
    reader = show(overloaded.OVERLOADED, overloaded.PLAN)
    assert reader.texts(".figures .value")[2:] == ["9.0 %", "1 of 3"]  # 1 of 7 demanded and 4 ordered
    assert [row[0] for row in reader.rows("sales-order-list")] == ["cheap", "tardy", "next year", "prompt"]
    assert reader.texts("#sales-order-list strong") == ["Given up", "Late by 15", "Due after the horizon", "On time"]
    assert 'Proven: too little of the resource "crew" is free until time 30' in reader.texts("#sales-order-list li")
    assert reader.texts("#deficits strong") == ["Given up: 3 in all", "Never served: 4 in all"]
    costs = {part: cost for part, cost, *_ in reader.rows("costs")}
    assert (costs["Lateness"], costs["Lost sales"]) == ("30.00", "25.00")


def test_a_replan_shows_the_old_plan_in_the_old_plant(visit, tmp_path):
    instance = replace(INSTANCE, sales_orders=[SalesOrder("old", "api", 1, 70)])
    events = [SalesOrderCancelled("old"), SalesOrderAdded("new", "api", 1, 0), CalendarClosed(SHIFT, 40, 100)]
    plan = Plan([PAUSED], shipments=[Shipment("old", 70)])
    result = apiplan.replan(instance, plan, Disruption(0, events), work_limit=1_000, threads=1)
    assert result.earlier_instance == instance
    result.write_report(tmp_path / "replan.html")
    reader = visit(tmp_path / "replan.html")
    added, cancelled = reader.rows("changed-shipments")
    assert (added[:2], cancelled) == (["new", "Not ordered"], ["old", "70", "Cancelled"])
    assert reader.bars("earlier", 0, 100) == [("R2", 10, 70)]
