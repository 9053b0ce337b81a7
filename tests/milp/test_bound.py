import math
import subprocess
import sys
import threading

import pytest

import apiplan
from apiplan import Backlog, Product, Purchase, SafetyStock, Shutdown, Tier
from apiplan._plant.plant import Plant
from apiplan._solve.milp.bound import search as bound_module
from apiplan._solve.milp.bound.search import find_bound
from apiplan._solve.milp.solver import Solver
from tests.support.bench import maker, paper_plan, paper_plant


def product(name, **fields):
    return Product(name, **{"stock_value": 0} | fields)


def one_lot():
    return paper_plant([product("A", demand={10: 3})], [maker("A", setup_cost=100, batch_cost=10)])


THREE_AT_THE_END = SafetyStock(levels={10: 3}, tiers=[Tier(1, penalty=5)])
#: An instance and its cheapest plan.
PAPER = {
    "set-ups that the largest campaign forces": (
        paper_plant([product("A", demand={10: 5})], [maker("A", setup_cost=100, max_batches=2)]),
        [("A", 0, 2), ("A", 20, 2), ("A", 40, 1)],
    ),
    "one lot held for a later demand": (
        paper_plant([product("A", demand={2: 1, 10: 1}, holding_cost=1)], [maker("A", setup_cost=100)]),
        [("A", 10, 2)],
    ),
    "two lots where holding is dear": (
        paper_plant([product("A", demand={2: 1, 10: 1}, holding_cost=50)], [maker("A", setup_cost=100)]),
        [("A", 10, 1), ("A", 90, 1)],
    ),
    "QC and a shutdown": (
        paper_plant(
            [product("A", demand={10: 1}, holding_cost=10, qc_time=15)], [maker("A")], shutdowns=[Shutdown(60, 80)]
        ),
        [("A", 50, 1)],
    ),
    "holding that falls when a process runs": (
        paper_plant(
            [product("R", initial_stock=2, holding_cost=10), product("A", holding_cost=1)],
            [maker("A", inputs={"R": 1}, setup_cost=5)],
        ),
        [("A", 0, 2)],
    ),
    "backlog until the first batch is done": (
        paper_plant([product("A", demand={1: 1}, backlog=Backlog(5, penalty=7))], [maker("A", setup_time=20)]),
        [("A", 0, 1)],
    ),
    "safety stock that is cheaper to miss": (
        paper_plant(
            [product("A", safety_stock=SafetyStock(levels={1: 1}, tiers=[Tier(1, penalty=3)]))],
            [maker("A", batch_cost=100)],
        ),
        [],
    ),
    "a lot that expires before it is needed": (
        paper_plant([product("A", initial_stock=1, shelf_life=50, demand={10: 1})], [maker("A", batch_cost=7)]),
        [("A", 90, 1)],
    ),
    "a store that is too small for the safety stock": (
        paper_plant(
            [product("R", purchase=Purchase(1), initial_stock=1, max_stock=1, safety_stock=THREE_AT_THE_END)], []
        ),
        [],
    ),
    "a stock value above the cost": (paper_plant([product("A", stock_value=9)], [maker("A")]), [("A", 0, 10)]),
    "zero-wait partners without units": (
        paper_plant(
            [product("Z", zero_wait=True), product("A", demand={10: 2})],
            [maker("Z", units=[], setup_cost=5, max_batches=1), maker("A", units=[], setup_cost=7, inputs={"Z": 1})],
        ),
        [("Z", 0, 1), ("A", 10, 1), ("Z", 20, 1), ("A", 30, 1)],
    ),
}


@pytest.mark.parametrize("case", PAPER)
def test_on_paper_the_bound_is_the_optimum(solver, case):
    instance, campaigns = PAPER[case]
    best = apiplan.evaluate(instance, paper_plan(*campaigns))
    assert best.feasible
    assert best.total_cost - 0.05 <= find_bound(Plant(instance), solver, nodes=100) <= best.total_cost


def test_families_that_fit_alone_may_not_fit_together(solver, monkeypatch):
    monkeypatch.setattr("apiplan._solve.milp.bound.stages._SMALL", 100)
    instance = paper_plant([product(name, demand={10: 6}) for name in "AB"], [maker("A"), maker("B")])
    assert find_bound(Plant(instance), solver, nodes=1) == math.inf


def test_a_delivery_cannot_be_used_before_it_arrives(solver):
    def bound(lead):
        products = [Product("R", purchase=Purchase(1, lead_periods=lead)), product("A", demand={4: 2})]
        return find_bound(Plant(paper_plant(products, [maker("A", inputs={"R": 1})])), solver, nodes=1)

    assert (bound(1), bound(2)) == (pytest.approx(2, abs=1e-3), math.inf)


def test_a_plan_that_fits_only_by_the_tolerance_is_not_ruled_out(solver):
    instance = paper_plant([product("A", demand={10: 10.0000005})], [maker("A", batch_time=10.00000009, batch_cost=1)])
    assert apiplan.evaluate(instance, paper_plan(("A", 0, 10))).feasible
    assert 9.99 < find_bound(Plant(instance), solver, nodes=1) <= 10


def test_numbers_beyond_the_solver_give_a_weak_bound_and_no_wrong_one(solver):
    products = [product("R", initial_stock=1e15), product("A", demand={10: 1}), product("B")]
    processes = [maker("A", inputs={"R": 1e-9}, batch_cost=5), maker("B", inputs={"R": 1e14})]
    assert -1 < find_bound(Plant(paper_plant(products, processes)), solver, nodes=1) <= 5


def test_a_node_limit_repeats(solver):
    plant = Plant(PAPER["one lot held for a later demand"][0])
    first, second = [], []
    find_bound(plant, solver, nodes=2, report=first.append)
    find_bound(plant, solver, nodes=2, report=second.append)
    assert first == second
    assert len(first) > 1


def test_without_a_limit_a_small_instance_ends_by_itself(children):
    assert apiplan.lower_bound(one_lot(), time_limit=math.inf) == pytest.approx(130, abs=0.01)


def test_with_no_time_there_is_a_bound_and_no_process(children):
    assert 0 < apiplan.lower_bound(apiplan.example("ti-2a"), time_limit=0) < 768e6
    assert children == []


@pytest.mark.parametrize("questions", [1, 30, 300])
def test_a_stop_at_any_moment_keeps_the_best_bound(children, questions):
    asked, reported = iter(range(questions)), []
    with Solver(lambda: next(asked, None) is None) as solver:
        bound = find_bound(Plant(apiplan.example("ti-2a")), solver, report=reported.append)
    assert 0 < reported[-1] == bound < 768e6


def test_a_cancel_ends_the_search(children):
    cancel = threading.Event()
    cancel.set()
    assert apiplan.lower_bound(one_lot(), cancel=cancel) == 0


def test_ctrl_c_keeps_the_best_bound(children, monkeypatch):
    def prove_once(*arguments, prove=bound_module.prove):
        if children:
            raise KeyboardInterrupt
        return prove(*arguments)

    monkeypatch.setattr(bound_module, "prove", prove_once)
    assert 0 < apiplan.lower_bound(one_lot()) <= 130


def test_a_crash_costs_one_stage(children):
    reported = []

    def report(bound):
        reported.append(bound)
        if len(reported) == 2:
            children[0].kill()

    with Solver() as solver:
        assert find_bound(Plant(one_lot()), solver, nodes=10, report=report) == pytest.approx(130, abs=0.01)
    assert len(children) == 2


def test_without_a_working_solver_the_bounds_that_need_none_stand(missing_solver):
    with pytest.warns(RuntimeWarning, match="so the bound may be weak .its process cannot be started"):
        assert apiplan.lower_bound(one_lot()) == pytest.approx(130)


@pytest.mark.parametrize("command", ["bound", "inspect"])
def test_a_command_says_that_highs_cannot_be_loaded(monkeypatch, tmp_path, command):
    monkeypatch.setenv("PMIP_HIGHS_LIBRARY", str(tmp_path / "missing.so"))
    line = [sys.executable, "-m", "apiplan", command, "example:starter"]
    said = subprocess.run(line, capture_output=True, text=True, check=True).stderr
    assert "warning: the solver HiGHS has failed" in said
    assert "--time-limit" not in said


@pytest.mark.parametrize("function", [apiplan.lower_bound, apiplan.inspect])
def test_bad_arguments(function):
    with pytest.raises(ValueError, match="time_limit"):
        function(one_lot(), time_limit=-1)
    with pytest.raises(ValueError, match="cancel"):
        function(one_lot(), cancel=True)
    with pytest.raises(TypeError, match="Instance"):
        function("plant.json")
