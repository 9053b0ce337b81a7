"""The best plan of a search. Only plans that the evaluator has judged get in."""

import math
import threading
from typing import NamedTuple

from apiplan._check.evaluation import evaluate
from apiplan._model import Evaluation, Plan, Rule
from apiplan._plant.plant import Plant
from apiplan._plant.tables import Tables
from apiplan._solve.explanation.deficits import overdue_of
from apiplan._solve.jobs import Jobs, plan_of
from apiplan._solve.ledgers import Ledgers


class Rank(NamedTuple):
    """The smaller is the better. The finder breaks ties, so that the threads' timing does not."""

    #: What storage limits are exceeded by, which the past or fixed receipts can force. Infinite if it cannot be run.
    damage: float
    lateness: float
    cost: float
    finder: int


class Judged(NamedTuple):
    rank: Rank
    plan: Plan
    evaluation: Evaluation
    #: In a replan: the changes whose price the rank includes.
    changes: int = 0


class Incumbent:
    def __init__(self, plant: Plant, plan: Plan, changed: threading.Event) -> None:
        self.plant = plant
        self._changed = changed
        self._lock = threading.Lock()
        self.best = self._judged(plan, -1)

    def may_accept(self, lateness: float, cost: float) -> bool:
        """Whether a plan with about this score is worth judging."""
        rank = self.best.rank
        if rank.damage:
            return True
        if lateness or rank.lateness:
            return lateness <= rank.lateness * (1 + 1e-6)
        return cost <= rank.cost + 1e-9 * abs(rank.cost)

    def take(self, jobs: Jobs, finder: int, final: bool = False) -> None:
        """A `final` plan gets more time for its orders and sales."""
        self.offer(completed(self.plant, jobs, final), finder)

    def offer(self, plan: Plan, finder: int) -> Judged:
        return self._enter(self._judged(plan, finder))

    def _enter(self, judged: Judged) -> Judged:
        with self._lock:
            if judged.rank < self.best.rank:
                self.best = judged
                self._changed.set()
        return judged

    def _judged(self, plan: Plan, finder: int) -> Judged:
        evaluation = evaluate(self.plant.instance, plan)
        return Judged(rank_of(self.plant.tables, plan, evaluation, finder), plan, evaluation)


def completed(plant: Plant, jobs: Jobs, improved: bool = False) -> Plan:
    """The plan of these jobs, with the orders and the sales that follow from them."""
    ledgers = Ledgers(plant, jobs, improved)
    return plan_of(plant, jobs, ledgers.orders(), ledgers.sales)


def rank_of(tables: Tables, plan: Plan, evaluation: Evaluation, finder: int) -> Rank:
    return Rank(_damage(evaluation), _lateness(tables, plan, evaluation), evaluation.total_cost, finder)


def _lateness(tables: Tables, plan: Plan, evaluation: Evaluation) -> float:
    """A sales order that misses its deadline counts as 1, and up to 1 more by how much it does."""
    rules = {violation.rule for violation in evaluation.violations}
    misses = sum(2 - 1 / (1 + (v.amount or 0) / tables.end) for v in evaluation.violations if v.rule is Rule.SHIPMENT)
    if Rule.BACKLOG not in rules:
        return _rounded(misses)
    overdue = overdue_of(tables, plan, evaluation)
    return _rounded(max(misses + overdue.sum(axis=1) @ (1 / tables.lateness_unit), 1e-12))


def _damage(evaluation: Evaluation) -> float:
    broken = [violation for violation in evaluation.violations if violation.rule not in (Rule.BACKLOG, Rule.SHIPMENT)]
    return _rounded(sum((v.amount or 0.0) if v.rule is Rule.STORAGE else math.inf for v in broken))


def _rounded(number: float) -> float:
    """So that noise in the last digits leaves ties to the cost."""
    return float(f"{number:.9g}")
