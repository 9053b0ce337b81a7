"""One thread's search for an earlier time, a larger quantity, and then fewer changes.

An attempt asks the default search for any feasible plan that ships a given quantity by a given time. That changes more
campaigns than it must, so the rest of the time goes to taking changes back.
"""

import math
from functools import partial
from itertools import count, cycle
from typing import NamedTuple

import numpy as np

from apiplan._check.arrays import Ints
from apiplan._model.limits import TOLERANCE
from apiplan._solve.jobs import Jobs
from apiplan._solve.options import Options
from apiplan._solve.search.annealing import Annealing, Part, Progress
from apiplan._solve.search.board import Loading
from apiplan._solve.search.profile import Profile
from apiplan._solve.search.snapshots import Snapshot, records_of
from apiplan._solve.team import Team
from apiplan._studies.promising.offers import Offer, Offers
from apiplan._studies.promising.open_part import OpenPart, with_pinned_starts

#: The shares of the limit by which the first attempt ends, and all attempts.
FIRST_SHARE, ATTEMPTS_SHARE = 0.35, 0.75
#: The moves of an attempt, local and wide. They are repeated while the fault falls to this share.
LOCAL_MOVES, WIDE_MOVES, GAIN = 1_500, 600, 0.7
#: The chance that a later attempt goes on with wide moves, which take ten times as long on a loaded plant.
WIDE = 0.4
#: The highest price of a change in an attempt, in costs of a job, and the heat for each of those.
RELUCTANCE, HEAT = 4.0, 0.3
#: A round of taking changes back has so many spells of so many local moves.
SPELLS, SPELL = 10, 300
#: The temperature at which a spell begins, in costs of a job.
SETTLING = 2.0
#: An attempt asks for so many more batches at most, unless as many are found already.
MORE_BATCHES = 8


class Manner(NamedTuple):
    """Of an attempt."""

    is_wide: bool
    #: The share of the limit by which it ends.
    until: float
    #: A factor on its moves.
    effort: float = 1.0
    reluctance: float = RELUCTANCE
    #: The order's makers start as early as they can, and not just in time.
    hurries: bool = False


class Round(NamedTuple):
    """A way to take changes back."""

    is_local: bool = True
    #: What has not moved may not. Else a campaign that grows would also move to wherever it costs least.
    pins_starts: bool = False
    #: It begins at the given plan, and not at the offer.
    is_afresh: bool = False


ROUNDS = (Round(), Round(pins_starts=True, is_afresh=True), Round(pins_starts=True), Round(is_local=False))


class Stride:
    """The share of the way from the best offer to the goal that the next attempt asks for, and where that begins.

    It shrinks with each failure. At 0 it asks for any gain at all. Then it begins again, with more effort.
    """

    def __init__(self, jobs: Jobs) -> None:
        self.share, self.effort = 0.7, 1.0
        #: At which the last attempt ended. None stands for those of the best offer.
        self.jobs: Jobs | None = jobs

    def note(self, jobs: Jobs, has_gained: bool) -> None:
        if has_gained:
            self.share, self.jobs = min(1.0, max(1.5 * self.share, 0.2)), None
        elif self.share > 0.15:
            self.share, self.jobs = 0.5 * self.share, jobs
        elif self.share:
            self.share, self.jobs = 0.0, None
        else:
            self.share, self.jobs, self.effort = 1.0, None, 1.3 * self.effort


class Search:
    def __init__(self, index: int, part: OpenPart, offers: Offers, team: Team, options: Options) -> None:
        self._index, self._part, self._offers, self._team, self._options = index, part, offers, team, options
        self._budget, self._random = team.budgets[index], np.random.default_rng([options.seed, index])
        self._end, self._quantity = part.plant.tables.end, offers.order.quantity

    def run(self) -> None:
        """Every other thread soon leaves the due time, so that there is a later one if that cannot be met."""
        offers, first = self._offers, Manner(self._index % 2 == 0, FIRST_SHARE)
        nearest = self._attempt(self._quantity, offers.soonest, self._part.given, first)
        steps = [partial(self._try_sooner, Stride(nearest)), partial(self._try_more, Stride(nearest))]
        del steps[1 + offers.may_be_on_time :]
        if first.is_wide and self._options.threads > 1:
            steps.reverse()
        for step in cycle(steps):
            if self._is_over(self._attempts_share()):
                break
            step()
        self._settle()

    def _done(self) -> float:
        """The share of the limit that is used."""
        if self._budget.exhausted:
            return math.inf
        return max(self._budget.work / self._budget.limit, self._team.seconds / max(self._options.time_limit, 1e-9))

    def _is_over(self, share: float) -> bool:
        return self._offers.is_soonest or self._done() >= share

    def _attempts_share(self) -> float:
        """Without an offer there are no changes to take back, so the attempts get all of the limit."""
        return ATTEMPTS_SHARE if self._offers.whole or self._offers.part else 1

    def _manner(self, stride: Stride) -> Manner:
        until = self._attempts_share()
        return Manner(self._random.random() < WIDE, until, stride.effort, RELUCTANCE ** self._random.random())

    def _try_sooner(self, stride: Stride) -> None:
        offers, end = self._offers, self._end
        if offers.whole is None:
            manner = Manner(True, 1, stride.effort, max(1, RELUCTANCE / stride.effort**3))
            self._attempt(self._quantity, end, self._part.given, manner)
        if (whole := offers.whole) is None:
            stride.effort *= 1.3
            return
        latest = whole.time - max(stride.share * (whole.time - offers.soonest), 100 * TOLERANCE, 1e-7 * end)
        jobs, manner = whole.jobs if stride.jobs is None else stride.jobs, self._manner(stride)
        jobs = self._attempt(
            self._quantity, max(latest, offers.soonest), jobs, manner._replace(hurries=not stride.share)
        )
        stride.note(jobs, (offers.whole or whole).time < whole.time - TOLERANCE)

    def _try_more(self, stride: Stride) -> None:
        offers, size = self._offers, self._part.batch_size
        before, jobs = (offers.part.order.quantity, offers.part.jobs) if offers.part else (0.0, self._part.given)
        way = min(self._quantity - before, max(MORE_BATCHES * size, before))
        quantity = min(self._quantity, before + max(stride.share * way, 1e-4 * min(size, self._quantity), 1e-5))
        jobs = self._attempt(
            quantity, offers.soonest, jobs if stride.jobs is None else stride.jobs, self._manner(stride)
        )
        stride.note(jobs, offers.part is not None and offers.part.order.quantity > before)

    def _attempt(self, quantity: float, latest: float, jobs: Jobs, manner: Manner) -> Jobs:
        """Returns the jobs that came nearest. Even if they miss the goal, they may be good for a lesser one."""
        if self._is_over(manner.until):
            return jobs
        profile = self._profile(quantity, latest, manner.reluctance * self._part.job_cost, manner.hurries)
        phases = [(True, LOCAL_MOVES), (False, WIDE_MOVES)][: 1 + manner.is_wide]
        for is_local, moves in phases if profile.plant.recipe_count else ():
            annealing, best = self._loaded(profile, jobs, is_local)
            before = math.inf
            while 0 < best.fault < GAIN * before and not self._is_over(manner.until):
                progress = self._progress(annealing, manner.effort * moves, manner.until)
                before, best = best.fault, annealing.seek(progress, HEAT * manner.reluctance)
            jobs = best.jobs
            if not best.fault or self._is_over(manner.until):
                break
        self._offers.take(self._part.whole_plan(profile.plant, jobs), jobs)
        return jobs

    def _profile(self, quantity: float, latest: float, price: float, hurries: bool) -> Profile:
        self._budget.charge(SPELL)
        due = min(self._offers.first_without_backlog, latest) if hurries else latest
        return self._part.profile_for(quantity, due, latest, price)

    def _progress(self, annealing: Annealing, moves: float, until: float) -> Progress:
        by_moves = annealing.progress_over(moves)
        return lambda: 1 if self._is_over(until) else by_moves()

    def _loaded(self, profile: Profile, jobs: Jobs, is_local: bool) -> tuple[Annealing, Snapshot]:
        """A local move shifts only a few jobs besides those that it changes."""
        profile.is_local = is_local
        annealing = Annealing(profile, self._budget, self._random)
        annealing.job_cost = self._part.job_cost
        return annealing, annealing.load(records_of(jobs), Loading.IN_PLACE)

    def _settle(self) -> None:
        """Takes changes back, in turns for the whole and the part, until that gains no more."""
        offers, idle = self._offers, 0
        for number in count(self._index):
            before = offers.whole, offers.part
            changed = [o for o in before[: 2 - offers.is_soonest] if o and (o.changes or o.shortfall_cost)]
            if not changed or idle >= len(ROUNDS) * len(changed) or self._done() >= 1:
                return
            turn, place = divmod(number, len(changed))
            self._take_back(changed[place], ROUNDS[turn % len(ROUNDS)])
            idle = idle + 1 if before[0] is offers.whole and before[1] is offers.part else 0

    def _take_back(self, offer: Offer, how: Round) -> None:
        part, jobs = self._part, self._part.given if how.is_afresh else offer.jobs
        profile = self._profile(offer.order.quantity, offer.time, part.price, offer.time > self._offers.soonest)
        if not profile.plant.recipe_count or profile.homes is None:
            return
        homes = profile.homes = with_pinned_starts(profile.homes, jobs if how.pins_starts else ())
        annealing, first = self._loaded(profile, jobs, how.is_local)
        annealing.job_cost = part.price / RELUCTANCE  # so that mending a fault is worth a change
        best = annealing.seek(annealing.progress_over(LOCAL_MOVES), HEAT * RELUCTANCE) if how.is_afresh else first
        if how.is_afresh and best.fault:
            return
        annealing.job_cost = part.job_cost
        for _ in range(SPELLS):
            if self._done() >= 1:
                break
            annealing.load(best.records)
            progress = annealing.progress_over(SPELL if how.is_local else SPELL / 3)
            trial = annealing.anneal(
                SETTLING, progress, self._around(profile, homes.changed(best.records), best), step=50
            )
            best = trial if trial.is_better_than(best) else best
        if best is not first:
            self._offers.take(part.whole_plan(profile.plant, best.jobs), best.jobs)

    def _around(self, profile: Profile, changed: Ints, plan: Snapshot) -> Part:
        """Mostly the jobs around one that has changed, and else those that lead to the product."""
        if not len(changed) or self._random.random() < 0.2:
            return Part(profile.recipe_groups == profile.groups[self._part.product])
        start, recipes = self._random.choice(plan.records["start"][changed]), plan.records["recipe"][changed]
        is_changed = np.isin(np.arange(profile.plant.recipe_count), recipes)
        return Part(is_changed, start - profile.duration, start + profile.duration)
