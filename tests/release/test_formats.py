"""Files that a release has saved open, whole, in this one. Those in the folders format-N must never be changed."""

import json
import subprocess
import sys
from dataclasses import fields, is_dataclass
from pathlib import Path

import pytest

import apiplan
from apiplan import Disruption, Instance, Plan, Study
from apiplan._model.limits import FORMAT_VERSION

pytestmark = pytest.mark.filterwarnings("error")
FOLDERS = [Path(__file__).with_name(f"format-{version}") for version in range(1, FORMAT_VERSION + 1)]


def saved(path):
    return json.loads(path.read_text(encoding="utf-8"))


@pytest.fixture(scope="module", params=FOLDERS, ids=lambda folder: folder.name)
def folder(request):
    return request.param


@pytest.fixture(scope="module")
def instance(folder):
    return Instance.read(folder / "instance.json")


@pytest.mark.parametrize("suffix", [".json", ".xlsx", ""])
def test_each_kind_of_file_opens_whole(folder, instance, suffix):
    assert Instance.read(folder / f"instance{suffix}").to_dict() == saved(folder / "instance.json")
    assert Disruption.read(folder / f"events{suffix}", instance=instance).to_dict() == saved(folder / "events.json")
    plan, data = Plan.read(folder / f"plan{suffix}", instance=instance), saved(folder / "plan.json")
    verdict = data.pop("evaluation")
    assert plan.to_dict() == data
    evaluation = apiplan.evaluate(instance, plan).to_dict()
    costs = dict.fromkeys(evaluation["costs"], 0) | verdict["costs"]  # a part that came later costs nothing
    assert (evaluation["feasible"], evaluation["costs"]) == (True, pytest.approx(costs, rel=1e-12))


def test_scenarios_open_whole(folder, instance):
    study = Study.read(folder / "scenarios.json", instance=instance)
    assert study.to_dict() == saved(folder / "scenarios.json")
    assert Study.read(folder / "scenarios.csv", instance=instance).scenarios == study.scenarios[:1]


def test_a_rolled_plan_opens_whole():
    path = Path(__file__).with_name("format-2") / "rolled-plan.json"
    assert Plan.read(path).to_dict() == saved(path)


def test_actuals_and_what_an_instance_remembers_of_them_open_whole():
    folder = Path(__file__).with_name("format-2")
    for name in ("actuals.json", "actuals.csv"):
        assert Disruption.read(folder / name).to_dict() == saved(folder / "actuals.json")
    assert Instance.read(folder / "reported.json").to_dict() == saved(folder / "reported.json")


def test_a_typed_workbook_keeps_its_meaning():
    """It has groups, a train and priority classes, which are never written, and months."""
    folder = Path(__file__).with_name("format-2")
    assert Instance.read(folder / "typed.xlsx").to_dict() == saved(folder / "typed.json")


@pytest.mark.parametrize(
    ("module", "name"),
    [
        ("apiplan._cluster.error", "ClusterError"),
        ("apiplan._scenarios.comparison", "Comparison"),
        ("apiplan._scenarios.comparison", "ScenarioResult"),
    ],
)
def test_a_pickle_finds_a_class_that_has_moved(module, name):
    pickled = f"c{module}\n{name}\n.".encode()
    script = f"import pickle; found = pickle.loads({pickled!r}); import apiplan; assert found is apiplan.{name}"
    subprocess.run([sys.executable, "-c", script], check=True)


def keys_in(data):
    values = data.values() if isinstance(data, dict) else data if isinstance(data, list) else ()
    return {*(data if isinstance(data, dict) else ()), *(key for value in values for key in keys_in(value))}


def test_saved_files_have_every_key_of_todays_format():
    classes = [cls for cls in map(vars(apiplan).get, apiplan.__all__) if is_dataclass(cls) and hasattr(cls, "_faulty")]
    keys = keys_in([saved(file) for folder in FOLDERS for file in folder.glob("*.json")])
    assert {field.name for cls in classes for field in fields(cls)} - keys == set()
