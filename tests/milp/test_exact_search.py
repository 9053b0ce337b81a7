"""Warm starts, streamed plans, stops and crashes."""

from array import array
from dataclasses import replace

import pytest

import apiplan
from apiplan._solve.milp.solver import Solver, Status
from tests.milp.tiny_cases import exact, tiny_instance
from tests.support.random_cases import planted_plan

#: Its planted plan is far from the optimum.
SEED = 4
INSTANCE, START = tiny_instance(SEED), planted_plan(SEED)


class Meddler(Solver):
    """Passes each solution of the main search through `change`."""

    def __init__(self, change):
        super().__init__()
        self._change = change

    def solve(self, program, *, listener=None, **options):
        if listener is None:
            return super().solve(program, **options)
        return self._change(super().solve(program, listener=lambda found: listener(self._change(found)), **options))


def cost(plan, instance=INSTANCE):
    evaluation = apiplan.evaluate(instance, plan)
    assert evaluation.feasible
    return evaluation.total_cost


def test_ever_cheaper_plans_are_passed_on_and_a_node_limit_repeats(children):
    first, second = [], []
    with Solver() as solver:
        runs = [exact(INSTANCE, solver, start=START, nodes=1, found=found.append) for found in (first, second)]
    costs = [cost(plan) for plan in (START, *first)]
    assert len(costs) > 1
    assert costs == sorted(set(costs), reverse=True)
    assert (runs[0], first) == (runs[1], second)
    assert runs[0].bound <= costs[-1] == pytest.approx(cost(runs[0].plan))


def test_a_stop_keeps_the_plan_in_hand(children):
    found = []
    with Solver(lambda: bool(found)) as solver:
        run = exact(INSTANCE, solver, start=START, found=found.append)
    assert (run.status, run.report.solved, [run.plan]) == (Status.UNKNOWN, False, found)
    assert run.report.message.startswith("the search ended before a proof")


def test_a_stop_before_the_start_proves_nothing(children):
    run = exact(INSTANCE, Solver(lambda: True), start=START)
    assert (run.status, run.plan, run.report.message) == (Status.UNKNOWN, None, "the search ended before a proof")
    assert run.limiting
    assert not children


def test_a_crash_keeps_the_plan_in_hand(children):
    with Meddler(lambda solution: children[0].kill() or solution) as solver:
        run = exact(INSTANCE, solver, start=START)
    assert run.status is Status.CRASHED
    assert cost(run.plan) <= cost(START)
    assert run.report.message.startswith("the solver failed before a proof")


def test_a_solver_that_cannot_start_proves_nothing(missing_solver):
    run = exact(INSTANCE, Solver(), start=START)
    assert (run.status, run.plan, run.report.solved) == (Status.CRASHED, None, False)


def test_a_solution_that_the_evaluator_refuses_is_mended(children):
    def blurred(solution):
        return replace(solution, values=solution.values and array("d", [value * 1.001 for value in solution.values]))

    instance, found = tiny_instance(18), []
    with Meddler(blurred) as solver:
        run = exact(instance, solver, found=found.append)
    assert (run.status, len(children)) == (Status.OPTIMAL, 2)
    assert min(cost(plan, instance) for plan in found) == pytest.approx(run.objective)


def test_a_proof_that_a_known_plan_refutes_is_dropped(children):
    with Meddler(lambda solution: replace(solution, status=Status.INFEASIBLE, bound=float("inf"))) as solver:
        run = exact(INSTANCE, solver, start=START, nodes=1)
    assert (run.status, run.bound) == (Status.UNKNOWN, -float("inf"))
