"""The peer runs only where APIPLAN_CPSAT names the interpreter of its environment."""

import os
from pathlib import Path

import pytest

from benchmarks import peer
from benchmarks.measurement import Job, MeasurementError

PYTHON = os.environ.get("APIPLAN_CPSAT", "")
pytestmark = pytest.mark.skipif(not PYTHON, reason="APIPLAN_CPSAT is not set")
OPTIONS = {"time_limit": 4, "threads": 1, "seed": 0}


@pytest.mark.parametrize("name", ["cmo-small", "ti-hs-1111"])
def test_the_peer_finds_a_feasible_plan_and_knows_its_cost(tmp_path, name):
    figures, _ = peer.measure(Job(name, OPTIONS), tmp_path, Path(PYTHON))
    assert figures.feasible
    assert figures.trace[-1][1] == pytest.approx(figures.cost)


def test_the_peer_names_what_it_does_not_model(tmp_path):
    with pytest.raises(MeasurementError, match=r"products\.zero_wait"):
        peer.measure(Job("contract-2", OPTIONS), tmp_path, Path(PYTHON))
