"""The best plan of a search. Only plans that the evaluator has judged get in."""

import math
import threading
from typing import NamedTuple

import numpy as np

from apiplan._core.evaluation import evaluate_on
from apiplan._core.jobs import plan_of
from apiplan._core.plant import Plant
from apiplan._core.schedule import Schedule
from apiplan._model import Evaluation, Plan, Rule


class Rank(NamedTuple):
    """The smaller is the better. The finder breaks ties, so that the threads' timing does not."""

    lateness: float
    cost: float
    finder: int


class Judged(NamedTuple):
    rank: Rank
    plan: Plan
    evaluation: Evaluation


class Incumbent:
    def __init__(self, plant: Plant, plan: Plan, changed: threading.Event) -> None:
        self.plant = plant
        self._changed = changed
        self._lock = threading.Lock()
        self.best = self._judged(plan, -1)

    def may_accept(self, lateness: float, cost: float) -> bool:
        """Whether a plan with about this score is worth judging."""
        rank = self.best.rank
        if lateness or rank.lateness:
            return lateness <= rank.lateness * (1 + 1e-6)
        return cost <= rank.cost + 1e-9 * abs(rank.cost)

    def take(self, schedule: Schedule, finder: int) -> None:
        self.offer(plan_of(self.plant, schedule.snapshot(), schedule.orders()), finder)

    def offer(self, plan: Plan, finder: int) -> Judged:
        judged = self._judged(plan, finder)
        with self._lock:
            if judged.rank < self.best.rank:
                self.best = judged
                self._changed.set()
        return judged

    def _judged(self, plan: Plan, finder: int) -> Judged:
        evaluation = evaluate_on(self.plant, plan)
        return Judged(Rank(self._lateness(evaluation), evaluation.total_cost, finder), plan, evaluation)

    def _lateness(self, evaluation: Evaluation) -> float:
        """Overdue demand. A plan that cannot be run at all counts as infinitely late."""
        if evaluation.feasible:
            return 0.0
        if any(violation.rule is not Rule.BACKLOG for violation in evaluation.violations):
            return math.inf
        tables = self.plant.tables
        overdue = np.maximum(0.0, -evaluation.stock - tables.late_limit[:, 1:])
        return float(
            f"{overdue.sum(axis=1) @ (1 / tables.lateness_unit):.9g}"
        )  # so that rounding leaves ties to the cost
