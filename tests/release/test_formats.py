"""Files that a release has saved open, whole, in this one. Those in format-1 must never be changed."""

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
SAVED = Path(__file__).with_name("format-1")


def saved(name):
    return json.loads((SAVED / f"{name}.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def instance():
    return Instance.read(SAVED / "instance.json")


@pytest.mark.parametrize("suffix", [".json", ".xlsx", ""])
def test_each_kind_of_file_opens_whole(instance, suffix):
    assert Instance.read(SAVED / f"instance{suffix}").to_dict() == saved("instance")
    assert Disruption.read(SAVED / f"events{suffix}", instance=instance).to_dict() == saved("events")
    plan, data = Plan.read(SAVED / f"plan{suffix}", instance=instance), saved("plan")
    verdict = data.pop("evaluation")
    assert plan.to_dict() == data
    evaluation = apiplan.evaluate(instance, plan).to_dict()
    assert (evaluation["feasible"], evaluation["costs"]) == (True, pytest.approx(verdict["costs"], rel=1e-12))


def test_scenarios_open_whole(instance):
    study = Study.read(SAVED / "scenarios.json", instance=instance)
    assert study.to_dict() == saved("scenarios")
    assert Study.read(SAVED / "scenarios.csv", instance=instance).scenarios == study.scenarios[:1]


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
    files = Path(__file__).with_name(f"format-{FORMAT_VERSION}").glob("*.json")
    keys = keys_in([json.loads(file.read_text(encoding="utf-8")) for file in files])
    assert {field.name for cls in classes for field in fields(cls)} - keys == set()
