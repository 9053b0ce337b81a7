import json
import time
from pathlib import Path

import pytest

import apiplan
from apiplan import Instance, Plan, evaluate, example
from tests.support.bench import maker, paper_plant

QUICK = "--work-limit 300 --threads 1"


def test_solve_saves_a_feasible_plan_and_shows_its_cost(run):
    ran = run(f"solve example:starter -o plan.json {QUICK}")
    evaluation = evaluate(example("starter"), Plan.read("plan.json"))
    assert (ran.status, evaluation.feasible) == (0, True)
    assert ran.out.startswith("Feasible plan: ")
    assert "Stopped at the work limit" in ran.out
    assert ran.out.splitlines()[-1].split()[:3] == ["Total", "cost", f"{evaluation.total_cost:,.2f}"]
    assert ran.err.endswith("Saved the plan to plan.json\n")


def test_the_options_reach_the_library(run):
    run("solve example:ti-hs-1111 -o plan.json --work-limit 3000 --threads 2 --seed 7")
    assert Plan.read("plan.json") == apiplan.solve(example("ti-hs-1111"), work_limit=3000, threads=2, seed=7).plan


def test_without_an_output_it_says_how_to_save(run, files):
    before = set(files.iterdir())
    ran = run(f"solve plant.json {QUICK}")
    assert ran.status == 0
    assert ran.err.endswith("The plan was not saved to a file. To save it, add: -o plan.json\n")
    assert set(files.iterdir()) == before


def test_json_is_all_of_stdout_and_is_itself_a_plan_file(run):
    ran = run(f"solve plant.json --json {QUICK}")
    printed = json.loads(ran.out)
    assert (printed["feasible"], printed["total_cost"], printed["violations"]) == (True, 1020, [])
    assert printed["stopped_by"] in ("work_limit", "finished")
    Path("printed.json").write_text(ran.out)
    judged = run("evaluate plant.json printed.json")
    assert (judged.status, judged.err) == (0, "")


def test_quiet_prints_nothing(run):
    ran = run(f"solve plant.json -o plan.json --quiet {QUICK}")
    assert (ran.status, ran.out, ran.err) == (0, "", "")
    assert Plan.read("plan.json").campaigns


def test_without_a_feasible_plan_it_saves_the_nearest_and_exits_with_1(run):
    ran = run(f"solve hopeless.json -o plan.json {QUICK}")
    assert ran.status == 1
    assert ran.out.startswith("No feasible plan")
    assert '  backlog: "A" is short' in ran.out
    assert ran.err.endswith("Saved the infeasible plan to plan.json\n")
    assert not evaluate(Instance.read("hopeless.json"), Plan.read("plan.json")).feasible


def test_improve_says_what_it_saved_and_may_replace_its_plan(run):
    ran = run(f"improve plant.json dear.json -o dear.json {QUICK}")
    assert ran.status == 0
    assert "It costs 1,000.00 less than the given plan, which cost 2,020.00." in ran.out
    assert len(Plan.read("dear.json").campaigns) == 1


def test_improve_says_when_it_found_nothing_better(run):
    assert "No plan was found that costs less" in run(f"improve plant.json best.json {QUICK}").out


def test_improve_repairs(run):
    ran = run(f"improve plant.json early.json {QUICK}")
    assert ran.status == 0
    assert "The given plan had 1 violation and cost 1,020.00." in ran.out


@pytest.mark.parametrize(
    ("flags", "least", "most"),
    [("--time-limit 10", 2, 3), ("", 52, 53), ("--time-limit 5", 0, 0), ("--time-limit 0", 0, 0)],
)
def test_the_time_spent_reading_comes_off_the_limit(run, monkeypatch, flags, least, most):
    clock, limits = [100.0], []
    read, solve = Instance.read, apiplan.solve

    def read_for_7_seconds(path):
        clock[0] += 7
        return read(path)

    def solve_briefly(instance, time_limit, **_):
        limits.append(time_limit)
        return solve(instance, work_limit=10, threads=1)

    monkeypatch.setattr(time, "monotonic", lambda: clock[0])
    monkeypatch.setattr(Instance, "read", read_for_7_seconds)
    monkeypatch.setattr(apiplan, "solve", solve_briefly)
    run(f"solve plant.json {flags}")
    assert least <= limits[0] <= most


def test_the_method_is_chosen_by_name(run):
    run("solve example:ti-2a -o plan.json --work-limit 3000 --threads 1 --method dissertation")
    expected = apiplan.solve(example("ti-2a"), work_limit=3000, threads=1, method="dissertation")
    assert Plan.read("plan.json") == expected.plan


@pytest.mark.parametrize(
    ("rules", "work", "reason"),
    [
        ({}, 300, "the search ended before its turn"),
        ({"max_stock": 1e9}, 300, "it cannot plan with storage limits"),
        ({"demand": {1: 1e6}}, 300, "it needs a feasible plan"),
        ({}, 70_000, None),
    ],
)
def test_the_dissertations_method_says_when_it_leaves_out_the_milp(run, rules, work, reason):
    product = apiplan.Product("A", **{"stock_value": 0, "holding_cost": 1, "demand": {5: 2}} | rules)
    paper_plant([product], [maker("A")]).write("paper.json")
    ran = run(f"solve paper.json --method dissertation --work-limit {work} --threads 1 --quiet")
    assert ran.err == (f"apiplan: warning: the shifting MILP was left out: {reason}\n" if reason else "")


def test_the_exact_method_prints_its_proof(run):
    printed = json.loads(run("solve plant.json --json --method exact --max-campaigns 2").out)
    assert (printed["total_cost"], printed["exact"]["solved"]) == (1020, True)
    assert printed["exact"]["bound"] == pytest.approx(1020)


def test_a_campaign_limit_needs_the_exact_method(run):
    ran = run("solve plant.json --max-campaigns 2")
    assert (ran.status, ran.out) == (2, "")
    assert "--max-campaigns needs --method exact" in ran.err


def test_a_bound_is_shown_with_its_gap(run):
    assert "No plan costs less than 1,020.00: the gap is 0.000 %." in run("solve plant.json --bound").out


def test_a_proven_shortfall_is_shown(run):
    ran = run("solve hopeless.json --work-limit 300")
    assert ran.status == 1
    assert ran.out.startswith("No feasible plan exists.")
    assert '"U"' in ran.out.partition("Demand cannot be met:")[2]
