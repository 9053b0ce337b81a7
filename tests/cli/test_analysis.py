import json
import signal

import pytest

INSPECTION = """\
1 unit, 1 product, 1 process, 4 periods.
1 virtual unit would keep the same processes apart.

Loads in % of the available time, in long campaigns (and in short ones), the bottleneck first:
  Unit  Available    Least  Full service     Most
  U            40  10 (10)       10 (10)  10 (10)

Minimal manufacturing costs:
  Product  Per unit
  A            2.00

Nothing was found that rules out a feasible plan.
"""


def test_the_bound_in_words(run):
    ran = run("bound plant.json")
    assert (ran.status, ran.out, ran.err) == (0, "No feasible plan costs less than 1,020.00.\n", "")


def test_the_bound_as_json_with_no_time(run):
    ran = run("bound plant.json --time-limit 0 --json")
    assert (ran.status, json.loads(ran.out)) == (0, {"lower_bound": 0, "infeasible": False})


def test_proven_infeasibility_is_strict_json(run):
    ran = run("bound hopeless.json --json")
    assert (ran.status, json.loads(ran.out)) == (1, {"lower_bound": None, "infeasible": True})


def test_ctrl_c_ends_with_the_best_bound(start):
    process = start("bound example:ti-2a --time-limit 1000 --json --verbose")
    assert b"better_bound" in process.stderr.readline()
    process.send_signal(signal.SIGINT)
    out, _ = process.communicate(timeout=120)
    assert process.returncode == 0
    assert 0 < json.loads(out)["lower_bound"] < 768e6


def test_the_tables_of_an_inspection(run):
    ran = run("inspect plant.json")
    assert (ran.status, ran.out, ran.err) == (0, INSPECTION, "")


def test_an_inspection_names_what_is_lacking(run):
    ran = run("inspect hopeless.json")
    assert ran.status == 1
    assert ran.out.endswith('by the end of period 4 (time 40): unit "U" lacks at least 360 of time\n')


def test_an_inspection_as_json(run):
    found = json.loads(run("inspect hopeless.json --json").out)
    assert (found["virtual_units"], found["manufacturing_costs"], found["unfinished"]) == ([["make"]], {"A": 2}, [])
    assert found["loads"][0]["least"] == 400
    assert found["shortfalls"][0]["amount"] == pytest.approx(360)


def test_an_unfinished_inspection_warns(run):
    ran = run("inspect plant.json --time-limit 0")
    assert ran.status == 0
    assert "not finished: virtual units, loads, shortfalls" in ran.err
    assert "Nothing was found" not in ran.out


@pytest.mark.parametrize("command", ["bound", "inspect"])
@pytest.mark.parametrize("rest", ["missing.json", "plant.json --time-limit -1"])
def test_bad_input(run, command, rest):
    ran = run(f"{command} {rest}")
    assert (ran.status, ran.out) == (2, "")
    assert ran.err.startswith("apiplan: error:")
