"""A real scheduler and two workers, on loopback."""

import json
import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import apiplan
from apiplan import ClusterError, LostDemand, PricesScaled, Scenario, Shipment, StopReason
from apiplan._cli.main import main
from apiplan._solve import rounds
from apiplan._solve.cluster import dask_pool
from benchmarks.cluster.loopback import LoopbackCluster
from tests.replanning.plant import OVERLOADED
from tests.support.servers import wait_for
from tests.support.twin import judge

PLANT = apiplan.example("starter")
SCENARIOS = [Scenario(f"x{step}", [PricesScaled(step)]) for step in range(2, 5)]


@pytest.fixture(scope="module")
def shared():
    with LoopbackCluster() as cluster:
        yield cluster


@pytest.fixture
def cluster(shared):
    shared.add_workers(2 - sum(worker.poll() is None for worker in shared.workers))
    wait_for(lambda: not busy(shared))
    return shared


def busy(cluster):
    """The workers that are running a task, whether or not anybody still wants it."""
    return sum(cluster.client.run(lambda dask_worker: dask_worker.state.executing_count).values())


def kill_a_worker(cluster):
    worker = next(worker for worker in cluster.workers if worker.poll() is None)
    worker.kill()
    worker.wait()


def test_scenarios_survive_a_worker_and_equal_the_local_ones(cluster):
    options = {"work_per_run": 60_000, "seeds": 2}
    with ThreadPoolExecutor(1) as caller:
        study = caller.submit(apiplan.solve_scenarios, PLANT, SCENARIOS, cluster=cluster.address, **options)
        wait_for(lambda: busy(cluster) == 2)
        kill_a_worker(cluster)
        assert not study.done()
    assert study.result().to_dict() == apiplan.solve_scenarios(PLANT, SCENARIOS, **options).to_dict()


def test_a_solve_survives_a_worker(cluster):
    instance, costs = apiplan.example("ti-2a"), []
    with ThreadPoolExecutor(1) as caller:
        options = {"work_limit": 300_000, "cluster": cluster.address, "callback": lambda r: costs.append(r.cost)}
        search = caller.submit(apiplan.solve, instance, **options)
        wait_for(lambda: busy(cluster) == 2)
        kill_a_worker(cluster)
    result = search.result()
    assert (result.feasible, result.stopped_by) == (True, StopReason.WORK_LIMIT)
    assert result.work >= 300_000
    assert len(costs) > 2
    assert costs == sorted(costs, reverse=True)
    assert judge(instance, result.plan).total == pytest.approx(costs[-1])


def test_units_shipments_and_lost_demand_come_back_from_the_workers(cluster, monkeypatch):
    monkeypatch.setattr(rounds, "first_plan_work", lambda _: 0)
    instance, result = OVERLOADED, apiplan.solve(OVERLOADED, work_limit=6_000, cluster=cluster.address)
    assert result.feasible
    assert result.evaluation.costs.total == pytest.approx(judge(instance, result.plan).total)
    assert result.cost == apiplan.solve(instance, work_limit=3_000, threads=1).cost
    assert {unit for campaign in result.plan.campaigns for unit in campaign.chosen_units} == {"U", "V"}
    assert (result.plan.shipments, result.plan.lost_demand) == ((Shipment("SO", 20),), (LostDemand("A", 1, 3),))


def test_a_seed_repeats_on_the_same_workers(cluster):
    plans = [apiplan.solve(PLANT, work_limit=20_000, cluster=each).plan for each in (cluster.address, cluster.client)]
    assert plans[0] == plans[1]
    assert cluster.client.status == "running"


def test_a_cluster_that_is_busy_leaves_a_plan_and_a_warning(cluster):
    cancel = threading.Event()
    with ThreadPoolExecutor(1) as caller:
        caller.submit(apiplan.solve, PLANT, cluster=cluster.client, work_limit=10**15, cancel=cancel)
        try:
            wait_for(lambda: busy(cluster) == 2)
            with pytest.warns(RuntimeWarning, match="no plan came back from the cluster in time"):
                result = apiplan.solve(PLANT, cluster=cluster.client, time_limit=1.5)
        finally:
            cancel.set()
    assert result.feasible


def test_a_round_that_is_both_the_first_and_the_last_allows_for_a_slow_way(cluster, monkeypatch):
    limits, submit = [], dask_pool.DaskPool.submit

    def recorded(pool, task, **options):
        limits.append(options["time_limit"])
        return submit(pool, task, **options)

    monkeypatch.setattr(dask_pool.DaskPool, "submit", recorded)
    apiplan.solve(PLANT, cluster=cluster.client, time_limit=3.5)
    assert max(limits) <= 2.5


def test_the_command_ends_at_its_time_limit(cluster, capsys):
    assert main(["solve", "example:starter", "--cluster", cluster.address, "--time-limit", "3", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["stopped_by"] == "time_limit"


@pytest.mark.parametrize("kind", ["solve", "scenarios"])
def test_a_cancel_stops_the_workers(cluster, kind):
    cancel = threading.Event()
    options = {"cluster": cluster.client, "cancel": cancel}
    with ThreadPoolExecutor(1) as caller:
        if kind == "solve":
            call = caller.submit(apiplan.solve, PLANT, work_limit=10**15, **options)
        else:
            call = caller.submit(apiplan.solve_scenarios, PLANT, SCENARIOS, work_per_run=10**15, **options)
        wait_for(lambda: busy(cluster) == 2)
        cancel.set()
    assert call.result().stopped_by is StopReason.CANCELLED if kind == "solve" else not call.result().complete
    wait_for(lambda: not busy(cluster))


def test_the_death_of_the_caller_stops_the_workers(cluster):
    command = ["solve", "example:starter", "--cluster", cluster.address, "--work-limit", str(10**15), "-q"]
    with subprocess.Popen([sys.executable, "-m", "apiplan", *command]) as caller:
        try:
            wait_for(lambda: busy(cluster) == 2)
        finally:
            caller.kill()
    wait_for(lambda: not busy(cluster))


def test_a_worker_that_hangs_is_an_error(cluster, monkeypatch):
    monkeypatch.setattr(dask_pool, "FIRST_WORKER", 0.5)
    monkeypatch.setattr(dask_pool, "ANSWERING", 0.5)
    worker = next(worker for worker in cluster.workers if worker.poll() is None)
    worker.send_signal(signal.SIGSTOP)
    try:
        with pytest.raises(ClusterError, match="does not answer"):
            apiplan.solve(PLANT, cluster=cluster.address)
    finally:
        worker.send_signal(signal.SIGCONT)


def test_a_cluster_that_cannot_be_reached(monkeypatch, capsys):
    monkeypatch.setattr(dask_pool, "CONNECTING", 0.5)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        assert main(["solve", "example:starter", "--cluster", f"tcp://127.0.0.1:{closed.getsockname()[1]}"]) == 2
    assert "cannot be reached" in capsys.readouterr().err


def test_no_workers_other_workers_and_a_lost_scheduler(monkeypatch, tmp_path):
    monkeypatch.setattr(dask_pool, "FIRST_WORKER", 0.3)
    (tmp_path / "apiplan").mkdir()
    (tmp_path / "apiplan" / "__init__.py").write_text("")
    (tmp_path / "apiplan" / "_version.py").write_text(f"BUILD = '{apiplan.__version__}+other'")
    with LoopbackCluster() as cluster:
        with pytest.raises(ClusterError, match="has no workers"):
            apiplan.solve(PLANT, cluster=cluster.address)
        cluster.add_workers(1, tmp_path)
        with pytest.raises(ClusterError, match=r"but the worker tcp://127.0.0.1:\d+ has [\d.+]+other"):
            apiplan.solve_scenarios(PLANT, SCENARIOS, cluster=cluster.address)
        kill_a_worker(cluster)
        wait_for(lambda: not cluster.client.nthreads())
        cluster.add_workers(1)
        threading.Thread(target=lambda: (wait_for(lambda: busy(cluster)), cluster.scheduler.kill())).start()
        with pytest.warns(RuntimeWarning, match="the result is the best plan until then"):
            result = apiplan.solve(PLANT, cluster=cluster.address, work_limit=10**15)
    assert (result.feasible, result.stopped_by) == (True, StopReason.INTERRUPTED)
