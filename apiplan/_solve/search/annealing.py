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
from apiplan._solve.search.packing import Packer
from apiplan._solve.search.profile import Profile
from apiplan._solve.search.snapshots import Marks, Records, Snapshot, records_of

#: Set by the tests: each move that is kept is compared with a full evaluation.
CHECKING = False

#: The last temperature, as a share of what a job costs or, if that is nothing, of the scale.
COLD, COLD_WITHOUT_JOB_COST = 0.025, 0.22
#: What a batch that is overdue by the length of a job costs at first, as a multiple of the scale.
FAULT_PRICE = 20
#: The temperature at which a feasible plan is sought, as a multiple of the scale.
SEEKING_HEAT = 6
#: Packing begins anew once it has renewed its weights so often.
PACKING_STEPS = 1_500
#: A trial begins at the best of so many fresh plans at most.
MOST_BUILDS = 21

#: The share of an annealing that is done.
Progress = Callable[[], float]


class Part(NamedTuple):
    """The jobs of the marked recipes that run between two times."""

    recipes: Marks
    begin: float = -math.inf
    end: float = math.inf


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


class Annealing:
    def __init__(self, profile: Profile, budget: Budget, random: np.random.Generator) -> None:
        self._profile, self._budget, self._random = profile, budget, random
        self._annealer = Annealer(profile, budget, int(random.integers(2**63)), CHECKING)
        self._mix = Mix(self._annealer, budget)
        #: By product: how much earlier it takes its turns, because it came off badly in earlier first plans.
        self._advances: Floats = np.zeros(profile.plant.product_count)
        #: The factor on the lot sizes of the best first plan so far, and that plan's cost with its faults priced.
        self._stretch, self._least_price = 1.0, math.inf
        self._packer: Packer | None = None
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

    def build(self, variety: float, alone: Part | None = None, hurried: bool = False) -> Snapshot:
        """A fresh plan. With more `variety`, its lot sizes and its order differ more from the usual ones.

        If `hurried`, products take their turns by their demand alone, and not by their safety stock.
        """
        profile, random = self._profile, self._random
        count, end = profile.plant.product_count, profile.plant.tables.end
        self.load(records_of(()), alone=alone)
        stretch = (self._stretch if alone is None else 1) * math.exp(variety * random.normal(0, 0.4))
        sizes = stretch * profile.lot_sizes * np.exp(variety * random.normal(0, 0.3, count))
        leads = (1 if hurried else 0.3) * profile.lead_times * np.exp(variety * random.normal(0, 1, count))
        leads += self._advances * (alone is None)
        patience = end if hurried else 0.05 * end * math.exp(variety * random.normal())
        self._annealer.build(sizes, leads, patience, variety * random.random() ** 4)
        if alone is None:
            costs, overdue = np.maximum(self.shortfall_costs, 0), self._annealer.overdue
            blame = np.minimum(0.05 * (overdue > 0) + 0.02 * np.sqrt(overdue), 1)
            blame += 0.1 * np.sqrt(costs / (costs.max(initial=0) or 1))
            self._advances = 0.95 * self._advances + blame * random.uniform(0.3, 1, count) * end
            if (price := self._price_of(self.best_score)) < self._least_price:
                self._stretch, self._least_price = stretch, price
        if profile.homes and alone is None:
            records = self.best().records
            records["home"], records["moved"] = -1, True
            return self.load(records, Loading.BY_WISH)
        return self.best()

    def _price_of(self, score: tuple[float, float]) -> float:
        return score[1] + FAULT_PRICE * self.job_cost * score[0]

    def build_best(self, progress: Progress) -> Snapshot:
        best = self.build(1)
        for _ in range(MOST_BUILDS - 1):
            if progress() >= 1 or self._budget.exhausted:
                break
            best = min(best, self.build(1), key=lambda plan: self._price_of(plan.score))
        return self.load(best.records)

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
    ) -> Snapshot:
        """Cools down from `hot` times the scale, `step` moves at a time, and returns the best plan.

        Without `shortfalls_heat`, only the cost of a job sets the temperature. A `runnable` plan stays so.
        """
        profile, job_cost = self._profile, self.job_cost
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
            )
            self._annealer.run(step, terms, *focus)
            self._annealer.reweigh(1.1, 0.97, 30)
            self._mix.adapt()
        return self.best()

    def seek(self, progress: Progress, heat: float = 1, guards_stocks: bool = True) -> Snapshot:
        """Anneals the faults, with the cost hardly counting, until there is none or `progress` reaches 1.

        Most moves begin in the groups that are overdue.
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
            )
            overdue = np.isin(profile.recipe_groups, profile.groups[self._annealer.overdue > 0])
            focus = (overdue.tobytes(), -math.inf, self._annealer.last_overdue) if self._random.random() < 0.9 else ()
            self._annealer.run(100, terms, *focus)
            self._annealer.reweigh(1.1, 0.96, 100)
            self._mix.adapt()
        return self.best()

    def pack(self, progress: Progress, start: Snapshot | None = None) -> Snapshot | None:
        """A plan that packing has made feasible. It goes on where it was, or begins at `start` or a fresh plan."""
        packer = self._packer
        if start is not None or packer is None or packer.steps > PACKING_STEPS:
            seed, records = int(self._random.integers(2**63)), (start or self.build(1)).records
            packer = self._packer = Packer(self._profile, self._budget, seed, records)
        while packer.fault and not self._budget.exhausted and progress() < 1:
            packer.run(200)
        if packer.fault:
            return None
        self._packer = None
        return self.load(records_of(packer.jobs), Loading.IN_PLACE)

    def build_by_groups(self) -> Snapshot:
        """Each group is planned with the units to itself. Then the jobs of all are put in order, at their sizes."""
        groups, parts = self._profile.recipe_groups, []
        for group in np.unique(groups):
            plans: list[Snapshot] = []
            while not plans or (len(plans) < 3 and self.scale > 3 * self.job_cost):  # shortfalls leave more to gain
                count = len(self.build(0.5, alone=Part(groups == group)).records)
                plans.append(self.anneal(1, self.progress_over(50 * max(count, 5)), step=100))
            parts.append(min(plans, key=lambda plan: plan.score).records)
        records = np.concatenate(parts)
        records["moved"] = True
        self.load(records, Loading.BY_WISH)
        with self._mix.only_ordering():
            return self.anneal(0.2, self.progress_over(60 * len(records) + 1), step=100, cold=1)
