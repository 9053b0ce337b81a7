import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

import apiplan
from apiplan import Campaign, Horizon, Instance, Plan, Process, Product
from apiplan._cli.main import main


@dataclass
class Ran:
    status: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    """The working folder, with a tiny plant, one that cannot meet its demand, and plans for them."""
    monkeypatch.chdir(tmp_path)
    process = Process("make", units=["U"], batch_time=2, setup_cost=1000, batch_cost=10, outputs={"A": 5})
    for name, quantity in [("plant.json", 10), ("hopeless.json", 1000)]:
        product = Product("A", demand={4: quantity}, stock_value=0)
        Instance(Horizon(4, 10), units=["U"], products=[product], processes=[process]).write(name)
    Plan([Campaign("make", 0, 2)]).write("best.json")
    Plan([Campaign("make", 0, 1), Campaign("make", 20, 1)]).write("dear.json")
    Plan([Campaign("make", -1, 2)]).write("early.json")
    return tmp_path


@pytest.fixture
def run(capsys):
    """Runs a command line in this process."""

    def run(line, *more):
        try:
            status = main([*line.split(), *more])
        except SystemExit as stop:
            status = stop.code
        return Ran(status, *capsys.readouterr())

    return run


@pytest.fixture
def start():
    """Starts a command line as a process of its own, which does not outlive the test."""
    started = []

    def start(line, environment=(), **streams):
        variables = {**os.environ, "PYTHONPATH": str(Path(apiplan.__file__).parent.parent), **dict(environment)}
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
        started.append(subprocess.Popen([sys.executable, "-m", "apiplan", *line.split()], env=variables, **streams))
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()
