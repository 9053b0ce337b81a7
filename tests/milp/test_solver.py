import math
import random
import subprocess
import sys

import pytest

from apiplan._solve.milp.program import Program, StoppedError, total
from apiplan._solve.milp.solver import Solver, Status


def small():
    program = Program()
    x, y = program.variable(0, 10, integer=True, name="x"), program.variable(0, 10)
    program.require(2 * x + y >= 4.5)
    program.charge(3 * x + 2 * y + 100)
    return program, x, y


def hard():
    """A market-split problem, which takes branch and bound far longer than any test runs."""
    rng, program = random.Random(1), Program()
    chosen = [program.binary() for _ in range(60)]
    for _ in range(7):
        weights, over, under = [rng.randrange(100) for _ in chosen], program.variable(), program.variable()
        program.require(
            (total(w * x for w, x in zip(weights, chosen, strict=True)) + under - over).equals(sum(weights) // 2)
        )
        program.charge(over + under)
    return program


def test_one_process_solves_a_series_of_programs(children):
    program, x, y = small()
    with Solver() as solver:
        whole, relaxed = solver.solve(program), solver.solve(program, relaxed=True)
        fixed = solver.solve(program, fixed=[(x, 0)])
        program.require(x + y <= 1)
        impossible = solver.solve(program)
    assert (whole.status, whole[x], whole[y], whole.objective, whole.bound) == (Status.OPTIMAL, 2, 0.5, 107, 107)
    assert (relaxed.objective, relaxed.bound, fixed.objective) == (106.75, 106.75, 109)
    assert (impossible.status, impossible.values, impossible.bound) == (Status.INFEASIBLE, None, math.inf)
    assert len(children) == 1


def test_a_node_limit_repeats(children):
    with Solver() as solver:
        first, second = (solver.solve(hard(), nodes=20) for _ in range(2))
    assert first == second
    assert first.status is Status.UNKNOWN
    assert first.bound < first.objective < math.inf


def test_a_stop_keeps_what_was_found(children):
    heard = []
    with Solver(lambda: any(solution.values for solution in heard)) as solver:
        solution = solver.solve(hard(), listener=heard.append)
        assert children[0].poll() is not None
    assert (solution.status, solution.values) == (Status.UNKNOWN, heard[-1].values)


def test_after_a_crash_the_next_program_gets_a_new_process(children):
    with Solver() as solver:
        crashed = solver.solve(hard(), listener=lambda _: children[0].kill())
        assert (crashed.status, solver.solve(small()[0]).status) == (Status.CRASHED, Status.OPTIMAL)


def test_a_solver_that_cannot_start_counts_as_a_crash(missing_solver):
    assert Solver().solve(small()[0]).status is Status.CRASHED


def test_options_reach_highs_and_an_error_there_is_named():
    with Solver() as solver:
        assert solver.solve(hard(), options={"mip_max_improving_sols": 1, "mip_detect_symmetry": False}).values
        assert solver.failure == ""
        assert solver.solve(small()[0], options={"no_such_option": 1}).status is Status.CRASHED
        assert "refuses the option no_such_option" in solver.failure


def test_the_child_dies_with_its_parent():
    script = """
import os, sys
from apiplan._solve.milp import solver
from tests.milp.test_solver import hard
solver.subprocess.DEVNULL = None  # the child inherits stderr, and holds it open for as long as it lives
solver.Solver().solve(hard(), listener=lambda _: os._exit(7))
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120).returncode == 7


@pytest.mark.parametrize(("suffix", "word"), [(".mps", "COLUMNS"), (".lp", "generals")])
def test_export(children, tmp_path, suffix, word):
    with Solver() as solver:
        assert solver.export(small()[0], path := tmp_path / f"model{suffix}")
    assert word in path.read_text()
    assert "100" in path.read_text()


def test_building_stops_when_asked():
    with pytest.raises(StoppedError):
        Program(lambda: True).variable()
