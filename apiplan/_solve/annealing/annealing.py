"""The default method, as each thread runs it.

Annealings from different first plans end in different places. So a cycle begins with several trials in each thread.
All threads then temper the best one, and polish it: each tries local changes, and they meet often to join their gains.
If time is left when polishing stalls, another cycle begins.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from apiplan._solve.annealing.building import Builder
from apiplan._solve.annealing.furnace import COLD, NOTABLE, Draft, Furnace
from apiplan._solve.annealing.genes import Genes
from apiplan._solve.annealing.grafts import with_change
from apiplan._solve.annealing.mending import Mender
from apiplan._solve.annealing.outlook import Outlook
from apiplan._solve.annealing.parts import Parts
from apiplan._solve.annealing.polisher import Polisher
from apiplan._solve.annealing.rescue import Rescue
from apiplan._solve.dissertation.worker import Worker
from apiplan._solve.jobs import Jobs
from apiplan._solve.options import Options
from apiplan._solve.team import Team

#: Moves for each lot in the first, quick annealing, and the share of the budget that it may take.
QUICK_MOVES, QUICK_SHARE = 150, 0.1
#: Moves for each lot that loosen an infeasible first plan before it is mended.
LOOSENING_MOVES = 20
#: Tries at mending that may fail in a row: after an annealing, and before a rescue.
PATIENCE, LAST_PATIENCE = 3, 12
#: The trials of a cycle take this many moves times the square of the lots, or this share of the budget that is left.
CYCLE_MOVES, CYCLE_SHARE = 400, 0.5
#: Moves for each lot below which a trial is not worth splitting in two.
TRIAL_MOVES = 1_800
#: With less than this share of those moves, a fresh plan cannot catch up with the best one.
FRESH_ROOM = 0.15
#: The time in which the best trial is tempered, as a share of that of all trials.
TEMPERING = 0.3
#: `improve` first polishes the given plan, for up to this share of the budget.
GIVEN_SHARE = 0.3
#: First temperatures, as multiples of the furnace's scale: of trials, of the quick annealing, and of tempering.
HOT, WARM, MILD = (1.0, 2.5), 0.5, 0.2
#: Every other trial first counts only this share of what changeovers cost, and then goes on at this temperature.
CHANGEOVER_WEIGHT, REGROUPING = (0.25, 0.5), 0.28
#: Where limits make first plans fail, much hangs on the start. There are then so many times as many trials, which are
#: so much hotter.
RUGGED_TRIALS, RUGGED_HEAT = 4, 4
#: While they polish, threads meet this often in the time that the trials took.
MEETINGS = 60
#: Without a feasible plan, this share of the budget that is left goes to finding one.
RESCUE_SHARE = 0.85
#: Moves between two meetings of that search.
RESCUE_MEETING = 10_000
#: Gains of other threads that one meeting tries to join.
MOST_JOINED = 64


class Report(NamedTuple):
    """What a thread brings to a meeting."""

    draft: Draft
    #: The plan before and after each of its gains since the last meeting.
    gains: list[tuple[Genes, Genes]]
    now: float
    #: Moves in one unit of `now`.
    pace: float
    #: Whether limits have made a first plan fail.
    is_rugged: bool


class AnnealingSearch:
    """Time is counted in work under a work limit, so that a seed repeats, and else in seconds."""

    def __init__(self, worker: Worker, outlook: Outlook, team: Team, options: Options) -> None:
        self._worker, self._outlook, self._team = worker, outlook, team
        self._by_work = options.work_limit is not None
        self._end = float(worker.budget.limit) if self._by_work else options.time_limit
        self._furnace = Furnace(worker.plant, outlook, worker.budget, int(worker.random.integers(2**63)))
        parts = Parts(worker.plant, outlook, worker.random)
        self._polisher = Polisher(self._furnace, parts, worker.budget, worker.random)
        self._builder = Builder(worker, self._furnace, outlook)
        self._mender = Mender(worker, self._furnace, parts, self._builder.guide)
        self._polisher.offer(self._mender.renewed)
        self._published, self._publish_at = (math.inf, math.inf), 0
        #: These four are the same in all threads after each meeting.
        self._best: Draft | None = None
        self._met_at, self._pace, self._is_rugged = 0.0, 1.0, False

    def run(self, given: Jobs | None, donors: Sequence[Jobs] = ()) -> None:
        """With `donors`, the given plan has had its trials, and is polished for as long as that gains."""
        self._polisher.donors.extend(self._builder.derive(jobs) for jobs in reversed(donors))
        best = self._meet(self._start_afresh() if given is None else self._start_from(given), [])
        if donors and not best.fault:
            best = self._polish(best, self._cycle_length(best), until=self._end)
        elif given is not None:
            best = self._polish_given(best)
        while not self._worker.budget.exhausted:
            if best.fault:
                best = self._rescue(best)
            length = self._cycle_length(best)
            best = self._run_trials(best, length)
            best = self._meet(self._anneal(best, MILD, until=self._met_at + TEMPERING * length), [])
            best = self._polish(best, length, until=self._end)

    def _start_afresh(self) -> Draft:
        first = self._builder.first_plan(lambda share: self._now() < share * self._end)
        self._furnace.calibrate(first)
        if first.fault:
            first = self._anneal_quickly(first, WARM, LOOSENING_MOVES)
        return self._anneal_quickly(first, WARM, QUICK_MOVES)

    def _start_from(self, given: Jobs) -> Draft:
        self._worker.adopt(given)
        first = self._builder.derive_schedule()
        self._furnace.calibrate(first)
        first = self._anneal_quickly(first, COLD, QUICK_MOVES // 5)
        if first.fault and self._worker.plant.has_limits and not self._is_awaited():  # such a repair often fails
            return min(first, self._start_afresh(), key=lambda draft: draft.score)
        return first

    def _polish_given(self, best: Draft) -> Draft:
        return self._polish(best, self._cycle_length(best), until=GIVEN_SHARE * self._end)

    def _now(self) -> float:
        return float(self._worker.budget.work) if self._by_work else self._team.seconds

    def _is_awaited(self) -> bool:
        """Whether a thread with a feasible plan waits at a meeting. Under a work limit that must make no difference."""
        return not self._by_work and any(not report.draft.fault for report in self._team.waiting())

    def _cycle_length(self, best: Draft) -> float:
        ideal = max(40_000, CYCLE_MOVES * len(best.genes) ** 2) / self._pace
        left = self._end - self._met_at
        return max(min(ideal, CYCLE_SHARE * left if left < math.inf else 2 * self._met_at), 200 / self._pace)

    def _construct(self) -> Draft:
        return self._builder.start_of_trial()

    def _run_trials(self, best: Draft, length: float) -> Draft:
        """More time goes in equal parts to more trials and to longer ones."""
        worker, is_rugged = self._worker, self._is_rugged
        room = length * self._pace / (TRIAL_MOVES * max(len(best.genes), 10)) * (RUGGED_TRIALS if is_rugged else 1)
        trials = max(1, round(min(room, 2 * math.sqrt(room))))
        for trial in range(trials):
            if worker.budget.exhausted:
                break
            start = best if trial == worker.index == 0 or room < FRESH_ROOM else self._construct()
            if start.fault > best.fault and worker.random.random() < 0.5:
                start = best
            heat, until = worker.random.uniform(*HOT), self._met_at + length / trials
            if is_rugged:
                heat *= RUGGED_HEAT
            elif worker.plant.has_changeovers and (trial + worker.index) % 2:
                start, heat = self._ungrouped(start, heat, until=self._met_at + length / trials / 2), REGROUPING
            own = self._anneal(start, heat, until)
            best = self._meet(own, [], donate=True)
        return best

    def _ungrouped(self, start: Draft, heat: float, until: float) -> Draft:
        """Anneals with cheap changeovers. Large lots, once formed, hide the plans that have more and later ones."""
        weight, began = self._worker.random.uniform(*CHANGEOVER_WEIGHT), self._now()
        self._furnace.load(start.genes, changeover_weight=weight)
        while (now := self._now()) < until and not self._worker.budget.exhausted:
            self._furnace.anneal_step(heat * weight, (now - began) / (until - began))
        return self._furnace.load(self._furnace.best().genes)

    def _anneal_quickly(self, start: Draft, temperature: float, moves_per_lot: int) -> Draft:
        until = self._now() + QUICK_SHARE * (self._end - self._now())
        return self._anneal(start, temperature, until, moves_per_lot * max(len(start.genes), 10))

    def _anneal(self, start: Draft, temperature: float, until: float, moves: float = math.inf) -> Draft:
        """Cools down by the time `until` or within so many moves, whichever is sooner."""
        budget, furnace = self._worker.budget, self._furnace
        began, work = self._now(), budget.work
        furnace.load(start.genes)
        while not budget.exhausted:
            progress = max((self._now() - began) / max(until - began, 1e-9), (budget.work - work) / moves)
            if progress >= 1:
                break
            furnace.anneal_step(temperature, progress)
            if budget.work >= self._publish_at:
                self._publish(furnace.best())
        return self._publish(self._mender.mended(furnace.best(), PATIENCE, self._is_awaited))

    def _rescue(self, best: Draft) -> Draft:
        """Looks for a feasible plan, whatever it costs, until a thread has one or the time for that is up."""
        budget, left = self._worker.budget, self._end - self._met_at
        until = self._met_at + (RESCUE_SHARE * left if left < math.inf else 10 * self._met_at)
        best = self._meet(self._mender.mended(best, LAST_PATIENCE, self._is_awaited), [])
        steps = Rescue(self._worker, self._furnace, self._builder, self._construct).steps(best)
        while best.fault and self._met_at < until and not budget.exhausted:
            meeting = min(until, self._met_at + RESCUE_MEETING / self._pace)
            while best.fault and self._now() < meeting and not budget.exhausted:
                draft = next(steps)
                best = draft if draft is not None and draft.is_better_than(best) else best
            best = self._meet(best, [])
        return best

    def _polish(self, best: Draft, length: float, until: float) -> Draft:
        """Ends at `until`, or when the time of an annealing has brought nothing and there is room for another."""
        gained_at = self._met_at
        while not self._worker.budget.exhausted and self._met_at < until:
            if self._met_at - gained_at > 0.5 * length and self._end - self._met_at > 2 * length:
                break
            own, gains = best, []
            for treat in self._treatments(until=min(until, self._met_at + length / MEETINGS)):
                draft = treat(own)
                if draft.is_better_than(own):
                    gains.append((own.genes, draft.genes))
                    own = draft
            before, best = best, self._meet(own, gains)
            if best.is_better_than(before, by=NOTABLE * self._furnace.scale):
                gained_at = self._met_at
        return best

    def _treatments(self, until: float) -> Iterator[Callable[[Draft], Draft]]:
        """Under a time limit, a thread that is early for the meeting fills the wait with the shortest treatment."""
        budget = self._worker.budget
        yield self._polisher.attempt
        while self._now() < until and not budget.exhausted:
            yield self._polisher.attempt
        while not (self._by_work or self._team.announce(self._worker.index) or budget.exhausted):
            yield self._polisher.kick

    def _meet(self, draft: Draft, gains: list[tuple[Genes, Genes]], donate: bool = False) -> Draft:
        """Returns the best plan of all threads, with what the others have gained grafted on where that pays."""
        self._publish(draft)
        now = self._now()
        pace = 1.0 if self._by_work else max(self._worker.budget.work, 1) / max(now, 1e-3)
        reports = self._team.meet(self._worker.index, Report(draft, gains, now, pace, self._builder.guide.is_rugged))
        self._is_rugged = any(report.is_rugged for report in reports)
        self._met_at, self._pace = max(report.now for report in reports), reports[0].pace
        reports = sorted(reports, key=lambda report: report.draft.score)
        if donate:
            self._polisher.donors.extend(report.draft for report in reversed(reports))
        best = reports[0].draft
        if self._best is not None and not best.is_better_than(self._best):
            best = self._best
        joined = [gain for report in reports[1:] for gain in report.gains]
        for before, after in joined[:MOST_JOINED]:
            if not self._worker.budget.is_stopped():
                child = self._furnace.load(with_change(best.genes, before, after))
                best = child if child.is_better_than(best) else best
        self._best = best
        return self._publish(best) if self._worker.index == 0 else best

    def _publish(self, draft: Draft) -> Draft:
        self._publish_at = self._worker.budget.work + 3_000 + 50 * len(draft.genes)
        if draft.score < self._published:
            self._published = draft.score
            self._offer(draft)
        return draft

    def _offer(self, draft: Draft) -> None:
        worker = self._worker
        if draft.fault:
            worker.adopt(draft.jobs, complete=False)
        elif worker.incumbent.may_accept(*draft.score):
            worker.schedule.load(draft.jobs)
            worker.publish()
