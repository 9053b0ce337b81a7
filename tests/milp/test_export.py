import json
import subprocess
import sys
from pathlib import Path

import pytest

import apiplan
from apiplan import Horizon, InputError, Instance, Process, Product, Purchase
from apiplan._formats.export import export_model
from apiplan._solve.milp.solver import Solver
from tests.milp.tiny_cases import exact, tiny_instance

READER = """
import json, sys
from apiplan._solve.milp.child import _prefer_highsbox
_prefer_highsbox()
import mip
model = mip.Model(solver_name=sys.argv[2])
model.verbose, model.threads, model.max_mip_gap = 0, 1, 0
model.read(sys.argv[1])
print(json.dumps([model.optimize().name, model.objective_value]))
"""


def python(script, *arguments):
    root = Path(apiplan.__file__).parent.parent
    return subprocess.check_output([sys.executable, "-c", script, *arguments], cwd=root, text=True).splitlines()[-1]


def read_back(path):
    """The status and the objective that both HiGHS and CBC find in a file."""
    highs, cbc = (json.loads(python(READER, path, solver)) for solver in ("HIGHS", "CBC"))
    assert cbc == pytest.approx(highs)
    return tuple(highs)


def awkward_names():
    names = ["a b", "a_b", "a-b", "1e5", "β: x <= 3\n", "x" * 900, "x" * 901]
    products = [Product(name, demand={2: 1}, stock_value=0) for name in names]
    products.append(Product("\\ end", purchase=Purchase(2, min_quantity=1)))
    processes = [Process(name, batch_time=9, batch_cost=1, inputs={"\\ end": 1}, outputs={name: 1}) for name in names]
    return Instance(Horizon(2, 10), products=products, processes=processes)


@pytest.mark.parametrize("suffix", [".mps", ".LP"])
def test_two_solvers_find_the_same_optimum_in_the_file(suffix, tmp_path):
    instance, path = tiny_instance(18), tmp_path / f"model{suffix}"
    export_model(instance, path, max_campaigns=2)
    assert list(tmp_path.iterdir()) == [path]
    with Solver() as solver:
        optimum = exact(instance, solver, 2).objective
    assert read_back(path.rename(path.with_suffix(suffix.lower()))) == ("OPTIMAL", pytest.approx(optimum))


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
def test_names_are_readable_and_valid_whatever_the_ids(suffix, tmp_path):
    export_model(awkward_names(), path := tmp_path / f"model{suffix}")
    assert {"start.a_b.1", "start.a_b_2.1", "batches.1e5.1", "order._end.1"} <= set(path.read_text("ascii").split())
    assert read_back(path) == ("OPTIMAL", pytest.approx(21))


@pytest.mark.parametrize(("stock", "expected"), [(0, ("INFEASIBLE", None)), (1, ("OPTIMAL", 7))])
def test_a_model_without_choices_is_still_a_model(stock, expected, tmp_path):
    product = Product("A", initial_stock=stock, demand={1: 1}, stock_value=7)
    export_model(Instance(Horizon(1, 10), products=[product]), path := tmp_path / "model.lp")
    assert read_back(path) == expected


def test_a_failure_leaves_the_old_file(missing_solver, tmp_path):
    (path := tmp_path / "model.mps").write_text("old")
    with pytest.raises(InputError, match="the solver failed"):
        export_model(tiny_instance(18), path, max_campaigns=1)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_importing_the_function_loads_no_solver():
    script = "import sys, apiplan._formats.export; print(sorted({'mip', 'highsbox'} & set(sys.modules)))"
    assert python(script) == "[]"
