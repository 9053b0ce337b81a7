"""What a thread shares with the others: the best plan, and a clock on which all agree."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from apiplan._solve.incumbent import Incumbent
from apiplan._solve.options import Options
from apiplan._solve.search.annealing import Annealing, Progress
from apiplan._solve.search.board import Loading
from apiplan._solve.search.snapshots import Records, Snapshot, with_change
from apiplan._solve.team import Team

#: A plan before and after it was improved.
Gain = tuple[Records, Records]
#: The gains of other threads that are tried at one meeting.
MOST_GAINS = 64
#: The seconds that `latest` allows besides twice the time of the last meeting.
FIRST_WAIT = 0.5
#: The most of an annealing's time that goes to judging its plans.
PUBLISHING_SHARE = 0.05


class Report(NamedTuple):
    """What a thread brings to a meeting."""

    best: Snapshot
    gains: list[Gain]
    now: float
    pace: float


class Meetings:
    """Time is counted in work under a work limit, so that a seed repeats, and else in seconds."""

    def __init__(self, index: int, team: Team, options: Options, annealing: Annealing, incumbent: Incumbent) -> None:
        self._index, self._team, self._annealing, self._incumbent = index, team, annealing, incumbent
        self._budget = team.budgets[index]
        self.by_work = options.work_limit is not None
        self.end = float(self._budget.limit) if self.by_work else options.time_limit
        self._published, self._publish_at, self._publish_after = (math.inf, math.inf), 0, 0.0
        self._best: Snapshot | None = None
        #: The same in all threads: when they last met, the moves in one unit of time, and the plans that they brought.
        self.met_at, self.pace = 0.0, 1.0
        self.brought: list[Snapshot] = []

    @property
    def now(self) -> float:
        return float(self._budget.work) if self.by_work else self._team.seconds

    @property
    def left(self) -> float:
        return self.end - self.met_at

    @property
    def latest(self) -> float:
        """For the next meeting while a plan is polished, so that a long search does not sit on its first gains."""
        return math.inf if self.by_work else 2 * self.met_at + FIRST_WAIT

    def is_due(self, time: float) -> bool:
        """Whether to meet. By the clock, a thread works on until the others are ready too."""
        return self.now >= time and (self.by_work or self._team.announce(self._index))

    def progress(self, until: float, moves: float = math.inf) -> Progress:
        """The share that is done of the time until then, or of so many moves. Better plans are published meanwhile."""
        began, work = self.now, self._budget.work

        def progress() -> float:
            may_publish = self._budget.work >= self._publish_at and self.now >= self._publish_after
            if may_publish and self._annealing.best_score < self._published:
                self.publish(self._annealing.best())
            return max((self.now - began) / max(until - began, 1e-9), (self._budget.work - work) / moves)

        return progress

    def meet(self, own: Snapshot, gains: Sequence[Gain] = ()) -> Snapshot:
        """Returns the best plan of all threads, with what the others have gained where that pays."""
        self.publish(own)
        now = self.now
        pace = 1.0 if self.by_work else max(self._budget.work, 1) / max(now, 1e-3)
        reports = self._team.meet(self._index, Report(own, list(gains), now, pace))
        self.met_at, self.pace = max(report.now for report in reports), reports[0].pace
        reports = sorted(reports, key=lambda report: report.best.score)
        self.brought = [report.best for report in reversed(reports)]
        best = reports[0].best
        if self._best is not None and self._best.is_better_than(best):
            best = self._best
        for before, after in [gain for report in reports[1:] for gain in report.gains][:MOST_GAINS]:
            if not self._budget.is_stopped():
                child = self._annealing.load(with_change(best.records, before, after), Loading.BY_WISH)
                best = child if child.is_better_than(best) else best
        self._best = best
        return self.publish(best) if self._index == 0 else best

    def publish(self, snapshot: Snapshot) -> Snapshot:
        """Hands a feasible plan to the evaluator. That takes time, so the next one waits for a while."""
        if not snapshot.fault:
            self._publish_at = self._budget.work + 3_000 + 50 * len(snapshot.records)
        if snapshot.score < self._published:
            self._published = snapshot.score
            if not snapshot.fault and self._incumbent.may_accept(0, snapshot.cost):
                began = self.now
                self._incumbent.take(snapshot.jobs, self._index)
                self._publish_after = began + (self.now - began) / PUBLISHING_SHARE
        return snapshot
