"""The public function that solves a study."""

import math
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from os import PathLike

from apiplan._model import InputError, Instance, Plan, check_plan
from apiplan._model.comparison import Comparison, ScenarioResult
from apiplan._model.faults import check_type
from apiplan._model.study import Scenario, Study
from apiplan._solve.cluster.dask_pool import Cluster, DaskPool, checked_cluster
from apiplan._solve.cluster.pool import Pool
from apiplan._solve.cluster.processes import Processes
from apiplan._solve.options import Options, checked_seconds, checked_whole, usable_cores
from apiplan._studies.replanning.api import checked_plan
from apiplan._studies.scenarios.running import Runs, StudyRun
from apiplan._studies.scenarios.store import Store

DEFAULT_SECONDS, DEFAULT_SEEDS, MAX_SEEDS = 10.0, 3, 100


def solve_scenarios(
    instance: Instance,
    study: Study | Iterable[Scenario],
    *,
    plan: Plan | None = None,
    folder: str | PathLike[str] | None = None,
    seeds: int = DEFAULT_SEEDS,
    seed: int = 0,
    time_per_run: float | None = None,
    work_per_run: int | None = None,
    threads: int = 1,
    executor: Executor | None = None,
    cluster: "Cluster | None" = None,
    cancel: threading.Event | None = None,
    callback: Callable[[ScenarioResult], object] | None = None,
) -> Comparison:
    """Plan the plant as it is and under each scenario, and compare the results. A bad scenario gets an `error`.

    Args:
        plan: The plan that all runs start from. By default one is made for each seed. A study with a `now` needs it.
        folder: Each run is saved here as it ends. A run that is there already, with the same input, is not repeated.
        seeds: Runs for each scenario, with the seeds from `seed` on. Their spread tells noise from effect.
        time_per_run: Seconds. With neither limit it is 10.
        work_per_run: Changes to try. Under this limit, results repeat on any executor.
        threads: For each run.
        executor: Where the runs take place. By default each is a process, and all cores of this machine are used.
        cluster: In place of an executor, the address of a Dask scheduler or a `distributed.Client`.
        cancel: Set this event to stop all runs and get what has been finished. Ctrl-C does the same.
        callback: Called in the calling thread with each scenario that has ended, not yet compared with the base.
    """
    runs = checked_runs(instance, study, plan, seeds, seed, time_per_run, work_per_run, threads, cancel)
    if checked_cluster(cluster) is not None and executor is not None:
        raise ValueError("give an executor or a cluster, not both")
    store = Store(folder)
    with pool_for(executor, cluster, usable_cores() // runs.options.threads) as pool:
        return StudyRun(pool, store, runs, callback).solve()


def checked_runs(
    instance: Instance,
    study: Study | Iterable[Scenario],
    plan: Plan | None = None,
    seeds: int = DEFAULT_SEEDS,
    seed: int = 0,
    time_per_run: float | None = None,
    work_per_run: int | None = None,
    threads: int = 1,
    cancel: threading.Event | None = None,
) -> Runs:
    check_type(instance, Instance)
    study = study if isinstance(study, Study) else Study(study, instance=instance)
    if plan is not None:
        check_plan(instance, checked_plan(plan))
    elif study.now or study.frozen_until:
        raise InputError("now and frozen_until need the plan that is being followed")
    seconds = DEFAULT_SECONDS if work_per_run is None else math.inf
    work = None if work_per_run is None else checked_whole("work_per_run", work_per_run, 0, 2**63 - 1)
    seconds = seconds if time_per_run is None else checked_seconds(time_per_run, "time_per_run")
    options = Options.checked(seconds, work, seed, threads, cancel)
    return Runs(instance, study, plan, checked_whole("seeds", seeds, 1, MAX_SEEDS), options)


@contextmanager
def pool_for(executor: Executor | None, cluster: "Cluster | None", at_once: int) -> Iterator[Pool]:
    """With neither of the first two, so many processes run at once."""
    if cluster is not None or executor is not None:
        with Pool(executor) if executor is not None else DaskPool(cluster) as pool:
            yield pool
    else:
        with Processes(max(1, at_once)) as processes, Pool(processes) as pool:
            yield pool
