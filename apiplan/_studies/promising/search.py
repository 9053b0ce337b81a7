"""One thread's search for an earlier time, a larger quantity, and then fewer changes.

An attempt asks the default search for any feasible plan that ships a given quantity by a given time. That moves many
more campaigns than it must, so the rest of the time goes to taking changes back.
"""

import math
from functools import partial
from itertools import count, cycle, islice

import numpy as np

from apiplan._model.limits import TOLERANCE
from apiplan._solve.jobs import Jobs
from apiplan._solve.options import Options
from apiplan._solve.search.annealing import Annealing, Part, Progress
from apiplan._solve.search.board import Loading
from apiplan._solve.search.profile import Profile
from apiplan._solve.search.snapshots import Snapshot, records_of
from apiplan._solve.team import Team
from apiplan._studies.promising.offers import Offer, Offers
from apiplan._studies.promising.open_part import OpenPart

#: The shares of the limit by which the first attempt at the whole order ends, and all attempts.
FIRST_SHARE, ATTEMPTS_SHARE = 0.35, 0.75
#: The moves with which an attempt begins, local and wide. They are repeated while the fault falls to this share.
LOCAL_MOVES, WIDE_MOVES, GAIN = 1_500, 600, 0.7
#: The chance that an attempt goes on with wide moves, which take ten times as long.
WIDE = 0.4
#: The heat of an attempt, and that at which changes are taken back.
SEEKING, SETTLING = 0.4, 2.0
#: A round of taking changes back has so many spells of so many moves. So many rounds in a row may gain nothing.
SPELLS, SPELL, IDLE_ROUNDS = 10, 300, 3
#: An attempt asks for so many more batches at most, unless as many are found already.
MORE_BATCHES = 8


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
        offers = self._offers
        nearest = self._attempt(self._quantity, offers.soonest, self._part.given, until=FIRST_SHARE, wide=1)
        sooner, more = Stride(nearest), Stride(nearest)
        steps = [partial(self._try_sooner, sooner), partial(self._try_more, more)][: 1 + offers.may_be_on_time]
        for step in islice(cycle(steps), self._index, None):
            if self._is_over(ATTEMPTS_SHARE if offers.whole or offers.part else 1):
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

    def _try_sooner(self, stride: Stride) -> None:
        offers, end = self._offers, self._end
        if offers.whole is None:
            self._attempt(self._quantity, end, self._part.given, stride.effort, until=1, wide=1)
        if (whole := offers.whole) is None:
            stride.effort *= 1.3
            return
        latest = whole.time - max(stride.share * (whole.time - offers.soonest), 100 * TOLERANCE, 1e-7 * end)
        latest, jobs = max(latest, offers.soonest), whole.jobs if stride.jobs is None else stride.jobs
        jobs = self._attempt(self._quantity, latest, jobs, stride.effort, hurries=not stride.share)
        stride.note(jobs, (offers.whole or whole).time < whole.time - TOLERANCE)

    def _try_more(self, stride: Stride) -> None:
        offers, size = self._offers, self._part.batch_size
        before, jobs = (offers.part.order.quantity, offers.part.jobs) if offers.part else (0.0, self._part.given)
        way = min(self._quantity - before, max(MORE_BATCHES * size, before))
        quantity = min(self._quantity, before + max(stride.share * way, 1e-4 * min(size, self._quantity), 1e-5))
        jobs = self._attempt(quantity, offers.soonest, jobs if stride.jobs is None else stride.jobs, stride.effort)
        stride.note(jobs, offers.part is not None and offers.part.order.quantity > before)

    def _attempt(
        self,
        quantity: float,
        latest: float,
        jobs: Jobs,
        effort: float = 1,
        *,
        until: float = ATTEMPTS_SHARE,
        wide: float = WIDE,
        hurries: bool = False,
    ) -> Jobs:
        """Returns the jobs that came nearest. If it `hurries`, the order's makers start as early as they can."""
        if self._is_over(until):
            return jobs
        profile = self._profile(quantity, latest, self._part.job_cost, hurries)
        phases = [(True, LOCAL_MOVES), (False, WIDE_MOVES)][: 1 + (self._random.random() < wide)]
        for is_local, moves in phases if profile.plant.recipe_count else ():
            annealing, best = self._loaded(profile, jobs, is_local)
            before = math.inf
            while 0 < best.fault < GAIN * before and not self._is_over(until):
                before, best = best.fault, annealing.seek(self._progress(annealing, effort * moves, until), SEEKING)
            jobs = best.jobs
            if not best.fault or self._is_over(until):
                break
        self._offers.take(self._part.whole_plan(profile.plant, jobs), jobs)
        return jobs

    def _profile(self, quantity: float, latest: float, price: float, hurries: bool) -> Profile:
        self._budget.charge(SPELL)
        due = min(self._offers.first_without_backlog, latest) if hurries else latest
        return self._part.profile_for(quantity, due, latest, price)

    def _progress(self, annealing: Annealing, moves: float, share: float) -> Progress:
        by_moves = annealing.progress_over(moves)
        return lambda: 1 if self._is_over(share) else by_moves()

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
            untidy = [o for o in before[: 2 - offers.is_soonest] if o and (o.changes or o.shortfall_cost)]
            if not untidy or idle >= IDLE_ROUNDS * len(untidy) or self._done() >= 1:
                return
            turn, place = divmod(number, len(untidy))
            self._take_back(untidy[place], is_local=turn % 3 < 2)
            idle = idle + 1 if before[0] is offers.whole and before[1] is offers.part else 0

    def _take_back(self, offer: Offer, is_local: bool) -> None:
        """Each spell anneals the jobs around one that has changed."""
        profile = self._profile(offer.order.quantity, offer.time, self._part.price, offer.time > self._offers.soonest)
        if not profile.plant.recipe_count or profile.homes is None:
            return
        annealing, first = self._loaded(profile, offer.jobs, is_local)
        best, own = first, profile.recipe_groups == profile.groups[self._part.product]
        for _ in range(SPELLS):
            changed, around = best.records[profile.homes.changed(best.records)], Part(own)
            if len(changed) and self._random.random() < 0.8:
                start, recipes = self._random.choice(changed["start"]), np.isin(range(len(own)), changed["recipe"])
                around = Part(recipes, start - profile.duration, start + profile.duration)
            annealing.load(best.records)
            trial = annealing.anneal(SETTLING, annealing.progress_over(SPELL if is_local else SPELL / 3), around, step=50)
            best = trial if trial.is_better_than(best) else best
            if self._done() >= 1:
                break
        if best is not first and not best.fault:
            self._offers.take(self._part.whole_plan(profile.plant, best.jobs), best.jobs)
