"""One search, from its first plan to its final result."""

import threading
from collections.abc import Iterator

from apiplan._annealing.outlook import Outlook
from apiplan._core.budget import Budget
from apiplan._core.evaluation import plant_of
from apiplan._core.jobs import jobs_of, plan_of
from apiplan._core.schedule import Schedule
from apiplan._core.workload import Workload
from apiplan._milp.exact import check_instance
from apiplan._model import Instance, Plan
from apiplan._model.result import Result, StopReason
from apiplan._search import dissertation, exact
from apiplan._search.annealing import AnnealingSearch
from apiplan._search.incumbent import Incumbent, Judged
from apiplan._search.log import log
from apiplan._search.options import Options
from apiplan._search.proofs import Proofs
from apiplan._search.team import Team
from apiplan._search.worker import Worker


class Run:
    def __init__(self, instance: Instance, given: Plan | None, options: Options) -> None:
        self._changed = threading.Event()
        self._options = options
        self._team = Team(options, self._changed.set)
        self._plant = plant = plant_of(instance)
        if options.method == "exact":
            check_instance(plant, options.max_campaigns)
        first = plan_of(plant, (), Schedule(plant, Budget(), 0).orders()) if given is None else given
        self._incumbent = Incumbent(plant, first, self._changed)
        self._proofs = Proofs(plant, options, self._team, self._incumbent)
        self._given = None if given is None else jobs_of(plant, given)
        self._shown = None if given is None else self._incumbent.best
        self._outlook = Outlook(plant, Workload(plant))

    def improvements(self) -> Iterator[Result]:
        """Starts the search, and yields each feasible plan that is cheaper than the last. A slow reader skips some."""
        log.info("search_started", method=self._options.method, threads=self._options.threads, seed=self._options.seed)
        self._team.start(self._work, beside=[self._proofs.run])
        while True:
            self._changed.clear()
            ended, best, shown = self._team.ended.is_set(), self._incumbent.best, self._shown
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
        self._team.stop(reason)

    def final_result(self) -> Result:
        result = self._result(self._incumbent.best, self._team.reason())
        log.info("search_ended", outcome=result.outcome, stopped_by=result.stopped_by, cost=result.cost)
        return result

    def _result(self, judged: Judged, reason: StopReason | None) -> Result:
        return Result(
            plan=judged.plan,
            evaluation=judged.evaluation,
            outcome=self._proofs.outcome(judged.evaluation),
            stopped_by=reason,
            seconds=self._team.seconds,
            work=sum(budget.work for budget in self._team.budgets),
            lower_bound=self._proofs.bound(judged.evaluation),
            shortfalls=() if judged.evaluation.feasible else self._proofs.shortfalls,
            exact=self._proofs.exact,
        )

    def _work(self, index: int) -> None:
        options, outlook = self._options, self._outlook
        worker = Worker(index, self._plant, outlook.workload, self._team.budgets[index], options.seed, self._incumbent)
        with worker.solver:
            if options.method == "exact":
                exact.search(worker, self._given, options, self._proofs)
            elif not self._plant.recipe_count:  # nothing can be made, so only a given plan's orders can change
                worker.publish()
            elif options.method == "dissertation":
                dissertation.search(worker, self._given)
            else:
                AnnealingSearch(worker, outlook, self._team, options).run(self._given)
