"""The command, and forecasts in files."""

import json
from datetime import date
from pathlib import Path

import pandas as pd
import pytest

import apiplan
from apiplan import Campaign, Disruption, Forecast, Horizon, InputError, Instance, Plan, Process, Product, UnitDown
from apiplan._cli.main import main
from tests.test_docs import blocks, run_commands

ROLL = "roll plant.json plan.json --to 2027-02-01 --work-limit 1000 --threads 1"
MONTHS = Horizon(2, 730, start_date="2027-01-01", time_unit="hour", period_ends=["2027-02-01", "2027-03-01"])
PLANT = Instance(
    MONTHS,
    units=["R"],
    products=[Product("api", demand={2: 20}, shelf_life=5000)],
    processes=[Process("make", units=["R"], setup_time=8, batch_time=30, setup_cost=9, outputs={"api": 5})],
)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    PLANT.write("plant.json")
    Plan([Campaign("make", 700, 4, id="A")]).write("plan.json")
    return lambda line: (main(line.split()), *capsys.readouterr())


@pytest.mark.parametrize("suffix", [".json", ".xlsx", ""])
def test_the_files_of_a_roll_can_be_rolled_again(run, suffix):
    files = f"-o new{suffix} --instance-out updated{suffix}"
    assert run(f"roll plant.json plan.json --to 744 {files}")[0] == 0
    instance = Instance.read(f"updated{suffix}")
    assert [lot.id for lot in instance.products[0].initial_lots] == ["A/1", "A/2"]
    assert Plan.read(f"new{suffix}", instance=instance).campaigns[0].earlier_batches == 2
    status, _, err = run(f"roll updated{suffix} new{suffix} --to 2027-03-01 {files}")
    assert (status, Instance.read(f"updated{suffix}").processes) == (0, PLANT.processes)
    assert "from 2027-03-01 00:00 to 2027-05-01 00:00" in err
    assert "warning" not in err


def test_events_and_a_forecast_are_worked_in(run):
    Disruption(740, [UnitDown("R", 740, 900)]).write("events.csv", instance=PLANT)
    Path("forecast.csv").write_text("product,2027-02-01,2027-03-01\napi,,10\n")
    status, out, _ = run(f"{ROLL} --events events.csv --forecast forecast.csv --json --report report.html")
    printed = json.loads(out)
    assert (status, sum(campaign["batches"] for campaign in printed["campaigns"])) == (0, 5)
    assert "has gone as planned" in printed["assumptions"][-1]["message"]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("--to 2027-01-31", "nearest end is 2027-02-01 00:00 (period 1)"),
        ("--forecast forecast.csv", 'row 3, column B: unknown product "apo"'),
        ("--forecast plan.json", "this is a plan, not a forecast"),
        ("--forecast forecast.json -o forecast.json", "is the forecast file"),
        ("--events events.json", 'events.json: events[0] unit_down: unknown unit "S"'),
        ("-o plan.json", "add --instance-out"),
        ("--instance-out plant.json", "add -o"),
    ],
)
def test_bad_input_is_refused_with_its_place(run, more, message):
    Path("forecast.csv").write_text("period,product,quantity\n3,api,1\n3,apo,1\n")
    Path("forecast.json").write_text('{"demand": []}')
    Disruption(0, [UnitDown("S", 1, 2)]).write("events.json")
    status, _, err = run(f"{ROLL} {more}")
    assert status == 2
    assert message in err


def test_all_forms_of_a_forecast_mean_the_same():
    forecast = Forecast({"api": {3: 10, 14: 0}})
    rows = [{"product": "api", "period": "2027-03-31", "quantity": 10}, {"product": "api", "period": 14, "quantity": 0}]
    wide = pd.DataFrame({"product": ["api"], "2027-03-01": [10], "2028-02-01": [0]})
    assert Forecast({"api": {date(2027, 3, 1): 10, date(2028, 2, 29): 0}}, instance=PLANT) == forecast
    assert Forecast.from_dict({"demand": rows}, instance=PLANT) == Forecast.from_dict(forecast.to_dict()) == forecast
    assert Forecast.from_frames({"forecast": wide}, instance=PLANT) == forecast
    with pytest.raises(InputError, match=r'of "api" must be \{period: quantity\}'):
        Forecast({"api": 10})


def test_the_manual_runs(tmp_path):
    assert "warning" not in run_commands("rolling", tmp_path).stderr
    names = {}
    exec(blocks("rolling", "python").replace("time_limit=1", "work_limit=5000, threads=1"), names)
    assert names["result"].feasible
    assert apiplan.evaluate(names["instance"], names["plan"]).feasible
