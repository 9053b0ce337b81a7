"""The dissertation's method: build a pool of plans, improve the best of them, and begin again."""

from collections.abc import Callable
from itertools import count, islice, takewhile

from apiplan._solve.dissertation.candidate import Candidate
from apiplan._solve.dissertation.construction.strategies import Strategies
from apiplan._solve.dissertation.improvement.add_production import add_production
from apiplan._solve.dissertation.improvement.arrangements import Stage, horizontal, narrowing, restarted, vertical
from apiplan._solve.dissertation.improvement.delete_batches import delete_batches
from apiplan._solve.dissertation.improvement.merge_campaigns import merge_campaigns
from apiplan._solve.dissertation.improvement.retime_campaigns import retime_campaigns
from apiplan._solve.dissertation.improvement.shift_batches import shift_batches
from apiplan._solve.dissertation.improvement.swap_campaigns import swap_campaigns
from apiplan._solve.dissertation.shifting import ShiftingStage
from apiplan._solve.dissertation.worker import Worker
from apiplan._solve.jobs import Jobs

MOVES = (delete_batches, swap_campaigns, merge_campaigns, shift_batches, retime_campaigns)

#: Plans built, plans improved and their arrangement, round by round. The last row repeats.
ROUNDS = ((2, 1, vertical), (12, 2, horizontal), (48, 16, narrowing))
#: The MILP takes plans that are at most this share further from the cost bound than the thread's best ...
MILP_MARGIN = 0.01
#: ... once the thread has done this much work, and for at most this share of its work.
MILP_AFTER, MILP_SHARE = 50_000, 0.4


def search(worker: Worker, given: Jobs | None, cost_bound: Callable[[], float]) -> str:
    """Goes on until the budget is spent. Returns why the shifting MILP was left out or, if it ran, nothing."""

    def bound() -> float:  # a short search does not wait for a solver
        return cost_bound() if worker.budget.work >= MILP_AFTER else worker.plant.tables.value_of_demand

    shifting = ShiftingStage(worker)
    _rounds(worker, given, [*_heuristic_stages(worker), _for_promising_plans(worker, shifting, bound)], bound)
    return shifting.why_left_out()


def warm_up(worker: Worker, given: Jobs | None, until: Callable[[], bool]) -> None:
    """The heuristics alone, with no solver. `until` is asked between rounds."""
    _rounds(worker, given, _heuristic_stages(worker), lambda: worker.plant.tables.value_of_demand, until)


def _rounds(
    worker: Worker,
    given: Jobs | None,
    stages: list[Stage],
    bound: Callable[[], float],
    until: Callable[[], bool] = lambda: False,
) -> None:
    if given is not None:
        vertical([worker.adopt(given)], stages)
    attempts = Strategies(worker.scheduler, worker.workload, worker.random).attempts(bound)
    for number in takewhile(lambda _: not (worker.budget.exhausted or until()), count()):
        built, improved, arrangement = ROUNDS[min(number, len(ROUNDS) - 1)]
        pool = set()
        for candidate in islice(attempts, built):
            worker.budget.charge(1)
            worker.publish()
            pool.add(candidate)
            if worker.budget.exhausted:
                return
        arrangement(sorted(pool)[:improved], stages)


def _heuristic_stages(worker: Worker) -> list[Stage]:
    def descend() -> None:
        while any([move(worker.schedule) for move in MOVES]):  # noqa: C419 (each move has its turn)
            worker.publish()

    def extend() -> None:
        if add_production(worker.scheduler):
            descend()

    return [_stage(worker, descend), restarted(_stage(worker, extend))]


def _for_promising_plans(worker: Worker, stage: Stage, bound: Callable[[], float]) -> Stage:
    """The MILP is slow, so each plan gets it once at most."""
    seen: set[float] = set()
    work = 0

    def guarded(candidate: Candidate) -> Candidate:
        nonlocal work
        before = worker.budget.work
        if candidate.cost in seen or before < MILP_AFTER or work > MILP_SHARE * before or worker.budget.exhausted:
            return candidate
        if candidate.cost - bound() > (1 + MILP_MARGIN) * (worker.best[1] - bound()):
            return candidate
        shifted = stage(candidate)
        seen.update((candidate.cost, shifted.cost))
        work += worker.budget.work - before
        return shifted

    return guarded


def _stage(worker: Worker, improve: Callable[[], None]) -> Stage:
    def stage(candidate: Candidate) -> Candidate:
        if worker.budget.exhausted:
            return candidate
        worker.schedule.load(candidate.jobs)
        improve()
        worker.publish()
        return min(candidate, Candidate.of(worker.schedule))

    return stage
