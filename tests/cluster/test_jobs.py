"""A server whose jobs run on a real scheduler with one worker, on loopback."""

import signal
import subprocess

import pytest

import apiplan
from apiplan import Disruption, UnitDown
from apiplan_client import Client
from benchmarks.cluster.loopback import LoopbackCluster
from tests.cluster.test_dask import PLANT, SCENARIOS, busy, kill_a_worker
from tests.replanning.plant import INSTANCE, PLAN
from tests.support.servers import COMMAND, environment_with, wait_for

BRIEF = {"work_limit": 3_000, "threads": 1}


@pytest.fixture(scope="module")
def cluster():
    with LoopbackCluster() as cluster:
        cluster.add_workers(1)
        yield cluster


@pytest.fixture
def start(serve, cluster, tmp_path):
    wait_for(lambda: not busy(cluster))
    return lambda: serve("--cluster", cluster.address, "--state", tmp_path)


def ended(client, job):
    return list(client.watch_job(job.id))[-1]


def with_plan(client, job):
    return next(seen for seen in client.watch_job(job.id) if seen.result)


def test_jobs_give_the_results_that_the_library_gives(start):
    events, study = Disruption(42, [UnitDown("U", 42, 60)]), {"work_per_run": 2_000, "seeds": 1}
    with Client(start().address) as client:
        replan = client.submit("replan", INSTANCE, PLAN, events, **BRIEF)
        scenarios = client.submit("scenarios", PLANT, SCENARIOS[:1], **study)
        bad = client.submit("replan", INSTANCE, PLAN, Disruption(42, [UnitDown("V", 42, 60)]), **BRIEF)
        assert ended(client, replan).result.plan == apiplan.replan(INSTANCE, PLAN, events, **BRIEF).plan
        local = apiplan.solve_scenarios(PLANT, SCENARIOS[:1], **study)
        assert ended(client, scenarios).comparison.to_dict() == local.to_dict()
        assert 'unknown unit "V"' in ended(client, bad).error


def test_a_job_waits_for_a_worker_without_losing_time_and_survives_a_shutdown(start, cluster):
    with Client((server := start()).address) as client:
        endless = with_plan(client, client.submit("solve", PLANT, time_limit=3600, threads=1))
        waiting = client.submit("solve", PLANT, time_limit=0.3, threads=1)
        wait_for(lambda: sum(map(len, cluster.client.processing().values())) == 2)
        server.process.send_signal(signal.SIGTERM)
        server.process.wait()
    wait_for(lambda: not busy(cluster))
    with Client(start().address) as client:
        assert client.cancel_job(endless.id).cost <= endless.cost
        result = ended(client, waiting).result
        assert (result.feasible, result.work > 0) == (True, True)


def test_a_job_survives_its_worker(start, cluster):
    with Client(start().address) as client:
        seen = with_plan(client, client.submit("solve", apiplan.example("ti-1"), work_limit=150_000, threads=1))
        kill_a_worker(cluster)
        cluster.add_workers(1)
        later = list(client.watch_job(seen.id))
    costs = [job.cost for job in (seen, *later)]
    assert (later[-1].state, costs) == ("succeeded", sorted(costs, reverse=True))


def test_a_cluster_without_workers_stops_the_start():
    with LoopbackCluster() as empty:
        command = [*COMMAND, "--port", "0", "--cluster", empty.address]
        done = subprocess.run(command, env=environment_with(), capture_output=True, text=True, timeout=60)
    assert (done.returncode, "has no workers" in done.stderr) == (2, True)
