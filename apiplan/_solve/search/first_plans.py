"""The plans at which one thread's annealings begin. Each fresh plan learns from those before it."""

import math

import numpy as np

from apiplan._plant.tables import Floats
from apiplan._solve.budget import Budget
from apiplan._solve.search.annealing import FAULT_PRICE, Annealing, Outline, Part, Progress
from apiplan._solve.search.board import Loading
from apiplan._solve.search.packing import Packer
from apiplan._solve.search.profile import Profile
from apiplan._solve.search.snapshots import Snapshot, records_of

#: Packing begins anew once it has renewed its weights so often.
PACKING_STEPS = 1_500
#: A trial begins at the best of so many fresh plans at most.
MOST_BUILDS = 21
#: A fresh plan leaves out the sales that earn less in their time than this share of the usual.
LEAST_VALUE = 0.6


class FirstPlans:
    """Each method leaves its plan loaded in the annealing."""

    def __init__(self, annealing: Annealing, profile: Profile, budget: Budget, random: np.random.Generator) -> None:
        self._annealing, self._profile, self._budget, self._random = annealing, profile, budget, random
        #: By product: how much earlier it takes its turns, because it came off badly in earlier plans.
        self._advances: Floats = np.zeros(profile.plant.product_count)
        #: The factor on the lot sizes of the best plan so far, and that plan's cost with its faults priced.
        self._stretch, self._least_price = 1.0, math.inf
        self._packer: Packer | None = None

    def build(self, variety: float, hurried: bool = False) -> Snapshot:
        """A fresh plan. With more `variety`, its lot sizes and its order differ more from the usual ones.

        If `hurried`, products take their turns by their demand alone, and not by their safety stock, and only
        firm sales are planned for.
        """
        stretch = self._stretch * math.exp(variety * self._random.normal(0, 0.4))
        outline = self._outline(variety, stretch, hurried)
        plan = self._annealing.build(outline._replace(leads=outline.leads + self._advances))
        self._learn_from(plan, stretch)
        if self._profile.homes:
            plan.records["home"], plan.records["moved"] = -1, True
            return self._annealing.load(plan.records, Loading.BY_WISH)
        return plan

    def build_for_feasibility(self, variety: float) -> Snapshot:
        """Where sales may be given up, it is for the firm ones alone, which fit more often."""
        return self.build(variety, hurried=self._profile.is_local)

    def build_alone(self, variety: float, part: Part) -> Snapshot:
        """A fresh plan of a plant that makes nothing but the products of a part."""
        stretch = math.exp(variety * self._random.normal(0, 0.4))
        return self._annealing.build(self._outline(variety, stretch, False), part)

    def _outline(self, variety: float, stretch: float, hurried: bool) -> Outline:
        profile, random = self._profile, self._random
        count, end = profile.plant.product_count, profile.plant.tables.end
        least_value = profile.time_value and LEAST_VALUE * profile.time_value * math.exp(
            variety * random.normal(0, 0.5)
        )
        return Outline(
            sizes=stretch * profile.lot_sizes * np.exp(variety * random.normal(0, 0.3, count)),
            leads=(1 if hurried else 0.3) * profile.lead_times * np.exp(variety * random.normal(0, 1, count)),
            least_losses=np.full(count, math.inf) if hurried else least_value * profile.unit_times,
            patience=end if hurried else 0.05 * end * math.exp(variety * random.normal()),
            any_recipe=variety * random.random() ** 4,
        )

    def _learn_from(self, plan: Snapshot, stretch: float) -> None:
        costs, overdue = np.maximum(self._annealing.shortfall_costs, 0), self._annealing.overdue
        blame = np.minimum(0.05 * (overdue > 0) + 0.02 * np.sqrt(overdue), 1)
        blame += 0.1 * np.sqrt(costs / (costs.max(initial=0) or 1))
        blame *= self._random.uniform(0.3, 1, len(blame))
        self._advances = 0.95 * self._advances + blame * self._profile.plant.tables.end
        if (price := self._price_of(plan)) < self._least_price:
            self._stretch, self._least_price = stretch, price

    def _price_of(self, plan: Snapshot) -> float:
        return plan.cost + FAULT_PRICE * self._annealing.job_cost * plan.fault

    def is_better_start(self, plan: Snapshot, other: Snapshot) -> bool:
        return self._price_of(plan) < self._price_of(other)

    def build_best(self, progress: Progress) -> Snapshot:
        best = self.build(1)
        for _ in range(MOST_BUILDS - 1):
            if progress() >= 1 or self._budget.exhausted:
                break
            best = min(best, self.build(1), key=self._price_of)
        return self._annealing.load(best.records)

    def build_by_groups(self) -> Snapshot:
        """Each group is planned with the units to itself. Then the jobs of all are put in order, at their sizes."""
        annealing, groups, parts = self._annealing, self._profile.recipe_groups, []
        for group in np.unique(groups):
            plans: list[Snapshot] = []
            # Shortfalls raise the scale, and leave more to gain.
            while not plans or (len(plans) < 3 and annealing.scale > 3 * annealing.job_cost):
                count = len(self.build_alone(0.5, Part(groups == group)).records)
                plans.append(annealing.anneal(1, annealing.progress_over(50 * max(count, 5)), step=100))
            parts.append(min(plans, key=lambda plan: plan.score).records)
        records = np.concatenate(parts)
        records["moved"] = True
        annealing.load(records, Loading.BY_WISH)
        return annealing.reorder(60 * len(records) + 1)

    def pack(self, progress: Progress, start: Snapshot | None = None) -> Snapshot | None:
        """A plan that packing has made feasible. It goes on where it was, or begins at `start` or a fresh plan."""
        if self._budget.exhausted:
            return None
        packer = self._packer
        if start is not None or packer is None or packer.steps > PACKING_STEPS:
            seed, start = int(self._random.integers(2**63)), start or self.build_for_feasibility(1)
            packer = self._packer = Packer(self._profile, self._budget, seed, start.records)
        while packer.fault and not self._budget.exhausted and progress() < 1:
            packer.run(200)
        if packer.fault:
            return None
        self._packer = None
        return self._annealing.load(records_of(packer.jobs), Loading.IN_PLACE)
