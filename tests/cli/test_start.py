"""Something happens while the command still loads the package: here, when that first asks for numpy."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

HOOK = """
import os, signal, sys, time

class Hook:
    def find_spec(self, name, *_):
        if name == "numpy":
            sys.meta_path.remove(self)
            {}

sys.meta_path.insert(0, Hook())
"""
INTERRUPT = "os.kill(os.getpid(), signal.SIGINT); time.sleep(60)"


def run(folder, action, *command):
    (folder / "sitecustomize.py").write_text(HOOK.format(action))
    return subprocess.run(command, env=os.environ | {"PYTHONPATH": str(folder)}, capture_output=True, text=True)


@pytest.mark.parametrize("name", ["apiplan", "apiplan-server"])
def test_ctrl_c_ends_a_command_without_a_traceback(tmp_path, name):
    for command in ([Path(sys.executable).with_name(name)], [sys.executable, "-m", name.replace("-", "_")]):
        done = run(tmp_path, INTERRUPT, *command, "--version")
        assert (done.returncode, done.stderr) == (130, "")


def test_another_program_keeps_its_ctrl_c(tmp_path):
    assert "KeyboardInterrupt" in run(tmp_path, INTERRUPT, sys.executable, "-c", "import apiplan").stderr


def test_a_wait_counts_against_the_time_limit(tmp_path):
    command = [sys.executable, "-m", "apiplan", "solve", "example:starter", "--time-limit", "1", "--json"]
    assert json.loads(run(tmp_path, "time.sleep(1.5)", *command).stdout)["seconds"] > 1.5
