"""One search, from its first plan to its final result."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterator
from typing import Generic, TypeVar

from apiplan._model.explanation import Explanation
from apiplan._model.moment import Moment
from apiplan._model.result import Outcome, Result, StopReason
from apiplan._solve.explanation.explanation import explained, proves_infeasible
from apiplan._solve.incumbent import Incumbent, Judged
from apiplan._solve.log import log
from apiplan._solve.options import Options
from apiplan._solve.proofs import Proofs
from apiplan._solve.team import Team

AnyResult = TypeVar("AnyResult", bound=Result)


class Run(ABC, Generic[AnyResult]):
    """Its time counts from its making."""

    _incumbent: Incumbent
    _proofs: Proofs

    def __init__(self, options: Options) -> None:
        self._changed = threading.Event()
        self._options = options
        self._team = Team(options, self._changed.set)
        self._moment = Moment()
        #: Only a better plan than this one is news.
        self._shown: Judged | None = None

    def finish(self, callback: Callable[[AnyResult], object] | None) -> AnyResult:
        try:
            for judged in self._improvements():
                if callback is not None:  # making a result holds the GIL, which stalls the threads
                    callback(self._result(judged, None))
        except KeyboardInterrupt:
            self._team.stop(StopReason.INTERRUPTED)
        finally:
            self._team.stop(StopReason.CANCELLED)
        return self._final_result()

    def stream(self) -> Generator[AnyResult, None, None]:
        try:
            for judged in self._improvements():
                yield self._result(judged, None)
        except KeyboardInterrupt:
            self._team.stop(StopReason.INTERRUPTED)
        finally:
            self._team.stop(StopReason.CANCELLED)
        yield self._final_result()

    @abstractmethod
    def _work(self, index: int) -> None:
        """The body of a thread."""

    @abstractmethod
    def _result(self, judged: Judged, reason: StopReason | None) -> AnyResult: ...

    def _improvements(self) -> Iterator[Judged]:
        """Starts the search, and yields each feasible plan that is better than the last. A slow reader skips some."""
        log.info("search_started", method=self._options.method, threads=self._options.threads, seed=self._options.seed)
        self._team.start(self._work, beside=[self._proofs.run])
        while True:
            self._changed.clear()
            ended, best, shown = self._team.ended.is_set(), self._incumbent.best, self._shown
            if best.evaluation.feasible and (shown is None or best.rank[:-1] < shown.rank[:-1]):
                self._shown = best
                log.info("better_plan", cost=best.evaluation.total_cost, seconds=self._team.seconds)
                yield best
            elif ended:
                return
            else:
                self._changed.wait(0.1)  # without a timeout, Windows would not deliver Ctrl-C

    def _final_result(self) -> AnyResult:
        result = self._result(self._incumbent.best, self._team.reason())
        log.info("search_ended", outcome=result.outcome, stopped_by=result.stopped_by, cost=result.cost)
        return result

    def _plain_result(self, judged: Judged, reason: StopReason | None) -> Result:
        plan, evaluation = judged.plan, judged.evaluation
        shortfalls, outcome = () if evaluation.feasible else self._proofs.shortfalls, self._proofs.outcome(evaluation)
        plant = self._incumbent.plant
        explanation = explained(plant, plan, evaluation, self._moment, shortfalls) if reason else Explanation()
        if proves_infeasible(plant.instance, explanation):
            outcome = Outcome.INFEASIBLE
        return Result(
            instance=plant.instance,
            plan=plan,
            evaluation=evaluation,
            outcome=outcome,
            stopped_by=reason,
            seconds=self._team.seconds,
            work=sum(budget.work for budget in self._team.budgets),
            lower_bound=self._proofs.bound(evaluation),
            shortfalls=shortfalls,
            exact=self._proofs.exact,
            deficits=tuple(explanation),
            fulfilments=explanation.fulfilments,
        )
