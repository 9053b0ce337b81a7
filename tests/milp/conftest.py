import pytest

from apiplan._solve.milp import solver as solver_module


@pytest.fixture(scope="module")
def solver():
    with solver_module.Solver() as solver:
        yield solver


@pytest.fixture
def children(monkeypatch):
    """The processes that the test starts. None may be left at its end."""
    started, spawn = [], solver_module._spawn
    monkeypatch.setattr(solver_module, "_spawn", lambda: started.append(spawn()) or started[-1])
    yield started
    assert all(child.poll() is not None for child in started)


@pytest.fixture
def missing_solver(monkeypatch, tmp_path):
    monkeypatch.setattr(solver_module, "_COMMAND", (str(tmp_path / "missing"),))
