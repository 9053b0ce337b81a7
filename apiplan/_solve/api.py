"""The public functions that plan from nothing."""

import threading
from collections.abc import Callable, Generator, Mapping
from dataclasses import replace
from typing import TypedDict, Unpack

from apiplan._model import Instance
from apiplan._model.result import Result
from apiplan._solve.cluster.dask_pool import Cluster, checked_cluster
from apiplan._solve.no_demand import warn_of_no_demand
from apiplan._solve.options import DEFAULT_METHOD, Options
from apiplan._solve.rounds import ClusterSolving
from apiplan._solve.solving import Solving

Callback = Callable[[Result], object]


class Keywords(TypedDict, total=False):
    """The options of `solve`."""

    time_limit: float | None
    work_limit: int | None
    seed: int
    threads: int | None
    cancel: threading.Event | None
    method: str
    bound: bool
    max_campaigns: int | Mapping[str, int] | None


def solve(
    instance: Instance,
    *,
    time_limit: float | None = None,
    work_limit: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    cancel: threading.Event | None = None,
    method: str = DEFAULT_METHOD,
    bound: bool = False,
    max_campaigns: int | Mapping[str, int] | None = None,
    cluster: "Cluster | None" = None,
    callback: Callback | None = None,
) -> Result:
    """Plan a plant, and return the cheapest feasible plan found or, if there is none, the nearest.

    Args:
        time_limit: Seconds. With neither limit it is 60.
        work_limit: Changes to try. Under this limit, the same seed and thread count give the same plan.
        seed: For the random choices.
        threads: The default is the cores that the process may use.
        cancel: Set this event, from anywhere, to end the search with the best plan so far. Ctrl-C does the same.
        method: "anneal"; "dissertation", the slower pipeline of Weber (2009); or "exact", for small instances.
        bound: Also compute `Result.lower_bound`, in one more process.
        max_campaigns: For the exact method: the most campaigns of each process, or of those named by id.
        cluster: The address of a Dask scheduler, or a `distributed.Client`. Each thread of its workers then runs a
            search, which has `threads` threads, by default 1.
        callback: Called in the calling thread with each better feasible plan.
    """
    options = Options.checked(time_limit, work_limit, seed, threads, cancel, method, bound, max_campaigns)
    return _solving(instance, cluster, options, threads).finish(callback)


def solve_iter(
    instance: Instance, *, cluster: "Cluster | None" = None, **options: Unpack[Keywords]
) -> Generator[Result, None, None]:
    """Like `solve`, but yield each better feasible plan, and last the final result. Closing it ends the search."""
    return _solving(instance, cluster, Options.checked(**options), options.get("threads")).stream()


def _solving(instance: Instance, cluster: "Cluster | None", options: Options, threads: int | None) -> Solving:
    warn_of_no_demand(instance)
    if (cluster := checked_cluster(cluster)) is None:
        return Solving(instance, None, options)
    if options.method != DEFAULT_METHOD:
        raise ValueError(f'cluster needs the method "{DEFAULT_METHOD}"')
    return ClusterSolving(instance, options if threads else replace(options, threads=1), cluster)
