import json
from pathlib import Path

from apiplan import Campaign, Instance, Plan, evaluate

TABLE = """\
Feasible plan: 1 campaign, 2 batches, 0 orders.

  Production              20.00    2.0 %
  Set-up and cleaning  1,000.00   98.0 %
  Raw material             0.00    0.0 %
  Stock change             0.00    0.0 %
  Backlog                  0.00    0.0 %
  Safety stock             0.00    0.0 %
  Capital                  0.00    0.0 %
  Holding                  0.00    0.0 %
  Changeover               0.00    0.0 %
  --------------------------------------
  Total cost           1,020.00  100.0 %
"""


def test_the_cost_table(run):
    ran = run("evaluate plant.json best.json")
    assert (ran.status, ran.out, ran.err) == (0, TABLE, "")


def test_shares_are_left_out_beside_a_negative_part(run):
    plant = json.loads(Path("plant.json").read_text())
    plant["products"][0]["stock_value"] = 100
    Path("plant.json").write_text(json.dumps(plant))
    Plan([Campaign("make", 0, 3)]).write("surplus.json")
    out = run("evaluate plant.json surplus.json").out
    assert "-500.00\n" in out
    assert "%" not in out


def test_json_of_an_infeasible_plan(run):
    ran = run("evaluate plant.json early.json --json")
    assert (ran.status, ran.err) == (1, "")
    assert json.loads(ran.out) == evaluate(Instance.read("plant.json"), Plan.read("early.json")).to_dict()


def test_only_the_first_violations_are_listed(run, monkeypatch):
    monkeypatch.setattr("apiplan.enable_logging", lambda: None)
    Plan([Campaign("make", -2 * n, 1) for n in range(1, 14)]).write("many.json")
    brief, full = run("evaluate plant.json many.json"), run("evaluate plant.json many.json --verbose")
    assert brief.out.startswith("Infeasible plan: 13 campaigns")
    assert "13 violations (horizon 13):" in brief.out
    assert (brief.out.count("  horizon: "), full.out.count("  horizon: ")) == (10, 13)
    assert "and 3 more" in brief.out
    assert "more" not in full.out


def test_quiet_leaves_only_the_exit_status(run):
    ran = run("evaluate plant.json early.json -q")
    assert (ran.status, ran.out, ran.err) == (1, "", "")


def test_a_warning_is_a_plain_line(run):
    Path("other.json").write_text('{"schedule": []}')
    ran = run("evaluate plant.json other.json --json")
    assert ran.err.startswith("apiplan: warning: the plan is empty")
    assert ran.err.count("\n") == 1
    assert json.loads(ran.out)["feasible"] is False
