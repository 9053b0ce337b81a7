import json
import re
from pathlib import Path

import pytest

import apiplan
from apiplan import InputError, Instance, Plan, evaluate

SOLVE = "solve plant.json --work-limit 50 --threads 1"


@pytest.mark.parametrize(
    ("output", "complaint"),
    [
        ("missing/plan.json", "its folder does not exist"),
        ("missing/plan", "its folder does not exist"),
        ("missing/plan.xlsx", "its folder does not exist"),
        ("plan.csv", "one CSV file cannot hold a plan"),
        ("plan.ods", "use .xlsx"),
        ("", "the path is empty"),
        ("-", "--json prints the plan"),
        ("./plant.json", "is the instance file"),
        ("link.json", "is the instance file"),
    ],
)
@pytest.mark.parametrize("command", ["solve plant.json", "improve plant.json best.json"])
def test_a_bad_output_path_is_refused_before_the_search(run, monkeypatch, command, output, complaint):
    Path("link.json").symlink_to("plant.json")
    for search in ("solve", "improve"):
        monkeypatch.setattr(apiplan, search, lambda *_, **__: pytest.fail("the search began"))
    ran = run(f"{command} -o", output)
    assert ran.status == 2
    assert complaint in ran.err


def test_the_old_file_is_replaced_and_not_written_over(run, files):
    before, old = set(files.iterdir()), Path("dear.json").read_text()
    with Path("dear.json").open() as reader:
        run(f"{SOLVE} -o dear.json")
        assert reader.read() == old
    assert Path("dear.json").read_text() != old
    assert set(files.iterdir()) == before


def test_the_plan_is_saved_elsewhere_if_its_folder_goes_during_the_search(run, monkeypatch):
    solve = apiplan.solve

    def solve_and_remove_the_folder(*args, **options):
        Path("out").rmdir()
        return solve(*args, **options)

    Path("out").mkdir()
    monkeypatch.setattr(apiplan, "solve", solve_and_remove_the_folder)
    ran = run(f"{SOLVE} -o out/plan.json")
    assert ran.status == 2
    rescued = re.search("The plan was saved to (.*) instead", ran.err)[1]
    assert evaluate(Instance.read("plant.json"), Plan.read(rescued)).feasible


def test_the_plan_is_printed_if_no_file_takes_it(run, monkeypatch, files):
    def refuse(_, path):
        raise InputError("cannot be written: no space left on device", path)

    before = set(files.iterdir())
    monkeypatch.setattr(apiplan.Result, "write", refuse)
    ran = run(f"{SOLVE} -o plan.json --quiet")
    assert ran.status == 2
    assert evaluate(Instance.read("plant.json"), Plan.from_dict(json.loads(ran.err.splitlines()[-1]))).feasible
    assert set(files.iterdir()) == before
