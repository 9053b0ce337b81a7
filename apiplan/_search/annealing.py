"""The default method, as each thread runs it.

Threads anneal whole plans on their own, then all polish the best one: each reheats a small part, and keeps the result
if it is cheaper. They meet often and join their gains. If time is left when polishing stalls, they anneal again.
"""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from apiplan._annealing.furnace import Draft, Furnace
from apiplan._annealing.genes import genes_of, grafted
from apiplan._annealing.outlook import Outlook
from apiplan._annealing.parts import Parts
from apiplan._core.jobs import Jobs
from apiplan._search.options import Options
from apiplan._search.team import Team
from apiplan._search.worker import Worker

#: Moves for each lot in the first, quick annealing, and the share of the budget that it may take.
QUICK_MOVES, QUICK_SHARE = 150, 0.1
#: A full annealing takes this many moves times the square of the lots, or this share of the budget that is left.
FULL_MOVES, FULL_SHARE = 120, 0.4
#: `improve` first polishes the given plan, for up to this share of the budget.
GIVEN_SHARE = 0.3
#: Temperatures, as multiples of the furnace's scale.
HOT, WARM, REHEAT, COLD = 1.2, 0.5, (0.1, 0.8), 0.02
#: Moves for each lot of a reheated part.
PART_MOVES = 150
#: Threads meet this often in the time of a full annealing, while they polish.
MEETINGS = 30
#: How often a reheated family is first replaced by that of an earlier annealing, and how many of those are kept.
GRAFT_CHANCE, DONORS = 0.2, 8
#: Without a feasible plan, this share of the budget that is left goes to finding one.
RESCUE_SHARE = 0.85
#: Moves for each lot before that search begins anew, and moves between its meetings.
RESCUE_MOVES, RESCUE_MEETING = 8_000, 10_000
#: The ranges from which each new beginning draws the arguments of `Furnace.strive`.
TOLERANCE, BLAME_RISE = (0.25, 0.55), (1.015, 1.035)
#: Gains of other threads that one meeting tries to join.
MOST_JOINED = 64


class Report(NamedTuple):
    """What a thread brings to a meeting."""

    draft: Draft
    #: The families whose reheating paid since the last meeting.
    gains: list[tuple[int, ...]]
    now: float
    #: Moves in one unit of `now`.
    pace: float


class AnnealingSearch:
    """Time is counted in work under a work limit, so that a seed repeats, and else in seconds."""

    def __init__(self, worker: Worker, outlook: Outlook, team: Team, options: Options) -> None:
        self._worker, self._outlook, self._team = worker, outlook, team
        self._by_work = options.work_limit is not None
        self._end = float(worker.budget.limit) if self._by_work else options.time_limit
        self._furnace = Furnace(worker.plant, outlook, worker.budget, int(worker.random.integers(2**63)))
        self._parts = Parts(worker.plant, outlook, worker.random)
        self._donors: deque[Draft] = deque(maxlen=DONORS)
        self._published, self._publish_at = (math.inf, math.inf), 0
        #: These three are the same in all threads after each meeting.
        self._best: Draft | None = None
        self._met_at, self._pace = 0.0, 1.0

    def run(self, given: Jobs | None) -> None:
        first = self._construct() if given is None else self._derive(self._worker.adopt(given).jobs)
        self._furnace.calibrate(first)
        began, quick = self._now(), QUICK_MOVES * max(len(first.genes), 10)
        if given is None:
            first = self._anneal(first, WARM, until=began + QUICK_SHARE * (self._end - began), moves=quick)
        else:
            first = self._anneal(first, COLD, until=began + QUICK_SHARE * (self._end - began), moves=quick // 5)
        best = self._meet(first, [])
        if given is not None:
            best = self._polish(best, self._full_length(best), until=GIVEN_SHARE * self._end)
        while not self._worker.budget.exhausted:
            if best.fault:
                best = self._rescue(best)
            length = self._full_length(best)
            start = self._construct() if self._donors and self._worker.random.random() < 0.5 else best
            best = self._meet(self._anneal(start, HOT, until=self._met_at + length), [], donate=True)
            best = self._polish(best, length, until=self._end)

    def _now(self) -> float:
        return float(self._worker.budget.work) if self._by_work else self._team.seconds

    def _full_length(self, best: Draft) -> float:
        ideal = max(20_000, FULL_MOVES * len(best.genes) ** 2) / self._pace
        left = self._end - self._met_at
        return max(min(ideal, FULL_SHARE * left if left < math.inf else 2 * self._met_at), 200 / self._pace)

    def _construct(self) -> Draft:
        worker, products = self._worker, self._worker.plant.product_count
        worker.schedule.load(())
        worker.scheduler.complete(np.ones(products), np.zeros(products), worker.random.lognormal(-0.3, 0.5))
        worker.publish()
        return self._derive(worker.schedule.snapshot())

    def _derive(self, jobs: Jobs) -> Draft:
        return self._furnace.load(genes_of(self._worker.plant, jobs), derive=True)

    def _anneal(self, start: Draft, temperature: float, until: float, moves: float = math.inf) -> Draft:
        """Cools down by the time `until` or within so many moves, whichever is sooner."""
        budget, furnace = self._worker.budget, self._furnace
        began, work = self._now(), budget.work
        furnace.load(start.genes)
        if temperature == HOT:
            furnace.forget_best()
        while not budget.exhausted:
            progress = max((self._now() - began) / max(until - began, 1e-9), (budget.work - work) / moves)
            if progress >= 1:
                break
            furnace.run(temperature * (COLD / temperature) ** progress)
            if budget.work >= self._publish_at:
                self._publish(furnace.best())
        return self._publish(furnace.best())

    def _rescue(self, best: Draft) -> Draft:
        """Looks for a feasible plan, whatever it costs, until a thread has one or the time for that is up."""
        budget, random = self._worker.budget, self._worker.random
        left = self._end - self._met_at
        until = self._met_at + (RESCUE_SHARE * left if left < math.inf else 10 * self._met_at)
        restart_at, tolerance, rise = 0, 0.0, 0.0
        while best.fault and self._met_at < until and not budget.exhausted:
            found, meeting = None, min(until, self._met_at + RESCUE_MEETING / self._pace)
            while found is None and self._now() < meeting and not budget.exhausted:
                if budget.work >= restart_at:
                    self._furnace.load((self._construct() if restart_at else best).genes)
                    restart_at = budget.work + RESCUE_MOVES * max(len(best.genes), 5)
                    tolerance, rise = random.uniform(*TOLERANCE), random.uniform(*BLAME_RISE)
                found = self._furnace.strive(tolerance, rise)
            best = self._meet(found or best, [])
        return best

    def _polish(self, best: Draft, length: float, until: float) -> Draft:
        """Ends at `until`, or when the time of an annealing has brought nothing and there is room for another."""
        gained_at = self._met_at
        while not self._worker.budget.exhausted and self._met_at < until:
            if self._met_at - gained_at > 0.5 * length and self._end - self._met_at > 2 * length:
                break
            own, gains, meeting = best, [], min(until, self._met_at + length / MEETINGS)
            while True:
                draft, families = self._reheat(own)
                if draft.is_better_than(own):
                    own = draft
                    gains.append(families)
                if self._now() >= meeting or self._worker.budget.exhausted:
                    break
            before, best = best, self._meet(own, gains)
            if best.fault < before.fault or best.cost < before.cost - 0.05 * self._furnace.scale:
                gained_at = self._met_at
        return best

    def _reheat(self, draft: Draft) -> tuple[Draft, tuple[int, ...]]:
        random, furnace, genes = self._worker.random, self._furnace, draft.genes
        part = self._parts.choose(genes)
        temperature = REHEAT[0] * (REHEAT[1] / REHEAT[0]) ** random.random()
        if self._donors and part.is_whole and random.random() < GRAFT_CHANCE:
            donor = self._donors[random.integers(len(self._donors))]
            genes, temperature = grafted(genes, donor.genes, self._outlook.recipes_of(part.families)), REHEAT[0]
        return furnace.reheat(genes, part, temperature, COLD, PART_MOVES), part.families

    def _meet(self, draft: Draft, gains: list[tuple[int, ...]], donate: bool = False) -> Draft:
        """Returns the best plan of all threads, with what the others have gained grafted on where that pays."""
        self._publish(draft)
        now = self._now()
        own = Report(draft, gains, now, 1.0 if self._by_work else max(self._worker.budget.work, 1) / max(now, 1e-3))
        reports = self._team.meet(self._worker.index, own)
        self._met_at, self._pace = max(report.now for report in reports), reports[0].pace
        reports = sorted(reports, key=lambda report: report.draft.score)
        if donate:
            self._donors.extend(report.draft for report in reversed(reports))
        best = reports[0].draft
        if self._best is not None and not best.is_better_than(self._best):
            best = self._best
        joined = [(report.draft, families) for report in reports[1:] for families in dict.fromkeys(report.gains)]
        for donor, families in joined[:MOST_JOINED]:
            if not self._worker.budget.is_stopped():
                child = self._furnace.load(grafted(best.genes, donor.genes, self._outlook.recipes_of(families)))
                best = child if child.is_better_than(best) else best
        self._best = best
        return self._publish(best) if self._worker.index == 0 else best

    def _publish(self, draft: Draft) -> Draft:
        worker = self._worker
        self._publish_at = worker.budget.work + 3_000 + 50 * len(draft.genes)
        if draft.score < self._published:
            self._published = draft.score
            if draft.fault:
                worker.adopt(draft.jobs, complete=False)
            elif worker.incumbent.may_accept(*draft.score):
                worker.schedule.load(draft.jobs)
                worker.publish()
        return draft
