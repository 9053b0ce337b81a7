import csv
import json
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

import apiplan
from apiplan import InputError, Plan, SalesOrder, Shipment
from apiplan._formats.tables import traces
from tests.cli.conftest import run  # noqa: F401
from tests.tracing.plant import INSTANCE, PLAN

# ruff: noqa: F811 - the fixture is imported

TRACE = apiplan.trace(INSTANCE, PLAN)
COMMAND = "trace plant.json plan.json"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    INSTANCE.write("plant.json")
    PLAN.write("plan.json")


def test_json_on_stdout_and_in_a_file(run):
    ran = run(f"{COMMAND} --json -o links.json")
    data = json.loads(ran.out)
    assert (ran.status, data) == (0, json.loads(Path("links.json").read_text()))
    assert data == TRACE.to_dict()
    assert data["links"][-1] == {
        **{"product": "api", "quantity": 5, "source": "d/4", "user": "big"},
        **{"source_kind": "batch", "user_kind": "sales_order", "time": 28, "lateness": 3, "expires": 53},
    }
    assert json.loads(run(f"{COMMAND} --json --upstream big").out) == TRACE.upstream("big").to_dict()


def test_the_overview(run):
    lines = run(COMMAND).out.splitlines()
    assert {
        '  "big" takes 5 of "api" at 2027-03-02 04:00',
        '    5 from "d" batch 4',
        '  "demand:api/2": 6 of "api", late by 2 hours',
        '  "dropped": 50 of "api" given up, needed at 2027-03-02 11:00',
        '  lot "old": 2 of "api" expired',
    } <= set(lines)


def test_the_two_questions(run):
    lines = run(f"{COMMAND} --upstream d --kind campaign").out.splitlines()
    assert lines[0] == '"d" is fed by 1 campaign and 3 other sources.'
    assert '  "r" batches 1-2: 10 of "crude", taken from 2027-03-01 15:00' in lines
    lines = run(f"{COMMAND} --downstream r/1 --product crude").out.splitlines()
    assert lines[0] == 'If "r/1" fails, it hits 0 sales orders, 1 demand and 1 campaign.'
    assert '  "demand:api/2" loses 6 of its 8 of "api", taken at 2027-03-01 22:00' in lines


def test_an_infeasible_plan_says_so_and_what_it_lacks(run):
    replace(PLAN, orders=[]).write("plan.json")
    ran = run(f"{COMMAND} --upstream big")
    assert (ran.status, "the plan is infeasible" in ran.err) == (1, True)
    assert '  "r" batch 2: 8 of "ore" lacking, needed at 2027-03-01 12:00' in ran.out


def test_workbook_csv_and_frame_hold_the_same_table(run):
    order = SalesOrder("=1+1", "api", 5, 25)
    instance, plan = replace(INSTANCE, sales_orders=[order]), replace(PLAN, shipments=[Shipment(order.id, 28)])
    instance.write("plant.json")
    plan.write("plan.json")
    assert [run(f"{COMMAND} -o {path}").status for path in ("links.xlsx", "links.csv", "folder")] == [0, 0, 0]
    sheet = openpyxl.load_workbook("links.xlsx")["links"]
    header, *rows = sheet.values
    times = datetime(2027, 3, 2, 4), 3, datetime(2027, 3, 3, 5)
    assert ("api", 5, "d/4", "=1+1", "batch", "sales_order", *times, "d", None) in rows
    assert "f" not in {cell.data_type for row in sheet for cell in row}
    frame = apiplan.trace(instance, plan).to_frames(instance=instance)["links"]
    assert list(frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)) == rows
    text = Path("links.csv").read_text()
    assert text == Path("folder/links.csv").read_text()
    first, *lines = csv.reader(text.splitlines())
    assert (tuple(first), [float(line[1]) for line in lines]) == (header, [row[1] for row in rows])
    assert "'=1+1" in [line[3] for line in lines]


def test_an_empty_trace_is_a_header_and_a_huge_one_no_workbook(monkeypatch):
    assert apiplan.trace(apiplan.Instance(INSTANCE.horizon), Plan()).to_frames()["links"].shape == (0, 11)
    monkeypatch.setattr(traces, "MAX_WORKBOOK_ROWS", 16)
    with pytest.raises(InputError, match="17 rows, more than the limit of 16 for a workbook"):
        TRACE.write("links.xlsx")
    assert not Path("links.xlsx").exists()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{COMMAND} --upstream bigg", 'did you mean "big"'),
        (f"{COMMAND} --kind batch", "need --upstream or --downstream"),
        (f"{COMMAND} --upstream big --downstream r", "not allowed with"),
        (f"{COMMAND} -o plan.json", "is also the plan"),
        (f"{COMMAND} -o nowhere/links.csv", "nowhere"),
        ("trace tables plan.json -o tables/products.csv", "a table of the instance"),
        ("trace plant.json planned/campaigns.csv -o planned/orders.csv", "a table of the plan"),
    ],
)
def test_bad_usage_prints_and_changes_nothing(run, line, message):
    INSTANCE.write("tables")
    PLAN.write("planned")
    before = {path: path.read_bytes() for path in Path().rglob("*.*")}
    ran = run(f"{line} --json")
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err
    assert {path: path.read_bytes() for path in Path().rglob("*.*")} == before
