"""Hands a study's runs to a pool, and saves each as it comes back.

Each seed first gets a base plan of its own. Every scenario, and the base too, then searches on from that plan. So the
seeds stay independent, and the base has had as much search as the scenarios that it is compared with.
"""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from queue import Empty, SimpleQueue
from typing import NamedTuple

from apiplan._model import InputError, Instance, Plan
from apiplan._model.comparison import Comparison, ScenarioResult
from apiplan._model.faults import printable
from apiplan._model.study import BASE, Scenario, Study
from apiplan._solve.cluster.error import ClusterError
from apiplan._solve.cluster.pool import Pool
from apiplan._solve.cluster.task import packed
from apiplan._solve.log import log
from apiplan._solve.options import Options
from apiplan._studies.scenarios.cases import Answer, Case, case_of, run_case
from apiplan._studies.scenarios.figures import compared, summary_of
from apiplan._studies.scenarios.store import Store, fingerprint, fingerprint_of

#: A run whose worker fails is started this often in all.
ATTEMPTS = 2
UNFINISHED = "not finished"
_POLL = 0.05


@dataclass(eq=False)
class _Run:
    name: str
    key: str
    task: bytes
    seed: int
    attempts: int = 0
    answer: Answer | None = None
    error: str | None = None


class Runs(NamedTuple):
    """What a study asks for. The options hold for each run, and their seed is the first."""

    instance: Instance
    study: Study
    plan: Plan | None
    seeds: int
    options: Options

    def comparison(self, ended: Mapping[str, ScenarioResult]) -> Comparison:
        results = [
            replace(ended.get(each.name) or ScenarioResult(name=each.name, error=UNFINISHED), changes=each.changes)
            for each in (Scenario(BASE), *self.study.scenarios)
        ]
        return Comparison(
            instance=self.instance,
            results=tuple(compared(result, results[0]) for result in results),
            complete=len(ended) == len(results),
        )


class StudyRun:
    def __init__(
        self, pool: Pool, store: Store, runs: Runs, callback: Callable[[ScenarioResult], object] | None
    ) -> None:
        self._pool, self._store, self._runs, self._callback = pool, store, runs, callback
        self._options = {name: getattr(runs.options, name) for name in ("time_limit", "work_limit", "threads")}
        self._ended: SimpleQueue[tuple[_Run, Future[Answer | None]]] = SimpleQueue()
        self._running = 0
        #: The scenarios that have ended. Those that are put here beforehand are not solved again.
        self.results: dict[str, ScenarioResult] = {}

    def solve(self) -> Comparison:
        instance, study, plan, count, options = self._runs
        seeds = [(options.seed + step) % 2**64 for step in range(count)]
        cases = {BASE: case_of(instance, Scenario(BASE), study, plan)}
        try:
            for scenario in study.scenarios:
                try:
                    cases[scenario.name] = case_of(instance, scenario, study, plan)
                except InputError as error:
                    self._finish(_failure(scenario.name, error))
                self._check_cancel()
            if left := {name: case for name, case in cases.items() if name not in self.results}:
                starts = [plan] * count if plan is not None else self._base_plans(cases[BASE], seeds)
                self._solve_cases(left, dict(zip(seeds, starts, strict=True)))
        except KeyboardInterrupt:
            self._keep_arrived()
        return self._runs.comparison(self.results)

    def _base_plans(self, case: Case, seeds: list[int]) -> list[Plan | None]:
        runs = self._start(BASE, case, dict.fromkeys(seeds))
        for run in self._arrivals():
            if run.error:
                raise ClusterError(f"no base plan could be made: {run.error}")
        return [run.answer.plan for run in runs if run.answer]

    def _solve_cases(self, cases: dict[str, Case], starts: dict[int, Plan | None]) -> None:
        runs: dict[str, list[_Run]] = {}

        def settle(name: str) -> None:
            answers, errors = [run.answer for run in runs[name] if run.answer], [r.error for r in runs[name] if r.error]
            if len(answers) + len(errors) == len(starts):
                self._finish(_failure(name, errors[0]) if errors else summary_of(name, cases[name].instance, answers))

        for name, case in cases.items():
            runs[name] = self._start(name, case, starts)
            settle(name)
            self._check_cancel()
        for run in self._arrivals():
            settle(run.name)

    def _start(self, name: str, case: Case, starts: dict[int, Plan | None]) -> list[_Run]:
        """Submits those runs that the store does not hold."""
        problem, runs = fingerprint_of(case), []
        for seed, start in starts.items():
            key = fingerprint(problem, start and start.to_dict(), self._options, seed)
            answer = self._store.answer(key, case)
            runs.append(_Run(name, key, b"" if answer else packed(partial(run_case, case, start)), seed, answer=answer))
            if answer is None:
                self._submit(runs[-1])
        return runs

    def _submit(self, run: _Run) -> None:
        run.attempts += 1
        self._running += 1
        future = self._pool.submit(run.task, seed=run.seed, **self._options)
        future.add_done_callback(lambda done: self._ended.put((run, done)))

    def _arrivals(self) -> Iterator[_Run]:
        """Each run once it has an answer or an error."""
        while self._running:
            self._check_cancel()
            try:
                run, future = self._ended.get(timeout=_POLL)
            except Empty:
                self._pool.check()
                continue
            self._running -= 1
            self._take(run, future)
            if run.answer or run.error:
                yield run
            else:
                self._check_cancel()
                self._pool.check()
                self._submit(run)

    def _take(self, run: _Run, future: "Future[Answer | None]") -> None:
        error = None if future.cancelled() else future.exception()
        if isinstance(error, BrokenExecutor):
            raise ClusterError(f"the executor has failed: {error}") from error
        if isinstance(error, ClusterError):
            raise error
        run.answer = None if future.cancelled() or error else future.result()
        if run.answer:
            self._store.keep_answer(run.key, run.answer)
        elif isinstance(error, InputError):
            run.error = str(error)
        elif run.attempts == ATTEMPTS:
            run.error = f"a run failed {ATTEMPTS} times: {error or 'it was cancelled'}"

    def _keep_arrived(self) -> None:
        """Saves the runs that have ended but were not yet looked at."""
        for _ in range(self._ended.qsize()):
            with suppress(ClusterError):
                self._take(*self._ended.get())

    def _finish(self, result: ScenarioResult) -> None:
        self.results[result.name] = result
        self._store.keep_result(result)
        log.info("scenario_ended", done=len(self.results), failed=result.error is not None)
        if self._callback is not None:
            self._callback(result)

    def _check_cancel(self) -> None:
        if (cancel := self._runs.options.cancel) is not None and cancel.is_set():
            raise KeyboardInterrupt


def _failure(name: str, error: object) -> ScenarioResult:
    text = "; ".join(map(str, error.faults)) if isinstance(error, InputError) else str(error)
    return ScenarioResult(name=name, error=printable(text))
