"""Studies on this machine: results, failures, stops and going on."""

import csv
import json
import multiprocessing
import threading
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace

import pandas
import psutil
import pytest

import apiplan
from apiplan import DemandScaled, Outcome, PricesScaled, Scenario, Study, UnitDown, UnitRemoved
from apiplan._cli.main import main
from apiplan._solve.cluster import pool
from apiplan._studies.scenarios.figures import compared
from tests.support.servers import wait_for
from tests.support.twin import judge

PLANT = apiplan.example("starter")
SCENARIOS = [
    Scenario("dear", [PricesScaled(2)]),
    Scenario("typo", [UnitRemoved("reactor-9")]),
    Scenario("boom", [DemandScaled(30)]),
    Scenario("same"),
]
BRIEF = {"work_per_run": 3_000, "seeds": 2}


class Counting(ThreadPoolExecutor):
    """Its tasks with these numbers fail."""

    def __init__(self, failing=()):
        super().__init__(2)
        self.tasks, self._failing = 0, failing

    def submit(self, *arguments):
        self.tasks += 1
        if self.tasks not in self._failing:
            return super().submit(*arguments)
        future = Future()
        future.set_exception(OSError("the worker died"))
        return future


class Instant(Executor):
    """So many tasks have ended when `submit` returns, and the rest never start."""

    def __init__(self, tasks):
        self._left = tasks

    def submit(self, function, *arguments):
        future, self._left = Future(), self._left - 1
        if self._left >= 0:
            future.set_result(function(*arguments))
        return future


@pytest.fixture(scope="module")
def comparison():
    return apiplan.solve_scenarios(PLANT, SCENARIOS, **BRIEF)


def test_each_scenario_is_compared_with_the_base(comparison):
    base, dear, typo, boom, same = comparison.results
    assert (base.name, base.change, comparison.complete) == ("base", None, True)
    assert (dear.beyond_noise, same.beyond_noise, same.change) == (True, False, 0)
    assert dear.costs.raw_material > 1.5 * base.costs.raw_material
    assert judge(dear.instance, dear.plan).total == pytest.approx(min(dear.seed_costs))
    assert (typo.cost, typo.error.split(";")[0]) == (None, 'changes[0] unit_removed: unknown unit "reactor-9"')
    assert (boom.feasible, boom.change, boom.seed_costs) == (False, None, (None, None))
    assert boom.outcome is not Outcome.FEASIBLE
    assert boom.service_level < 0.5 < base.service_level
    assert boom.bottleneck_load > base.bottleneck_load


@pytest.mark.parametrize(("spread", "verdict"), [(6, True), (8, False), (None, None)])
def test_a_change_within_both_spreads_is_noise(comparison, spread, verdict):
    base = replace(comparison["base"], costs=apiplan.Costs(100), spread=3)
    assert compared(replace(base, costs=apiplan.Costs(90), spread=spread), base).beyond_noise is verdict


def test_any_executor_gives_the_same_under_a_work_limit(comparison):
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as executor:
        other = apiplan.solve_scenarios(PLANT, SCENARIOS, executor=executor, **BRIEF)
    assert [(r.plan, r.seed_costs) for r in other.results] == [(r.plan, r.seed_costs) for r in comparison.results]


def test_the_table_goes_to_a_workbook_and_to_json(comparison, tmp_path):
    comparison.write(tmp_path / "table.xlsx")
    comparison.write(tmp_path / "table.json")
    with pytest.raises(apiplan.InputError, match="can be read but not written"):
        comparison.write(tmp_path / "table.ods")
    table = pandas.read_excel(tmp_path / "table.xlsx", index_col="scenario", engine="openpyxl")
    assert table.loc["dear", "change"] == pytest.approx(comparison["dear"].change)
    assert json.loads((tmp_path / "table.json").read_text()) == comparison.to_dict()


def runs_for(scenarios, folder, **options):
    with Counting() as executor:
        comparison = apiplan.solve_scenarios(PLANT, scenarios, executor=executor, folder=folder, **BRIEF | options)
    assert comparison.complete
    return executor.tasks


def test_only_what_has_changed_is_solved_again(tmp_path):
    assert runs_for(SCENARIOS[:2], tmp_path) == 6
    assert runs_for(SCENARIOS[:2], tmp_path) == 0
    assert runs_for([Scenario("dear", [PricesScaled(3)])], tmp_path) == 2
    assert runs_for(SCENARIOS[:2], tmp_path, seeds=3) == 3
    assert runs_for(SCENARIOS[:2], tmp_path, work_per_run=100) == 6
    for file in (tmp_path / "runs").iterdir():
        file.write_text(file.read_text()[:40])
    assert runs_for(SCENARIOS[:2], tmp_path) == 6


@pytest.mark.parametrize("ended", [4, 7, 12])
def test_a_cancel_is_heard_while_runs_arrive_and_keeps_all_that_have_ended(tmp_path, ended):
    scenarios, cancel = [Scenario(f"x{step}", [PricesScaled(step)]) for step in range(2, 6)], threading.Event()

    def interrupt(result):
        assert (tmp_path / "plans" / result.name / "plan.json").exists()
        cancel.set()

    options = {"executor": Instant(ended), "folder": tmp_path, "cancel": cancel, "callback": interrupt}
    first = apiplan.solve_scenarios(PLANT, scenarios, **options, **BRIEF)
    assert not first.complete
    assert first.results[-1].error == "not finished"
    assert runs_for(scenarios, tmp_path) == 12 - ended


@pytest.mark.parametrize(("failing", "errors"), [({3}, 0), ({3, 4, 7, 8}, 1)])
def test_a_run_that_fails_is_tried_once_more(failing, errors):
    with Counting(failing) as executor:
        comparison = apiplan.solve_scenarios(PLANT, SCENARIOS[:1], executor=executor, **BRIEF)
    assert [r.error for r in comparison.results if r.error] == ["a run failed 2 times: the worker died"] * errors
    assert comparison["dear"].feasible


def test_a_worker_of_another_version_ends_the_study(monkeypatch):
    monkeypatch.setattr(pool, "build", lambda: "0.0.1")
    with pytest.raises(apiplan.ClusterError, match=r"a worker has apiplan .*, but this is 0\.0\.1"):
        apiplan.solve_scenarios(PLANT, [], **BRIEF)


def command_of(process):
    try:
        return " ".join(process.cmdline())
    except psutil.NoSuchProcess:  # it has ended since it was listed
        return ""


def runs():
    commands = {child: command_of(child) for child in psutil.Process().children()}
    return [child for child, command in commands.items() if "cluster.processes" in command]


def test_a_killed_process_is_replaced_and_a_cancel_ends_the_rest():
    cancel = threading.Event()
    with ThreadPoolExecutor(1) as caller:
        study = caller.submit(apiplan.solve_scenarios, PLANT, [], seeds=1, time_per_run=1e6, cancel=cancel)
        try:
            wait_for(runs)
            (first,) = runs()
            first.kill()
            wait_for(lambda: [run for run in runs() if run != first])
        finally:
            cancel.set()
        assert not study.result().complete
    assert not runs()


def test_a_study_with_a_past_keeps_it(comparison):
    plan = comparison["base"].plan
    study = Study(
        [Scenario("down", [UnitDown("reactor-1", 1500, 1900)]), Scenario("sold", [UnitRemoved("reactor-1")])], now=1200
    )
    with pytest.raises(apiplan.InputError, match="need the plan"):
        apiplan.solve_scenarios(PLANT, study)
    with Counting() as executor:
        base, down, sold = apiplan.solve_scenarios(PLANT, study, plan=plan, executor=executor, **BRIEF).results
    past = [[campaign for campaign in each.campaigns if campaign.start < 1200] for each in (plan, base.plan, down.plan)]
    assert past[0] == past[1] == past[2] != []
    assert down.instance.shutdowns[-1] == apiplan.Shutdown(1500, 1900, ["reactor-1"])
    assert "but a frozen campaign runs it" in sold.error


def test_the_command_writes_a_table_a_page_and_plans(tmp_path, capsys):
    names = ["=1+1", "../<script>", "typo"]
    dear, typo, _, same = SCENARIOS
    study = Study([replace(same, name=names[0]), replace(dear, name=names[1]), typo])
    (tmp_path / "s.json").write_text(json.dumps(study.to_dict()))
    out = tmp_path / "out"
    command = ["scenarios", "example:starter", str(tmp_path / "s.json"), "-o", str(out), "--work-per-run", "2000"]
    assert main([*command, "--seeds", "1", "--json"]) == 2
    printed = capsys.readouterr()
    assert [result["name"] for result in json.loads(printed.out)["results"]] == ["base", *names]
    assert 'error: scenario "typo": changes[0]' in printed.err
    rows = list(csv.DictReader((out / "comparison.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [row["scenario"] for row in rows] == ["base", "'=1+1", *names[1:]]
    assert "../<script>" not in (out / "comparison.html").read_text(encoding="utf-8")
    folders = list((out / "plans").iterdir())
    assert [main(["evaluate", str(f / "instance.json"), str(f / "plan.json"), "-q"]) for f in folders] == [0, 0, 0]
