import argparse
import json

import pytest

from benchmarks import catalog, runner
from benchmarks.measurement import Job, Measurement
from benchmarks.results import Results
from benchmarks.suite.__main__ import main
from benchmarks.suite.beyond import UNSEEN
from benchmarks.suite.jobs import job


def test_a_run_is_measured_once_and_then_read_back(tmp_path, monkeypatch):
    args = argparse.Namespace(referee=None, cpsat=None, results=tmp_path / "results.jsonl")
    task = Job("starter", {"work_limit": 2_000, "threads": 1, "seed": 0})
    figures = runner.Runner(args)(task)
    assert figures.feasible
    assert figures.trace[-1][1] == figures.cost
    monkeypatch.delattr(runner, "measure")
    assert runner.Runner(args)(task) == figures
    assert json.loads(args.results.read_text())["job"]["instance"] == "starter"


@pytest.mark.parametrize(("cost", "feasible", "status"), [(1e9, True, 0), (3e9, True, 1), (1e9, False, 1)])
def test_a_missed_target_shows_in_the_table_and_the_status(tmp_path, capsys, cost, feasible, status):
    results = Results(path := tmp_path / "results.jsonl")
    for name in UNSEEN:
        results.add(job(name, 5), Measurement(feasible, cost, 5, 1, 1, []))
        results.add(job(name, 60, method="dissertation"), Measurement(True, 2e9, 60, 1, 1, []))
    assert main(["unseen", "--results", str(path)]) == status
    assert capsys.readouterr().out.count("**no**") == len(UNSEEN) * status


def test_generated_plants_have_names():
    names = [
        "planted-1",
        "tight-1",
        "realistic-1+3-families",
        "starter+varied-2+rules",
        "starter+varied-2",
        "starter+rescaled",
    ]
    assert catalog.select(names) == names
    assert catalog.load("starter+rescaled").horizon.end == pytest.approx(catalog.load("starter").horizon.end / 24)
