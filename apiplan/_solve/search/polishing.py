"""Tries to improve a good plan in one part. Each treatment gets work by what it has gained of late."""

import math
from collections import deque

import numpy as np
from numpy.random import Generator

from apiplan._solve.budget import Budget
from apiplan._solve.search.annealing import Annealing, Part
from apiplan._solve.search.board import Loading
from apiplan._solve.search.first_plans import FirstPlans
from apiplan._solve.search.profile import Profile
from apiplan._solve.search.snapshots import Marks, Snapshot, grafted

#: How many earlier plans are kept as donors.
DONORS = 12
#: Each treatment is taken to have gained once in this much work, and its record fades within the second amount.
PRIOR_WORK, MEMORY = 30_000, 600_000


class Polisher:
    def __init__(
        self, annealing: Annealing, first_plans: FirstPlans, profile: Profile, budget: Budget, random: Generator
    ) -> None:
        self._first_plans = first_plans
        self._annealing, self._profile, self._budget, self._random = annealing, profile, budget, random
        self.donors: deque[Snapshot] = deque(maxlen=DONORS)
        #: In replanning, the earlier plan.
        self.origin: Snapshot | None = None
        self._work, self._gains, self._turns = np.zeros((3, len(self._TREATMENTS)))

    def attempt(self, snapshot: Snapshot) -> Snapshot:
        """A variant of the plan, which may be worse."""
        index, began = int(self._turns.argmin()), self._budget.work
        result = self._TREATMENTS[index](self, snapshot)
        self._budget.charge(1 + len(snapshot.records) // 10)  # for loading
        work = self._budget.work - began
        gain = max(0.0, snapshot.cost - result.cost) / self._annealing.scale if result.fault <= snapshot.fault else 0.0
        self._work[index] += work
        self._gains[index] += math.sqrt(min(gain, 25.0))  # one lucky hit says little about the next
        self._turns[index] += work * (self._work[index] + PRIOR_WORK) / (self._gains[index] + 1)
        self._work *= math.exp(-work / MEMORY)
        self._gains *= math.exp(-work / MEMORY)
        return result

    def _between(self, low: float, high: float) -> float:
        return float(low * (high / low) ** self._random.random())

    def _any_job(self, snapshot: Snapshot) -> tuple[int, float]:
        """A recipe and a start. Jobs that have changed in a replan, or whose products run short, are likelier."""
        records, random, homes = snapshot.records, self._random, self._profile.homes
        if not len(records) or random.random() < 0.02:  # a group may have no job yet
            return int(random.integers(len(self._profile.recipe_groups))), 0.0
        if homes and homes.prices.any() and random.random() < 0.8 and len(changed := homes.changed(records)):
            record = records[random.choice(changed)]
        elif random.random() < 0.5:
            self._annealing.load(records)
            groups, own_groups = self._profile.groups, self._profile.recipe_groups[records["recipe"]]
            costs = np.bincount(groups + 1, self._annealing.shortfall_costs, len(groups) + 2)
            weights = np.maximum(costs[own_groups + 1], 0) + 3 * self._annealing.scale
            record = records[random.choice(len(records), p=weights / weights.sum())]
        else:
            record = records[random.integers(len(records))]
        return int(record["recipe"]), float(record["start"])

    def _group_of(self, recipe: int) -> Part:
        return Part(self._profile.recipe_groups == self._profile.recipe_groups[recipe])

    def _around(self, snapshot: Snapshot, recipes: Marks, start: float, size: int) -> tuple[Part, int]:
        """So many jobs of the marked recipes that are nearest to a time, and how many there are."""
        distances = np.abs(snapshot.records["start"][recipes[snapshot.records["recipe"]]] - start)
        if len(distances) <= size:
            return Part(recipes), len(distances)
        reach = np.partition(distances, size)[size]
        return Part(recipes, start - reach, start + reach), size

    def _anneal(self, hot: float, moves: int, part: Part | None, shortfalls_heat: bool = True) -> Snapshot:
        progress, step = self._annealing.progress_over(moves), max(20, min(200, moves // 12))
        return self._annealing.anneal(hot, progress, part, step=step, shortfalls_heat=shortfalls_heat)

    def _reheat(self, snapshot: Snapshot, recipes: Marks, start: float, size: int) -> Snapshot:
        part, count = self._around(snapshot, recipes, start, size)
        self._annealing.load(snapshot.records)
        return self._anneal(self._between(0.1, 0.8), 150 * max(count, 3), part)

    def _reheat_window(self, snapshot: Snapshot) -> Snapshot:
        """A short time, for the groups on all units that one group uses."""
        recipe, start = self._any_job(snapshot)
        recipes = self._profile.sharing_units(self._group_of(recipe).recipes)
        return self._reheat(snapshot, recipes, start, int(self._between(10, 45)))

    def _reheat_unit(self, snapshot: Snapshot) -> Snapshot:
        """A short time, for the groups on one unit."""
        recipe, start = self._any_job(snapshot)
        recipes = self._profile.sharing_units(np.arange(len(self._profile.recipe_groups)) == recipe)
        return self._reheat(snapshot, recipes, start, int(self._between(10, 45)))

    def _reheat_group(self, snapshot: Snapshot) -> Snapshot:
        recipe, start = self._any_job(snapshot)
        return self._reheat(snapshot, self._group_of(recipe).recipes, start, int(self._between(15, 90)))

    def _kick(self, snapshot: Snapshot) -> Snapshot:
        """A few jobs of a group get very hot for a moment, and then those around them settle."""
        recipe, start = self._any_job(snapshot)
        group = self._group_of(recipe).recipes
        self._annealing.load(snapshot.records)
        part, _ = self._around(snapshot, group, start, 6)
        self._annealing.anneal(5, self._annealing.progress_over(1), part, step=int(self._between(4, 30)))
        part, _ = self._around(snapshot, self._profile.sharing_units(group), start, 20)
        return self._anneal(0.1, 400, part)

    def _with_group(self, snapshot: Snapshot, donor: Snapshot, group: Part) -> Snapshot:
        """The plan with the donor's jobs of a group, after these have settled among the others."""
        lifted = self._random.random() < 0.15 and donor is not self.origin
        first = self._annealing.load(grafted(snapshot.records, donor.records, group.recipes, lifted), Loading.BY_WISH)
        count = int(group.recipes[first.records["recipe"]].sum())
        return self._anneal(self._between(0.05, 0.3), 50 * max(count, 3), group, shortfalls_heat=False)

    def _graft(self, snapshot: Snapshot) -> Snapshot:
        """A group comes from another good plan or, in replanning, goes back to how it was."""
        donors = [self.origin] if self.origin and self._random.random() < 0.7 else list(self.donors) or [snapshot]
        donor = donors[self._random.integers(len(donors))]
        return self._with_group(snapshot, donor, self._group_of(self._any_job(snapshot)[0]))

    def _plan_alone(self, snapshot: Snapshot) -> Snapshot:
        """A group with the units to itself finds lot sizes that the others would bar the way to."""
        group = self._group_of(self._any_job(snapshot)[0])
        own = snapshot.records[group.recipes[snapshot.records["recipe"]]]
        own["moved"] = True
        before = self._annealing.load(own, Loading.BY_WISH, alone=group)
        if self._random.random() < 0.3:
            self._first_plans.build_alone(1, group)
        donor = self._anneal(self._between(0.5, 4), 150 * min(max(len(own), 3), 100), None)
        if len(own) == len(snapshot.records):
            return self._annealing.load(donor.records)
        if not donor.is_better_than(before, by=self._annealing.job_cost):
            return snapshot
        return self._with_group(snapshot, donor, group)

    _TREATMENTS = (_reheat_window, _reheat_unit, _reheat_group, _graft, _plan_alone, _kick)
