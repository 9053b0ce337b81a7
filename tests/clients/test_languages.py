"""Builds each client, and runs its own tests and its example against a real server."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import apiplan
from tests.support.servers import TOKEN

CLIENTS = Path(__file__).parents[2] / "clients"
INSTANCE = apiplan.example("starter")


@pytest.fixture
def run(serve, certificates, tmp_path):
    """Runs a command in a client's folder, with the variables that lead its tests to a server."""
    guarded = serve(
        *certificates.flags, "--max-solves", 1, "--max-evaluations", 1, environment={"APIPLAN_TOKEN": TOKEN}
    )
    INSTANCE.write(tmp_path / "plant.json")
    variables = {"ADDRESS": guarded.address, "CA": certificates.ca, "TOKEN": TOKEN, "INSTANCE": tmp_path / "plant.json"}
    environment = os.environ | {f"TEST_{name}": str(value) for name, value in variables.items()}

    def run(folder, *command):
        done = subprocess.run(
            command, cwd=CLIENTS / folder, env=environment, capture_output=True, text=True, timeout=900
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run


@pytest.fixture
def example_plans(run, server, tmp_path):
    def example_plans(*command):
        run(*command, server.address, tmp_path / "plant.json", tmp_path / "plan.json")
        return apiplan.evaluate(INSTANCE, apiplan.Plan.read(tmp_path / "plan.json")).feasible

    return example_plans


@pytest.fixture
def all_clients(request):
    if not request.config.getoption("--all-clients"):
        pytest.skip(f"{request.node.name} needs that language's tools and their downloads: scripts/test --all-clients")


def test_python(example_plans, server, capsys):
    assert example_plans("python", sys.executable, "example.py")
    text = (CLIENTS / "python" / "README.md").read_text(encoding="utf-8").replace("127.0.0.1:50051", server.address)
    exec("\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)), {})
    assert "True" in capsys.readouterr().out


def test_java(all_clients, run, example_plans):
    report = run("java", "mvn", "--batch-mode", "--no-transfer-progress", "package")
    assert re.search(r"Tests run: [1-9]\d*, Failures: 0, Errors: 0, Skipped: 0", report)
    assert example_plans("java", "java", "-cp", os.pathsep.join(["target/*", "target/lib/*"]), "Example.java")


def test_typescript(all_clients, run, example_plans, tmp_path):
    run("typescript", "npm", "ci")
    assert "dist/src/index.d.ts" in run("typescript", "npm", "pack", "--json", "--pack-destination", tmp_path)
    assert re.search(r"pass [1-9]", run("typescript", "npm", "test"))
    assert example_plans("typescript", "node", "dist/example.js")
