"""One search on all workers of a cluster.

In the first round each worker plans on its own. In each later one, all polish the best plan so far, and graft parts
of the other workers' plans onto it. This machine judges every plan that comes back.
"""

import math
import time
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from itertools import groupby
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from apiplan._model import Instance, Plan
from apiplan._model.result import StopReason
from apiplan._solve.cluster.dask_pool import Cluster, DaskPool
from apiplan._solve.cluster.error import ClusterError
from apiplan._solve.cluster.task import packed
from apiplan._solve.incumbent import Judged
from apiplan._solve.log import log
from apiplan._solve.options import Options
from apiplan._solve.solving import Solving

#: The share of the limit that the first round takes, and the number of rounds for the rest.
FIRST_SHARE, LATER_ROUNDS = 0.7, 2
#: The shortest and the longest round in seconds. A cancel loses the round that is under way.
SHORTEST, LONGEST = 2.0, 60.0
#: Seconds that are kept back in a round for a task's way there and back: at least, and until one has been timed.
TRAVEL, FIRST_TRAVEL = 0.25, 1.0
#: A task may come back this much after its round, as a share of the round.
GRACE = 0.25
#: The most plans that are passed on beside the best.
DONORS = 8
#: Work on this machine for a first plan, before it connects: for each process, and at least.
WORK_PER_PROCESS, LEAST_WORK = 120, 3_000
_POLL = 0.01


class Found(NamedTuple):
    plan: Plan
    work: int
    seconds: float


def search_round(instance: Instance, plan: Plan | None, donors: Sequence[Plan], **options: Any) -> Found:
    """What a worker does."""
    result = Solving(instance, plan, Options.checked(**options), donors).finish(None)
    return Found(result.plan, result.work, result.seconds)


def first_plan_work(instance: Instance) -> int:
    return max(LEAST_WORK, WORK_PER_PROCESS * len(instance.processes))


class ClusterSolving(Solving):
    """Its one thread leads the rounds. `threads` counts for each task."""

    def __init__(self, instance: Instance, options: Options, cluster: Cluster) -> None:
        super().__init__(instance, None, replace(options, threads=1))
        self._cluster, self._threads = cluster, options.threads
        self._seeds = np.random.default_rng(options.seed)
        self._budget = self._team.budgets[0]
        self._travel = FIRST_TRAVEL
        self._leaders: list[Judged] = []

    def _work(self, index: int) -> None:
        self._offer(self._first_plan(), 0)
        with DaskPool(self._cluster) as pool:
            try:
                for number, (seconds, work) in enumerate(self._rounds()):
                    self._run_round(pool, number, seconds, work)
            except ClusterError as error:
                _warn(f"{error}; the result is the best plan until then")
                self._team.signal(StopReason.INTERRUPTED)
        was_stopped = self._budget.is_stopped() and self._seconds_left() > 0
        if not (self._leaders or was_stopped):
            _warn("no plan came back from the cluster in time; it is busy, or the time limit is too short for it")
        if not self._budget.exhausted:
            has_time = self._seconds_left() > self._travel + SHORTEST and self._options.work_limit is not None
            self._team.signal(StopReason.WORK_LIMIT if has_time else StopReason.TIME_LIMIT)

    def _seconds_left(self) -> float:
        return self._options.time_limit - self._team.seconds

    def _rounds(self) -> Iterator[tuple[float, int | None]]:
        """The seconds and the work of each round. Under a work limit they do not depend on the clock."""
        limit, total, share = self._options.work_limit, self._seconds_left(), FIRST_SHARE
        shares = [FIRST_SHARE, *[(1 - FIRST_SHARE) / LATER_ROUNDS] * LATER_ROUNDS]
        while not self._budget.is_stopped() and (left := self._seconds_left()) > 0:
            if limit is None:
                seconds = min(max(share * total, SHORTEST), LONGEST)
                is_last = left < seconds + SHORTEST
                yield left if is_last else seconds, None
                share = shares[1]
            else:
                yield left, round(limit * shares.pop(0))
                is_last = not shares
            if is_last:
                return

    def _run_round(self, pool: DaskPool, number: int, seconds: float, work: int | None) -> None:
        began = time.monotonic()
        while not pool.slots and not self._budget.is_stopped():
            pool.check()
            time.sleep(_POLL)
        plans, count = [leader.plan for leader in self._leaders], max(1, pool.slots)
        task = packed(partial(search_round, self._plant.instance, plans[0] if plans else None, plans[1:]))
        options = {
            "time_limit": max(seconds - self._travel, seconds / 2),
            "work_limit": None if work is None else work // count,
            "threads": self._threads,
        }
        futures = [pool.submit(task, seed=int(self._seeds.integers(2**63)), **options) for _ in range(count)]
        found = self._collect(pool, dict(enumerate(futures, 1 + number * 2**20)), began, (1 + GRACE) * seconds)
        pool.withdraw()
        ranked = sorted(self._leaders + found, key=lambda judged: judged.rank)
        self._leaders = [next(equal) for _, equal in groupby(ranked, lambda judged: judged.rank[:-1])][: 1 + DONORS]
        log.info("round_ended", round=number + 1, tasks=count, returned=len(found))

    def _first_plan(self) -> Found:
        options = {"work_limit": first_plan_work(self._plant.instance), "threads": 1, "seed": self._options.seed}
        cancel = SimpleNamespace(is_set=self._budget.is_stopped)
        return search_round(self._plant.instance, None, (), cancel=cancel, **options)

    def _collect(self, pool: DaskPool, futures: dict[int, "Future[Any]"], began: float, seconds: float) -> list[Judged]:
        """A task that is late or has failed is left out. The keys break ties between equal plans."""
        found: list[Judged] = []
        errors = []
        while futures and time.monotonic() < began + seconds and not self._budget.is_stopped():
            pool.check()
            for finder in [finder for finder, future in futures.items() if future.done()]:
                future = futures.pop(finder)
                if future.cancelled() or future.exception():
                    errors.append("it was cancelled" if future.cancelled() else repr(future.exception()))
                    continue
                if not found and math.isfinite(seconds):
                    self._travel = max(
                        TRAVEL, min(2 * (time.monotonic() - began - future.result().seconds), seconds / 4)
                    )
                found.append(self._offer(future.result(), finder))
            time.sleep(_POLL)
        if errors and not (found or futures):
            pool.check()
            raise ClusterError(f"every task of a round failed, the first because {errors[0]}")
        return found

    def _offer(self, found: Found, finder: int) -> Judged:
        self._budget.charge(found.work)
        return self._incumbent.offer(found.plan, finder)


def _warn(message: str) -> None:
    warnings.warn(message, RuntimeWarning, stacklevel=1)
