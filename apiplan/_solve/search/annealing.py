"""One thread's annealer with its controls: the temperature, the price of faults, and the mix of moves."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from apiplan._plant.tables import Floats
from apiplan._solve.budget import Budget
from apiplan._solve.search.annealer import Annealer
from apiplan._solve.search.board import Loading
from apiplan._solve.search.mix import Mix
from apiplan._solve.search.profile import Profile
from apiplan._solve.search.snapshots import Marks, Records, Snapshot, records_of

#: Set by the tests: each move that is kept is compared with a full evaluation.
CHECKING = False

#: The last temperature, as a share of what a job costs or, if that is nothing, of the scale.
COLD, COLD_WITHOUT_JOB_COST = 0.025, 0.22
#: What a batch that is overdue by the length of a job costs at first, as a multiple of the scale.
FAULT_PRICE = 20
#: What the time of jobs costs when thinning begins, as a multiple of what it usually earns.
BUSY = 0.8
#: The temperature at which a feasible plan is sought, as a multiple of the scale.
SEEKING_HEAT = 6

#: The share of an annealing that is done.
Progress = Callable[[], float]


class Part(NamedTuple):
    """The jobs of the marked recipes that run between two times."""

    recipes: Marks
    begin: float = -math.inf
    end: float = math.inf


class Outline(NamedTuple):
    """The record of this name in building.pxd."""

    sizes: Floats
    leads: Floats
    least_losses: Floats
    patience: float
    any_recipe: float


class Terms(NamedTuple):
    """By what moves are kept or taken back."""

    temperature: float
    #: Added to the temperature for the square root of what the job's output costs to hold, since large jobs are stiff.
    stock_temperature: float
    fault_price: float
    #: Charged for a new job besides its cost. Without it, a hot plan falls apart into ever more jobs.
    job_price: float
    #: What it usually costs to be early by one unit of time.
    time_price: float
    #: The least that it costs to be late by one unit of time. A move that is too late is given up. With 0, none is.
    lateness_price: float
    job_cost: float
    #: No move may make material lack or overflow.
    guards_stocks: bool
    #: Nor may it run past the horizon.
    guards_all: bool = False
    #: Charged for each unit of time that jobs take. It thins a plan out to its best sales, which leaves room to move.
    busy_price: float = 0


class Annealing:
    def __init__(self, profile: Profile, budget: Budget, random: np.random.Generator) -> None:
        self._profile, self._budget, self._random = profile, budget, random
        self._annealer = Annealer(profile, budget, int(random.integers(2**63)), CHECKING)
        self._mix = Mix(self._annealer, budget)
        #: What one more job costs: see `Profile.job_cost`.
        self.job_cost = 0.0

    @property
    def scale(self) -> float:
        """The money that a temperature of 1 stands for: a job's cost, and its share of what shortfalls cost."""
        return self.job_cost + self._annealer.shortfall_cost / max(self._annealer.job_count, 1) or 1.0

    @property
    def best_score(self) -> tuple[float, float]:
        return self._annealer.best_fault_and_cost

    @property
    def shortfall_costs(self) -> Floats:
        return self._annealer.shortfall_costs

    @property
    def overdue(self) -> Floats:
        return self._annealer.overdue

    def calibrate(self, snapshot: Snapshot) -> None:
        self.job_cost = self._profile.job_cost(snapshot.jobs)

    def best(self) -> Snapshot:
        return Snapshot(*self._annealer.best_plan())

    def load(self, records: Records, loading: Loading = Loading.EXACTLY, alone: Part | None = None) -> Snapshot:
        """With `alone`, the plant makes nothing but the products of that part."""
        homes = self._profile.homes
        if homes and loading != Loading.EXACTLY and (records["home"] < 0).all():
            records = homes.settle(records)
        self._annealer.load(records, loading, None if alone is None else self._profile.absent_without(alone.recipes))
        self._annealer.reweigh(1, 1, 1)
        return self.best()

    def build(self, outline: Outline, alone: Part | None = None) -> Snapshot:
        self.load(records_of(()), alone=alone)
        self._annealer.build(*outline)
        return self.best()

    def trimmed(self, snapshot: Snapshot) -> Snapshot:
        """The plan without what keeps it from being run."""
        self.load(snapshot.records)
        self._annealer.trim()
        return self.best()

    def released(self, snapshot: Snapshot) -> Snapshot:
        """The plan in which each job starts just in time, wherever that costs no more."""
        self.load(snapshot.records)
        self._annealer.release()
        return self.best()

    def progress_over(self, moves: float) -> Progress:
        budget, began = self._budget, self._budget.work
        return lambda: (budget.work - began) / moves

    def anneal(
        self,
        hot: float,
        progress: Progress,
        part: Part | None = None,
        *,
        step: int = 200,
        cold: float = COLD,
        shortfalls_heat: bool = True,
        runnable: bool = False,
        thinning: bool = False,
    ) -> Snapshot:
        """Cools down from `hot` times the scale, `step` moves at a time, and returns the best plan.

        Without `shortfalls_heat`, only the cost of a job sets the temperature. A `runnable` plan stays so. With
        `thinning`, the time of jobs has a price at first.
        """
        profile, job_cost = self._profile, self.job_cost
        shortfalls_heat &= not profile.is_local  # there, they are mostly sales that are given up for good
        focus = () if part is None else (part.recipes.tobytes(), part.begin, part.end)
        while not self._budget.exhausted and (done := progress()) < 1:
            scale = self.scale
            low = cold * job_cost or COLD_WITHOUT_JOB_COST * scale
            high = hot * (job_cost + 2 * shortfalls_heat * (scale - job_cost) or scale)
            temperature, fault_price = high * min(low / high, 1) ** done, FAULT_PRICE * scale
            terms = Terms(
                temperature=temperature,
                stock_temperature=0.5 * temperature * hot * (1 - done) / math.sqrt(scale),
                fault_price=fault_price,
                job_price=max(0, 3 * temperature - 6 * job_cost),
                time_price=scale / profile.duration,
                lateness_price=0 if profile.homes else min(profile.lateness_price, fault_price / profile.duration / 2),
                job_cost=job_cost,
                guards_stocks=True,
                guards_all=runnable,
                busy_price=thinning * BUSY * profile.time_value * (1 - done) ** 2,
            )
            self._annealer.run(step, terms, *focus)
            self._annealer.reweigh(1.1, 0.97, 30)
            self._mix.adapt()
        return self.best()

    def seek(self, progress: Progress, heat: float = 1, guards_stocks: bool = True) -> Snapshot:
        """Anneals the faults, with the cost hardly counting, until there is none or `progress` reaches 1.

        Most moves begin in the groups that are overdue, and sales that may be given up make room.
        """
        profile = self._profile
        first_tolerance = 0.6 * heat * math.exp(0.5 * self._random.normal())
        while self.best_score[0] and not self._budget.exhausted and (done := progress()) < 1:
            scale = self.scale
            temperature = SEEKING_HEAT * heat * scale
            fault_price = temperature / (first_tolerance * 0.1**done)
            terms = Terms(
                temperature=temperature,
                stock_temperature=0,
                fault_price=fault_price,
                job_price=0.3 * temperature,
                time_price=scale / profile.duration,
                lateness_price=0 if profile.homes else fault_price / profile.duration / 2,
                job_cost=self.job_cost,
                guards_stocks=guards_stocks,
                busy_price=SEEKING_HEAT * profile.time_value,
            )
            overdue = np.isin(profile.recipe_groups, profile.groups[self._annealer.overdue > 0])
            focus = (overdue.tobytes(), -math.inf, self._annealer.last_overdue) if self._random.random() < 0.9 else ()
            self._annealer.run(100, terms, *focus)
            self._annealer.reweigh(1.1, 0.96, 100)
            self._mix.adapt()
        return self.best()

    def reorder(self, moves: int) -> Snapshot:
        """Anneals the order of the jobs, and leaves their sizes."""
        with self._mix.only_ordering():
            return self.anneal(0.2, self.progress_over(moves), step=100, cold=1)
