import json
from pathlib import Path

import pytest

from apiplan import Campaign, Disruption, Instance, Plan, UnitDown

REPLAN = "replan plant.json best.json events.json --work-limit 2000 --threads 1"


@pytest.fixture(autouse=True)
def events(files):
    Disruption(3, [UnitDown("U", 3, 20)]).write("events.json")


def test_a_replan_saves_a_plan_and_its_instance(run):
    ran = run(f"{REPLAN} -o new.json --instance-out updated.json --change-price 5")
    assert ran.status == 0
    assert '"make#1" batches 2 -> 1' in ran.out
    assert "At 5.00 for a campaign, the changes were weighed as 10.00" in ran.out
    assert Instance.read("updated.json").shutdowns[0].end == 20
    assert run("evaluate updated.json new.json").status == 0
    compared = json.loads(run("diff plant.json best.json new.json --after-instance updated.json --json").out)
    assert compared["costs"]["setup_cleaning"] == 1000


def test_json_output_is_a_plan_with_its_difference(run):
    data = json.loads(run(f"{REPLAN} --json").out)
    assert len(Plan.from_dict(data).campaigns) == 2
    assert data["change_cost"] == 2 * data["change_price"] > 0
    assert [change["resized"] for change in data["difference"]["changed"]] == [True]


def test_what_cannot_be_met_is_explained(run):
    Disruption(3, [UnitDown("U", 3, 40)]).write("events.json")
    ran = run(f"{REPLAN} -o new.json --instance-out updated.json")
    assert ran.status == 1
    for out in (ran.out, run("explain updated.json new.json").out):
        assert '"A": up to 5 overdue in period 4' in out
        assert 'unit "U" is' in out


def test_faults_name_their_file(run):
    Disruption(3, [UnitDown("V", 3, 20)]).write("events.json")
    assert 'events.json: events[0] unit_down: unknown unit "V"' in run(REPLAN).err
    Disruption(3).write("events.json")
    Plan([Campaign("make", 10, 1, pin_start=True)] * 2).write("best.json")
    assert 'best.json: campaigns[1] "make#2": is pinned' in run(REPLAN).err


@pytest.mark.parametrize(
    "outputs",
    ["-o events.json", "--instance-out best.json", "-o a.json --instance-out a.json", "--instance-out no/a.json"],
)
def test_no_file_is_lost_to_an_output(run, outputs):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert run(f"{REPLAN} {outputs}").status == 2
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
