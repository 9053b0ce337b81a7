import csv
import json
from datetime import datetime

import openpyxl
import pytest

import apiplan
from apiplan import Campaign, Horizon, Instance, Plan
from apiplan._cli.main import main
from tests.promising.plant import plant

SAVING = "-o new.json --instance-out updated.json"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    plant(b={"demand": {2: 10}}, horizon=Horizon(5, 20, start_date="2027-01-01", time_unit="day")).write("plant.json")
    Plan([Campaign("make B", 30, 1)]).write("plan.json")

    def run(line, plan="plan.json"):
        status = main(["promise", "plant.json", plan, "--product", "A", "--work-limit", "12000", *line.split()])
        return status, *capsys.readouterr()

    return run


def saved(suffix=".json"):
    instance = Instance.read(f"updated{suffix}")
    plan = Plan.read(f"new{suffix}", instance=instance)
    assert apiplan.evaluate(instance, plan).feasible
    (order,), (shipment,) = instance.sales_orders, plan.shipments
    return order.id, order.customer, order.quantity, order.due, shipment.time


def test_the_answer_is_printed_as_json_and_its_plan_is_saved(run):
    status, out, _ = run(f"--quantity 40 --due 10 --json --sales-order 4711 --customer Acme {SAVING}")
    answer = json.loads(out)
    assert [answer[key] for key in ("on_time", "earliest", "quantity_by_due", "extra_cost")] == [False, 18, 20, 140]
    assert (status, answer["partial"]["extra_cost"], bool(answer["causes"])) == (0, 120, True)
    assert saved() == ("4711", "Acme", 40, 10, 18)


def test_the_part_that_is_on_time_can_be_booked_in_workbooks(run, tmp_path):
    files = "-o new.xlsx --instance-out updated.xlsx --report report.html"
    status, out, _ = run(f"--quantity 40 --due 2027-01-13 --now 2027-01-02 --frozen-until 2027-01-03 --partial {files}")
    assert out.startswith('No: 40 of "A" cannot be promised for 2027-01-13 00:00.\n  All of it: at 2027-01-21 00:00')
    assert (status, saved(".xlsx")) == (0, ("promise-1", "", 20, 12, 12))
    assert "promise-1" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_without_a_date_nothing_is_saved(run, tmp_path):
    status, out, err = run(f"--quantity 999 --due 10 {SAVING}")
    assert (status, sorted(path.name for path in tmp_path.iterdir())) == (1, ["plan.json", "plant.json"])
    assert "no plan was found that ships it by the horizon's end" in out
    assert "no plan was saved" in err


def test_an_infeasible_plan_is_called_so(run):
    Plan([Campaign("make B", 50, 1)]).write("overdue.json")
    status, out, err = run("--quantity 10 --due 10", "overdue.json")
    assert (status, out[:4]) == (1, "Yes:")
    assert "the given plan is infeasible" in err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--quantity ten --due 10", 'quantity must be a number, not "ten"'),
        ("--quantity 10 --due 2027-02-30", "due must be a date that exists"),
        ("--quantity 10 --due 10 -o plan.json", "add --instance-out"),
    ],
)
def test_bad_input_is_refused(run, line, message):
    status, _, err = run(line)
    assert (status, message in err) == (2, True)


def test_the_answer_is_saved_as_a_table_with_a_row_for_the_part_on_time(run, tmp_path):
    assert run("--quantity 40 --due 10 --customer =Acme --answer answer.csv")[0] == 0
    whole, part = csv.DictReader((tmp_path / "answer.csv").read_text(encoding="utf-8-sig").splitlines())
    columns = ("quantity", "on_time", "earliest", "quantity_by_due", "extra_cost")
    assert [whole[name] for name in columns] == ["40", "no", "2027-01-19", "20", "140"]
    assert [part[name] for name in columns] == ["20", "yes", "2027-01-11", "20", "120"]
    assert (whole["customer"], bool(whole["causes"]), part["causes"]) == ("'=Acme", True, "")


def test_an_answer_without_a_date_is_the_same_in_a_workbook_and_a_data_frame(run):
    answer = apiplan.promise(Instance.read("plant.json"), Plan.read("plan.json"), "A", 1e6, 10, work_limit=3000)
    answer.write("answer.xlsx")
    frame = answer.to_frames()["promise"]
    header, first, *_ = openpyxl.load_workbook("answer.xlsx")["promise"].values
    assert list(header) == list(frame.columns)
    assert first[3:7] == (1e6, datetime(2027, 1, 11), "no", None)
    assert (frame["quantity"][0], frame["earliest"].isna()[0]) == (1e6, True)


@pytest.mark.parametrize("files", ["--answer plan.json", "--answer new.xlsx -o new.xlsx", "--answer missing/a.csv"])
def test_an_answer_that_cannot_be_saved_is_refused_before_the_search(run, files):
    status, out, _ = run(f"--quantity 40 --due 10 {files}")
    assert (status, out) == (2, "")
