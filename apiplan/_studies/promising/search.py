"""One thread's search for an earlier time, a larger quantity, and then fewer changes.

An attempt asks the default search for any feasible plan that ships a given quantity by a given time. That moves many
more campaigns than it must, so the rest of the time goes to taking changes back.
"""

import math
from itertools import count, cycle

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

#: The shares of the limit by which the first attempts at the whole order end, and all attempts.
FIRST_SHARE, ATTEMPTS_SHARE = 0.4, 0.75
#: The moves of a first attempt. It is repeated while the fault falls to this share.
MOVES, GAIN = 1_000, 0.6
#: The heat of an attempt, and that at which changes are taken back.
SEEKING, SETTLING = 0.3, 2.0
#: A round of taking changes back has so many spells of so many moves. So many rounds in a row may gain nothing.
SPELLS, SPELL, IDLE_ROUNDS = 6, 300, 4


class Stride:
    """By how much the next attempt is to beat the best offer. It grows with each success and shrinks with each failure.

    Below its `usual` length it asks for any gain at all. If that fails too, it begins again with more moves.
    """

    def __init__(self, usual: float, least: float) -> None:
        self._usual, self._least, self._length = usual, least, 8 * usual
        self.moves: float = MOVES

    def within(self, gap: float) -> float:
        self._length = min(self._length, gap)
        return self._length

    def note(self, has_gained: bool) -> None:
        if has_gained:
            self._length = max(2 * self._length, self._usual)
        elif self._length <= self._least:
            self._length, self.moves = 64 * self._usual, 1.5 * self.moves
        else:
            self._length = self._length / 3 if self._length > 1.5 * self._usual else self._least


class Search:
    def __init__(self, index: int, part: OpenPart, offers: Offers, team: Team, options: Options) -> None:
        self._index, self._part, self._offers, self._team, self._options = index, part, offers, team, options
        self._budget, self._random = team.budgets[index], np.random.default_rng([options.seed, index])
        self._end, self._quantity = part.plant.tables.end, offers.order.quantity
        self._sooner = Stride(part.usual_duration / 2, max(100 * TOLERANCE, 1e-6 * self._end))
        self._more = Stride(part.batch_size, max(1e-5, 1e-4 * min(part.batch_size, self._quantity)))

    def run(self) -> None:
        offers, given = self._offers, self._part.given
        if self._index == 0:
            self._attempt(self._quantity, offers.soonest, given, MOVES / 2, FIRST_SHARE, is_local=True)
        self._attempt(self._quantity, offers.soonest, given, MOVES, FIRST_SHARE)
        if offers.whole is None:
            self._attempt(self._quantity, self._end, given, MOVES, 1, is_local=self._index == 0)
        steps = [self._try_sooner, self._try_more][: 1 + offers.may_be_on_time]
        for step in cycle(steps[:: -1 if self._index % 2 else 1]):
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

    def _try_sooner(self) -> None:
        whole, stride = self._offers.whole, self._sooner
        if whole is None:
            self._attempt(self._quantity, self._end, self._part.given, stride.moves, 1)
            stride.moves *= 1.5
            return
        latest = whole.time - stride.within(whole.time - self._offers.soonest)
        self._attempt(self._quantity, latest, whole.jobs, stride.moves, ATTEMPTS_SHARE)
        stride.note((self._offers.whole or whole).time < whole.time - TOLERANCE)

    def _try_more(self) -> None:
        part, stride = self._offers.part, self._more
        before, jobs = (part.order.quantity, part.jobs) if part else (0.0, self._part.given)
        quantity = before + stride.within(self._quantity - before)
        self._attempt(quantity, self._offers.soonest, jobs, stride.moves, ATTEMPTS_SHARE)
        stride.note(self._offers.part is not None and self._offers.part.order.quantity > before)

    def _attempt(
        self, quantity: float, latest: float, jobs: Jobs, moves: float, share: float, *, is_local: bool = False
    ) -> None:
        if self._is_over(share):
            return
        profile = self._part.profile_for(quantity, max(latest, self._offers.soonest), self._part.job_cost, is_local)
        self._budget.charge(SPELL)
        if not profile.plant.recipe_count:  # nothing can be made, so only the orders can change
            self._offers.take(self._part.whole_plan(profile.plant, ()), ())
            return
        annealing, best = self._loaded(profile, jobs)
        before = math.inf
        while 0 < best.fault < GAIN * before and not self._is_over(share):
            before, best = best.fault, annealing.seek(self._progress(annealing, moves, share), SEEKING)
        if not best.fault:
            self._offers.take(self._part.whole_plan(profile.plant, best.jobs), best.jobs)

    def _progress(self, annealing: Annealing, moves: float, share: float) -> Progress:
        by_moves = annealing.progress_over(moves)
        return lambda: 1 if self._is_over(share) else by_moves()

    def _loaded(self, profile: Profile, jobs: Jobs) -> tuple[Annealing, Snapshot]:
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
        profile = self._part.profile_for(offer.order.quantity, offer.time, self._part.price, is_local)
        if not profile.plant.recipe_count or profile.homes is None:
            return
        annealing, first = self._loaded(profile, offer.jobs)
        best, own = first, profile.recipe_groups == profile.groups[self._part.product]
        for _ in range(SPELLS):
            changed, around = best.records[profile.homes.changed(best.records)], Part(own)
            if len(changed) and self._random.random() < 0.8:
                start, recipes = self._random.choice(changed["start"]), np.isin(range(len(own)), changed["recipe"])
                around = Part(recipes, start - profile.duration, start + profile.duration)
            annealing.load(best.records)
            trial = annealing.anneal(SETTLING, annealing.progress_over(SPELL), around, step=50)
            best = trial if trial.is_better_than(best) else best
            if self._done() >= 1:
                break
        if best is not first and not best.fault:
            self._offers.take(self._part.whole_plan(profile.plant, best.jobs), best.jobs)
