"""The course of the search, as each thread runs it.

Annealings from different first plans end in different places. So a cycle begins with trials in each thread. All
threads then polish the best one: each tries local changes, and they meet often to join their gains. If time is left
when polishing stalls, another cycle begins.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from apiplan._solve.incumbent import Incumbent
from apiplan._solve.jobs import Jobs
from apiplan._solve.options import Options
from apiplan._solve.search.annealing import Annealing, Progress
from apiplan._solve.search.board import Loading
from apiplan._solve.search.first_plans import FirstPlans
from apiplan._solve.search.meetings import Gain, Meetings
from apiplan._solve.search.polishing import Polisher
from apiplan._solve.search.profile import Profile
from apiplan._solve.search.snapshots import Snapshot, records_of
from apiplan._solve.team import Team

#: First temperatures, as multiples of the scale: for a fresh plan, one built by groups, and one that is repaired.
HOT, WARM, REPAIRING = 0.7, 0.3, 0.1
#: Moves for each job: of the first search for a feasible plan, of each later one, and of a trial.
FIRST_SEEK, LATER_SEEK, TRIAL = 15, 400, 1_800
#: The most moves of the first search for a feasible plan, and those of the first packing.
FIRST_MOVES = 8_000
#: The trials of a cycle get so many moves at least, and so many for the square of the number of jobs.
SHORTEST_CYCLE, CYCLE = 8_000, 400
#: The meetings while a plan is polished for the time of a cycle's trials.
MEETINGS = 40


def _size_of(snapshot: Snapshot) -> int:
    return max(len(snapshot.records), 10)


def search(
    index: int,
    profile: Profile,
    team: Team,
    options: Options,
    incumbent: Incumbent,
    given: Jobs | None,
    donors: Sequence[Jobs] = (),
    rival: Callable[[], Jobs] | None = None,
) -> None:
    """The work of one thread. With `donors`, the given plan has had its trials, and is polished while that gains.

    After a first repair, the search begins anew at the `rival` of the given plan if that is the better start.
    """
    if profile.plant.recipe_count:
        _Search(index, profile, team, options, incumbent).run(given, donors, rival)
    elif index == 0:  # nothing can be made, so only the orders can change
        incumbent.take((), index, final=True)


class _Search:
    def __init__(self, index: int, profile: Profile, team: Team, options: Options, incumbent: Incumbent) -> None:
        self._index, self._profile, self._incumbent = index, profile, incumbent
        self._budget, self._random = team.budgets[index], np.random.default_rng([options.seed, index])
        self._annealing = Annealing(profile, self._budget, self._random)
        self._first_plans = FirstPlans(self._annealing, profile, self._budget, self._random)
        self._polisher = Polisher(self._annealing, self._first_plans, profile, self._budget, self._random)
        self._meetings = Meetings(index, team, options, self._annealing, incumbent)
        self._seeks, self._last_trial_failed = 0, False
        self._runnable: Snapshot | None = None

    def run(self, given: Jobs | None, donors: Sequence[Jobs], rival: Callable[[], Jobs] | None) -> None:
        meetings, polisher = self._meetings, self._polisher
        polisher.donors.extend(self._annealing.load(records_of(jobs), Loading.IN_PLACE) for jobs in donors)
        best = meetings.meet(self._first_plan(given, rival))
        if best.fault:
            best = self._anneal_with_faults(best, is_fresh=not given)
        elif given is not None:
            best = self._polish(best, self._cycle_length(best), 1 if donors or polisher.origin else 0.3)
        while not self._budget.exhausted:
            if best.fault:
                best = self._seek(best)
            else:
                length = self._cycle_length(best)
                best = self._polish(self._run_trials(best, length), length)
        if best.fault:
            self._publish_runnable(best, 0)
        elif self._index == 0:
            self._incumbent.take(self._annealing.released(best).jobs, self._index, final=True)

    def _first_plan(self, given: Jobs | None, rival: Callable[[], Jobs] | None) -> Snapshot:
        annealing = self._annealing
        if given is None:
            variety, hurried = 0.3 * (self._index > 0), self._index % 2 == 1
            first = self._first_plans.build(variety, hurried)
            if first.fault and self._profile.is_local and not hurried:
                second = self._first_plans.build_for_feasibility(variety)
                first = annealing.load(first.records) if first.is_better_than(second) else second
        else:
            first = annealing.load(records_of(given), Loading.IN_PLACE)
        annealing.calibrate(first)
        best = self._meetings.publish(self._repaired(first, given is None))
        if rival is not None and not self._budget.exhausted:
            other = annealing.load(records_of(rival()), Loading.IN_PLACE)
            if self._first_plans.is_better_start(other, first):
                return self._repaired(annealing.load(other.records), False)
        return annealing.load(best.records) if rival else best

    def _repaired(self, first: Snapshot, is_fresh: bool) -> Snapshot:
        """A short attempt to make the loaded plan feasible."""
        annealing, meetings, homes = self._annealing, self._meetings, self._profile.homes
        meetings.publish(first)
        self._polisher.origin = first if homes and homes.prices.any() else None
        if not first.fault:
            return first
        best, before, until = first, math.inf, 0.85 * meetings.now + 0.15 * meetings.end
        while 0 < best.fault < 0.7 * before and meetings.now < until:  # for as long as it gains much
            before = annealing.load(best.records).fault
            best = annealing.seek(
                meetings.progress(until, min(FIRST_SEEK * _size_of(best), FIRST_MOVES)),
                WARM if is_fresh else REPAIRING,
            )
        if best.fault and not self._polisher.origin:
            return self._first_plans.pack(meetings.progress(until, FIRST_MOVES), best) or best
        return best

    def _anneal_with_faults(self, best: Snapshot, is_fresh: bool) -> Snapshot:
        """Most faults go on the way to a cheap plan, and so no time is spent on them alone."""
        meetings = self._meetings
        self._annealing.load(best.records)
        progress = meetings.progress(meetings.met_at + 0.7 * meetings.left, TRIAL / 3 * _size_of(best))
        best = meetings.meet(self._annealing.anneal(HOT if is_fresh else REPAIRING, progress, thinning=is_fresh))
        self._polisher.donors.extend(meetings.brought)
        return best if best.fault else self._polish(best, meetings.met_at)

    def _has_groups(self, snapshot: Snapshot) -> bool:
        return len(np.unique(self._profile.recipe_groups[snapshot.records["recipe"]])) > 1

    def _cycle_length(self, best: Snapshot) -> float:
        """The time for the trials of a cycle. Polishing gains less where all products are one group."""
        meetings = self._meetings
        ideal = max(SHORTEST_CYCLE, CYCLE * len(best.records) ** 2) / meetings.pace
        most = (0.8 if self._has_groups(best) else 0.9) * meetings.left
        return max(min(ideal, most if most < math.inf else 2 * meetings.met_at), 200 / meetings.pace)

    def _seek(self, best: Snapshot) -> Snapshot:
        """Attempts at any feasible plan, each longer than the last, until the time since the start has doubled."""
        meetings, began = self._meetings, self._meetings.met_at
        if self._runnable is None:
            self._publish_runnable(best, 0)
        until = min(2 * began + 20_000 / meetings.pace, began + 0.7 * meetings.left)
        while best.fault and meetings.met_at < until and not self._budget.exhausted:
            best = meetings.meet(self._seek_once(best))
        if best.fault:
            best = meetings.meet(self._publish_runnable(best, 0.1 * (meetings.met_at - began)))
        return best

    def _seek_once(self, best: Snapshot) -> Snapshot:
        meetings = self._meetings
        self._seeks += 1
        moves = min(LATER_SEEK * self._seeks**0.3 * _size_of(best), 0.7 * meetings.left * meetings.pace + 50)
        is_repair = self._polisher.origin and self._seeks < 3
        if not is_repair and (packed := self._first_plans.pack(self._until_feasible(0.5 * moves))):
            return self._annealing.seek(self._until_feasible(moves)) if packed.fault else packed
        if is_repair or self._random.random() < 0.3:
            self._annealing.load(best.records)
        else:
            self._first_plans.build_for_feasibility(1)
        return self._annealing.seek(self._until_feasible(moves), guards_stocks=self._random.random() < 0.3)

    def _until_feasible(self, moves: float) -> Progress:
        """It ends so many moves after the last meeting or, by the clock, when any thread has a feasible plan."""
        meetings = self._meetings
        progress = meetings.progress(meetings.met_at + moves / meetings.pace)
        return lambda: 1 if not meetings.by_work and self._incumbent.best.evaluation.feasible else progress()

    def _run_trials(self, best: Snapshot, length: float) -> Snapshot:
        """More time goes in equal parts to more trials and to longer ones."""
        meetings = self._meetings
        room = length * meetings.pace / (TRIAL * _size_of(best))
        trials = max(1, int(min(room, 2 * math.sqrt(room))))
        for trial in range(trials):
            if self._budget.exhausted:
                break
            hot = HOT
            if room < 0.15 or trial == self._index == 0:
                self._annealing.load(best.records)
            elif (
                (trial + self._index) % 2
                and self._has_groups(best)
                and not (self._profile.homes or self._profile.is_local)
            ):
                self._first_plans.build_by_groups()
                hot = WARM
            else:
                first = self._first_plans.build_best(meetings.progress(meetings.met_at + 0.1 * length / trials))
                if first.fault and self._profile.is_local:
                    self._annealing.load(best.records)
                elif first.fault and self._last_trial_failed:
                    self._first_plans.pack(meetings.progress(meetings.met_at + 0.5 * length / trials), first)
            hot *= math.exp(0.4 * self._random.uniform(-1, 1))
            own = self._annealing.anneal(hot, meetings.progress(meetings.met_at + length / trials), thinning=True)
            best, self._last_trial_failed = meetings.meet(own), own.fault > 0
            self._polisher.donors.extend(meetings.brought)
        return best

    def _polish(self, best: Snapshot, length: float, share: float = 1) -> Snapshot:
        """Ends at that share of the whole time, or when it has stalled and there is room for more trials."""
        meetings = self._meetings
        gained_at, until = meetings.met_at, share * meetings.end
        while not self._budget.exhausted and meetings.met_at < until:
            if meetings.met_at - gained_at > length / 2 and meetings.left > 2 * length:
                break
            own, meeting = best, min(until, meetings.met_at + length / MEETINGS, meetings.latest)
            gains: list[Gain] = []
            while not self._budget.exhausted:
                changed = self._polisher.attempt(own)
                if changed.is_better_than(own):
                    gains.append((own.records, changed.records))
                    own = changed
                if meetings.is_due(meeting):
                    break
            before, best = best, meetings.meet(own, gains)
            if best.is_better_than(before, by=0.05 * self._annealing.job_cost):
                gained_at = meetings.met_at
        return best

    def _publish_runnable(self, best: Snapshot, length: float) -> Snapshot:
        """While no plan is feasible, the result is one that can be run, and that is as little overdue as may be."""
        runnable = self._annealing.trimmed(best)
        if self._runnable is not None and self._runnable.is_better_than(runnable):
            runnable = self._annealing.load(self._runnable.records)
        if length:
            runnable = self._annealing.anneal(WARM, self._meetings.progress(self._meetings.now + length), runnable=True)
        self._runnable = runnable
        self._incumbent.take(runnable.jobs, self._index)
        return runnable
