"""One search: its threads, the limits that end it, and the results that it streams."""

import threading
import time
from collections.abc import Iterator

from apiplan._core.budget import Budget
from apiplan._core.evaluation import plant_of
from apiplan._core.jobs import jobs_of, plan_of
from apiplan._core.schedule import Schedule
from apiplan._core.workload import Workload
from apiplan._model import Instance, Plan
from apiplan._model.result import Outcome, Result, StopReason
from apiplan._search import dissertation
from apiplan._search.incumbent import Incumbent, Judged
from apiplan._search.log import log
from apiplan._search.options import Options
from apiplan._search.worker import Worker

#: Seconds between two looks at the clock and at `cancel`.
_POLL = 0.01


class Run:
    """A watcher thread enforces the limits, so they hold however long the caller takes over a result."""

    def __init__(self, instance: Instance, given: Plan | None, options: Options) -> None:
        self._began = time.monotonic()
        self._options = options
        self._plant = plant = plant_of(instance)
        self._changed, self._ended = threading.Event(), threading.Event()
        first = plan_of(plant, (), Schedule(plant, Budget(), 0).orders()) if given is None else given
        self._incumbent = Incumbent(plant, first, self._changed)
        self._given = None if given is None else jobs_of(plant, given)
        self._shown = None if given is None else self._incumbent.best
        self._workload = Workload(plant)
        self._budgets = [Budget(options.work_share(thread)) for thread in range(options.threads)]
        self._reasons: list[StopReason] = []
        self._errors: list[BaseException] = []
        self._watcher = threading.Thread(target=self._watch, name="apiplan-watcher", daemon=True)

    def improvements(self) -> Iterator[Result]:
        """Starts the search, and yields each feasible plan that is cheaper than the last. A slow reader skips some."""
        log.info("search_started", threads=self._options.threads, seed=self._options.seed)
        self._watcher.start()
        while True:
            self._changed.clear()
            ended, best, shown = self._ended.is_set(), self._incumbent.best, self._shown
            if best.evaluation.feasible and (shown is None or best.rank[:2] < shown.rank[:2]):
                self._shown = best
                result = self._result(best, None)
                log.info("better_plan", cost=result.cost, seconds=result.seconds)
                yield result
            elif ended:
                return
            else:
                self._changed.wait(0.1)  # without a timeout, Windows would not deliver Ctrl-C

    def stop(self, reason: StopReason) -> None:
        """Ends the search and waits for its threads. The first reason counts."""
        if not self._ended.is_set():
            self._signal(reason)
        if self._watcher.ident is not None:
            self._ended.wait()

    def final_result(self) -> Result:
        if self._errors:
            raise self._errors[0]
        spent = all(budget.work >= budget.limit for budget in self._budgets)
        reason = self._reasons[0] if self._reasons else StopReason.WORK_LIMIT if spent else StopReason.FINISHED
        result = self._result(self._incumbent.best, reason)
        log.info("search_ended", outcome=result.outcome, stopped_by=reason, cost=result.cost, work=result.work)
        return result

    def _result(self, judged: Judged, reason: StopReason | None) -> Result:
        return Result(
            plan=judged.plan,
            evaluation=judged.evaluation,
            outcome=Outcome.FEASIBLE if judged.evaluation.feasible else Outcome.UNKNOWN,
            stopped_by=reason,
            seconds=time.monotonic() - self._began,
            work=sum(budget.work for budget in self._budgets),
        )

    def _signal(self, reason: StopReason) -> None:
        self._reasons.append(reason)
        for budget in self._budgets:
            budget.stop()

    def _check_limits(self) -> None:
        if self._reasons:
            return
        if self._options.cancel is not None and self._options.cancel.is_set():
            self._signal(StopReason.CANCELLED)
        elif time.monotonic() - self._began >= self._options.time_limit:
            self._signal(StopReason.TIME_LIMIT)

    def _watch(self) -> None:
        threads = []
        try:
            for index in range(self._options.threads):
                self._check_limits()
                thread = threading.Thread(target=self._work, args=(index,), name=f"apiplan-{index}", daemon=True)
                thread.start()
                threads.append(thread)
        except RuntimeError as error:  # the system has no more threads to give
            self._fail(error)
        for thread in threads:
            while thread.is_alive():
                thread.join(_POLL)
                self._check_limits()
        self._ended.set()
        self._changed.set()

    def _work(self, index: int) -> None:
        try:
            budget = self._budgets[index]
            if not budget.exhausted and self._plant.recipe_count + (self._given is not None):
                worker = Worker(index, self._plant, self._workload, budget, self._options.seed, self._incumbent)
                dissertation.search(worker, self._given)
        except BaseException as error:
            self._fail(error)

    def _fail(self, error: BaseException) -> None:
        self._errors.append(error)
        self._signal(StopReason.CANCELLED)
