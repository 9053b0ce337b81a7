import csv
import json
import pickle
import re
from collections import Counter
from dataclasses import fields, replace
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

import apiplan
from apiplan import Campaign, Horizon, InputWarning, Instance, Order, Plan, Process, Product, Purchase, Shipment
from apiplan._cli.main import main
from apiplan._formats.tables.files import archives
from apiplan._formats.tables.handover import MAX_BATCH_ROWS
from apiplan._studies.handover import batch_line_count, expected_line_count
from benchmarks import catalog
from benchmarks.plants import shift_plant
from tests.model.samples import error_of
from tests.support.damage import damaged_anywhere
from tests.support.twin_times import Clock, Run
from tests.tables.support import edited, warned

pytestmark = pytest.mark.filterwarnings("error::apiplan.InputWarning")

TABLES = ["batches", "batch_materials", "orders", "fixed_orders", "fulfilments"]
MANUAL = (Path(__file__).parents[2] / "docs" / "handover.md").read_text(encoding="utf-8")

#: It begins on a Friday, and R2 rests at the first weekend. Its periods are January, February and March.
PLANT = Instance(
    Horizon(3, 730, start_date="2027-01-01", time_unit="hour", period_ends=[744, 1416, 2160]),
    calendars=[apiplan.Calendar("week", closed=[(24, 72)])],
    units=["F", "R1", apiplan.Unit("R2", calendar="week")],
    products=[
        Product(
            "007",
            initial_stock=50,
            holding_cost=1,
            purchase=Purchase(2.5, lead_periods=1, fixed_deliveries={1: 4, 9: 1}),
        ),
        Product("API", qc_time=48, shelf_life=2400),
        Product("salt", qc_time=1, stock_value=0),
    ],
    processes=[
        Process(
            "make",
            units=["F"],
            unit_pools=[apiplan.UnitPool(["R1", "R2"])],
            setup_time=2,
            batch_time=15,
            inputs={"007": 3},
            outputs={"API": 10, "salt": 0.004},
        )
    ],
    sales_orders=[
        apiplan.SalesOrder("late", "API", 10, 24 + 1 / 7, customer="<Acme & Co>"),
        apiplan.SalesOrder("lost", "API", 99, 100, lost_cost=1),
    ],
)
PLAN = Plan(
    [Campaign("make", 0, 2, id="=cmd", chosen_units=["R2"], earlier_batches=4)],
    [Order("007", 2, 0), Order("007", 3, 8)],
    [Shipment("late", 65)],
)


def sheet(path, name):
    return list(openpyxl.load_workbook(path)[name].values)[1:]


def command(line, plan=PLAN, instance=PLANT):
    instance.write("plant.json")
    plan.write("plan.json")
    return main(["handover", "plant.json", *line.split()])


def day(month, number, hour=0, minute=0):
    return datetime(2027, month, number, hour, minute)


def test_a_worked_example_in_a_workbook():
    assert command("plan.json -o out.xlsx") == 0
    assert sheet("out.xlsx", "batches") == [
        ("=cmd/5", "=cmd", "make", "F, R2", day(1, 1, 2), day(1, 1, 17), day(1, 3, 17), "API", 10),
        ("=cmd/6", "=cmd", "make", "F, R2", day(1, 1, 17), day(1, 4, 8), day(1, 6, 8), "API", 10),
    ]
    assert sheet("out.xlsx", "batch_materials")[3:] == [
        ("=cmd/6", "input", "007", 3, day(1, 1, 17), None, None),
        ("=cmd/6", "output", "API", 10, day(1, 4, 8), day(1, 6, 8), day(4, 14, 8)),
        ("=cmd/6", "output", "salt", 0.004, day(1, 4, 8), day(1, 4, 9), None),
    ]
    assert sheet("out.xlsx", "orders") == [
        ("007", day(2, 28), 0, None, None, None),
        ("007", day(3, 31), 8, day(3, 1), day(4, 1), 20),
    ]
    assert sheet("out.xlsx", "fixed_orders") == [("007", day(1, 31), 4, day(2, 1), 10)]
    assert [row[:7] for row in sheet("out.xlsx", "fulfilments")] == [
        ("late", "<Acme & Co>", "API", 10, day(1, 2, 0, 9), day(1, 3, 17), "late"),
        ("lost", None, "API", 99, day(1, 5, 4), None, "given_up"),
    ]
    book = openpyxl.load_workbook("out.xlsx", read_only=True)
    name, _, product, quantity, *_ = book["batch_materials"][2]
    assert (name.data_type, name.style_array.quotePrefix, product.number_format) == ("s", 1, "@")
    assert quantity.number_format == "General"
    assert [len(row) for row in book["batches"].values] == [9, 9, 9]
    book.close()


@pytest.mark.parametrize("seed", range(30))
def test_batches_run_when_the_second_evaluator_says(seed):
    instance, plan = shift_plant(seed)
    plan = damaged_anywhere(instance, plan, seed) if seed % 2 else plan
    rows = apiplan.handover(instance, plan)
    processes, products = ({row.id: row for row in each} for each in (instance.processes, instance.products))
    batches, materials = iter(rows.batches), iter(rows.batch_materials)
    for campaign in plan.campaigns:
        process = processes[campaign.process]
        run = Run(campaign, process, Clock(instance, process.units + campaign.chosen_units))
        for start, end in zip(run.batch_starts, run.batch_ends, strict=True):
            batch = next(batches)
            assert (batch.units, batch.start, batch.end) == (run.units, pytest.approx(start), pytest.approx(end))
            moved = [(flow, start, None) for flow in process.inputs]
            moved += [(flow, end, end + products[flow.product].qc_time) for flow in process.outputs]
            for flow, *times in moved:
                line = next(materials)
                assert (line.batch, line.product, line.quantity) == (batch.batch, flow.product, flow.quantity)
                assert [line.time, line.released] == pytest.approx(times)
    assert next(batches, None) is next(materials, None) is None
    assert len({row.batch for row in rows.batches}) == len(rows.batches)
    assert batch_line_count(instance, plan) == len(rows.batches) + len(rows.batch_materials)
    assert rows.feasible == apiplan.evaluate(instance, plan).feasible


def test_the_rows_add_up_to_the_final_stock():
    instance, plan = catalog.load("cmo-small"), catalog.witness("cmo-small")
    rows, evaluation, stock = apiplan.handover(instance, plan), apiplan.evaluate(instance, plan), Counter()
    for line in rows.batch_materials:
        stock[line.product] += line.quantity if line.direction == "output" else -line.quantity
    for line in rows.orders + rows.fixed_orders:
        stock[line.product] += line.quantity
    for line in rows.fulfilments:
        stock[line.product] -= line.quantity * (line.promised is not None)
    for line in plan.lost_demand:
        stock[line.product] += line.quantity
    for product, net, expired in zip(instance.products, evaluation.stock, evaluation.expired, strict=True):
        given = product.initial_stock + sum(row.quantity for row in (*product.initial_lots, *product.adjustments))
        demand = sum(row.quantity for row in product.demand if row.period <= instance.horizon.periods)
        assert given + stock[product.id] - demand - expired.sum() == pytest.approx(net[-1], abs=1e-6)
    assert expected_line_count(instance) == pytest.approx(batch_line_count(instance, plan), rel=0.3)


@pytest.mark.parametrize("start_date", ["", "2027-01-06T06:00"])
@pytest.mark.parametrize("seed", range(4))
def test_json_csv_and_frames_have_the_same_rows(seed, start_date, capsys):
    instance, plan = shift_plant(seed)
    instance = replace(instance, horizon=replace(instance.horizon, start_date=start_date, time_unit="hour"))
    with warned():
        assert command("plan.json -o out --json", plan, instance) == 0
    data, frames = (
        json.loads(capsys.readouterr().out),
        plan.to_frames(apiplan.evaluate(instance, plan), instance=instance),
    )
    assert data == apiplan.handover(instance, plan).to_dict()
    for table in filter(data.get, TABLES):
        lines = list(csv.DictReader(Path(f"out/{table}.csv").read_text("utf-8-sig").splitlines()))
        assert (list(frames[table]), len(frames[table])) == (list(lines[0]), len(lines))
        for row, line in zip(data[table], lines, strict=True):
            assert line.keys() - {"reasons"} == row.keys() - {"order_by" * (table == "fixed_orders")}
            for name in (line.keys() & row.keys()) - {"period"}:
                if isinstance(value := row[name], float):
                    assert float(line[name]) == pytest.approx(value)
                else:
                    text = ", ".join(value) if isinstance(value, list) else value or ""
                    assert line[name] == re.sub(r"T(\d\d:\d\d):00$", r" \1", text)


def test_json_dates_carry_the_offset_and_python_has_plain_times():
    instance = replace(PLANT, horizon=replace(PLANT.horizon, start_date="2027-01-01T00:00+01:00"))
    rows = apiplan.handover(instance, PLAN)
    assert (rows.orders[0].order_by, rows.to_dict()["orders"][0]["order_by"]) == (1416, "2027-03-01T00:00:00+01:00")
    assert pickle.loads(pickle.dumps(rows)) == rows


def test_an_edited_workbook_is_the_edited_plan_and_its_batches_keep_their_ids(capsys):
    command("plan.json -o out.xlsx")
    assert Plan.read("out.xlsx", instance=PLANT) == PLAN
    with edited("out.xlsx") as book:
        book["campaigns"]["C2"], book["campaigns"]["E2"] = datetime(2026, 12, 31, 23), 3
        book["campaigns"].append([None, "make", 500, None, 1, "R1"])
        book["orders"]["D3"] = book["batches"]["E2"] = "not read"
    campaigns = [replace(PLAN.campaigns[0], start=-1, batches=3), Campaign("make", 500, 1, chosen_units=["R1"])]
    assert command("out.xlsx -o out.xlsx") == 1
    assert "1 campaign without a unique id" in capsys.readouterr().err
    assert Plan.read("out.xlsx", instance=PLANT) == replace(PLAN, campaigns=campaigns)
    assert [row[0] for row in sheet("out.xlsx", "batches")] == ["=cmd/5", "=cmd/6", "=cmd/7", "make#1/1"]


def test_an_infeasible_plan_says_so_and_promises_nothing_without_stock(capsys):
    plan = Plan(orders=[Order("API", 1, 1)], shipments=PLAN.shipments)
    assert command("plan.json -o out.xlsx --json -q", plan) == 1
    printed = capsys.readouterr()
    data = json.loads(printed.out)
    assert "the plan is infeasible" in printed.err
    assert (data["feasible"], data["violations"][0]["time"]) == (False, "2027-01-03T17:00:00")
    assert (data["fulfilments"][0]["status"], data["fulfilments"][0]["promised"]) == ("short", None)
    assert (data["orders"][0]["order_by"], data["orders"][0]["value"]) == (None, None)
    assert openpyxl.load_workbook("out.xlsx")["violations"].sheet_properties.tabColor.rgb.endswith("FF0000")


def test_the_report_and_replanning_agree_on_when_an_order_is_placed():
    apiplan.write_report(PLANT, PLAN, "report.html")
    listed = Path("report.html").read_text(encoding="utf-8").split('id="order-list"')[1].split("</table>")[0]
    assert re.findall(r"2027-[\d :-]+", listed) == ["2027-03-01 00:00", "2027-04-01 00:00"]
    plan = replace(PLAN, orders=[Order("007", 2, 8)])
    (line,) = apiplan.handover(PLANT, plan).orders
    for now, is_kept in [(line.order_by - 1, False), (line.order_by, True)]:
        news = apiplan.Disruption(now, [apiplan.StockCounted("007", 500)])
        result = apiplan.replan(PLANT, plan, news, work_limit=50, threads=1)
        assert (result.plan.orders == plan.orders) == is_kept


@pytest.mark.parametrize("path", ["plan.xlsx", "plan"])
def test_a_plan_with_too_many_batches_is_saved_without_them(path):
    PLAN.write(path, apiplan.evaluate(PLANT, PLAN), instance=PLANT)
    plan = replace(PLAN, campaigns=[replace(PLAN.campaigns[0], batches=MAX_BATCH_ROWS // 4 + 1)])
    with pytest.warns(InputWarning, match="100,004 rows.*apiplan handover"):
        plan.write(path, apiplan.evaluate(PLANT, plan), instance=PLANT)
    assert Plan.read(path, instance=PLANT) == plan
    names = [file.stem for file in Path(path).iterdir()] if path == "plan" else openpyxl.load_workbook(path).sheetnames
    assert set(TABLES) - set(names) == {"batches", "batch_materials"}


def test_the_command_and_frames_never_leave_batches_out(monkeypatch, capsys):
    for module in ("tables.handover", "handover"):
        monkeypatch.setattr(f"apiplan._formats.{module}.MAX_BATCH_ROWS", 7)
    assert command("plan.json -o out.xlsx") == 2
    assert "have 8 rows, and a workbook holds 7 of them; write JSON or a folder" in capsys.readouterr().err
    assert command("plan.json -o out") == 0
    assert len(Path("out/batch_materials.csv").read_text().splitlines()) == 7
    assert len(PLAN.to_frames(apiplan.evaluate(PLANT, PLAN), instance=PLANT)["batch_materials"]) == 6


def test_batches_give_way_in_a_workbook_that_could_not_be_read_again(monkeypatch):
    monkeypatch.setattr(archives, "MAX_FILE_BYTES", 2**19)
    plan = replace(PLAN, campaigns=[replace(PLAN.campaigns[0], id="x" * 900, batches=150)])
    assert command("plan.json -o plan.xlsx", plan) == 2
    assert not Path("plan.xlsx").exists()
    with pytest.warns(InputWarning, match="left out, since with them the workbook unpacks to more"):
        plan.write("plan.xlsx", apiplan.evaluate(PLANT, plan), instance=PLANT)
    assert Plan.read("plan.xlsx", instance=PLANT) == plan


def test_json_rows_are_no_plan_and_replace_none(capsys):
    assert command("plan.json -o plan.json") == command("plan.json -o plant.json") == 2
    assert capsys.readouterr().err.count("which the hand-over would replace") == 2
    assert command("plan.json -o rows.json") == 0
    assert json.loads(Path("rows.json").read_text()) == apiplan.handover(PLANT, PLAN).to_dict()
    assert "this is a hand-over, not a plan" in str(error_of(Plan.read, "rows.json", instance=PLANT))


def test_campaigns_under_the_name_batches_are_still_read():
    Path("batches.csv").write_text("process,start,batches\nmake,0,2\n")
    assert Plan.read("batches.csv") == Plan([Campaign("make", 0, 2)])


def test_the_manual_runs_and_names_every_field(capsys):
    commands, code = (re.search(f"```{kind}\n(.*?)```", MANUAL, re.DOTALL)[1] for kind in ("sh", "python"))
    for line in commands.splitlines():
        assert main(line.replace("--time-limit 3", "--work-limit 5000 --threads 1").split()[1:]) == 0
    exec(code, {})
    assert "Amine by 2027-" in capsys.readouterr().out
    classes = apiplan.Handover, apiplan.BatchLine, apiplan.MaterialLine, apiplan.PurchaseLine, apiplan.SalesLine
    words = {field.name for cls in classes for field in fields(cls)} | set(apiplan.FulfilmentStatus)
    assert words <= set(re.findall(r"`(\w+)`", MANUAL))
