"""What a search returns."""

from dataclasses import dataclass
from enum import StrEnum
from os import PathLike

from apiplan._model.assumption import Assumption
from apiplan._model.deficit import Deficit
from apiplan._model.difference import Difference
from apiplan._model.evaluation import Evaluation
from apiplan._model.exact_report import ExactReport
from apiplan._model.explanation import Explanation, Fulfilment
from apiplan._model.gateway import formats
from apiplan._model.inspection import Shortfall
from apiplan._model.instance import Instance
from apiplan._model.plan import Plan
from apiplan._model.surplus import Surplus


class Outcome(StrEnum):
    """What is known about the instance."""

    FEASIBLE = "feasible"
    """The plan breaks no rule. A cheaper one may exist."""
    OPTIMAL = "optimal"
    """The plan breaks no rule, and it is proven that none is cheaper."""
    INFEASIBLE = "infeasible"
    """It is proven that every plan breaks a rule. The plan is the nearest that was found."""
    UNKNOWN = "unknown"
    """No feasible plan was found, but one may exist. The plan is the nearest that was found."""


class StopReason(StrEnum):
    """Why a search ended."""

    TIME_LIMIT = "time_limit"
    WORK_LIMIT = "work_limit"
    CANCELLED = "cancelled"
    INTERRUPTED = "interrupted"
    """Ctrl-C or, for a remote search, the loss of its server."""
    FINISHED = "finished"
    """There was nothing left to try."""


def gap_of(cost: float, lower_bound: float) -> float:
    return (cost - lower_bound) / max(abs(cost), abs(lower_bound), 1e-9)


@dataclass(frozen=True, kw_only=True)
class Result:
    """A plan, its evaluation, and the state of the search that found it."""

    instance: Instance
    """That the plan belongs to. After a replan it has the events written into it, and the next replan takes it."""
    plan: Plan
    evaluation: Evaluation
    outcome: Outcome
    stopped_by: StopReason | None
    """None while the search goes on."""
    seconds: float
    """Since the search began."""
    work: int
    """Changes tried so far, by all threads together."""
    lower_bound: float | None = None
    """No feasible plan costs less. None unless it was asked for, or the exact method has proven one."""
    shortfalls: tuple[Shortfall, ...] = ()
    """What is proven to be lacking, where no plan is feasible."""
    exact: ExactReport | None = None
    """What the exact method has proven."""
    deficits: tuple[Deficit, ...] = ()
    """In the final result: the demand that is late or unserved and the missing safety stock, with their causes."""
    fulfilments: tuple[Fulfilment, ...] = ()
    """In the final result: the status of each sales order, with the causes where it is not on time."""

    @property
    def feasible(self) -> bool:
        return self.evaluation.feasible

    @property
    def cost(self) -> float:
        return self.evaluation.total_cost

    @property
    def gap(self) -> float | None:
        """The share of a feasible plan's cost that a better plan could save at most. None without a bound."""
        if self.lower_bound is None or not self.feasible:
            return None
        return gap_of(self.cost, self.lower_bound)

    def write(self, path: str | PathLike[str]) -> None:
        """Save the plan together with its evaluation."""
        formats.write_plan(path, self.plan, self.evaluation, self.instance, explanation_in(self))

    def write_report(self, path: str | PathLike[str]) -> None:
        """Save the report, an HTML file that works offline. That of a replan shows what has changed."""
        formats.write_result_report(self, path)

    def _repr_html_(self) -> str:
        return formats.result_html(self)

    def __repr__(self) -> str:
        return (
            f"<Result: {self.outcome}, cost {self.cost:,.2f}, {len(self.plan.campaigns)} campaigns, "
            f"{len(self.evaluation.violations)} violations, after {self.seconds:.1f} s>"
        )


def explanation_in(result: Result) -> Explanation | None:
    """None where it has nothing to say, as before the end of a search."""
    return Explanation(result.deficits, result.fulfilments) if result.deficits or result.fulfilments else None


@dataclass(frozen=True, kw_only=True, repr=False)
class ReplanResult(Result):
    """A new plan, from time 0, with the instance that it belongs to and what has changed."""

    frozen_until: float
    """Nothing new starts before this time."""
    difference: Difference
    change_price: float
    """What the search has charged for each campaign that it changed."""
    earlier_instance: Instance | None = None
    """That of the old plan, before the events. None in a pickle of an earlier release."""
    assumptions: tuple[Assumption, ...] = ()
    """Where the reports leave open what has happened, this is what was taken for granted."""
    free_changes: int = 0
    """Those of `difference.changes` that are not charged: orders, and campaigns that have only lost surplus."""
    surplus: tuple[Surplus, ...] = ()
    """What no longer serves any need, but is past, frozen, pinned, placed, or too little to be left out."""

    @property
    def change_cost(self) -> float:
        """The price of all changes. It is no part of `cost`."""
        return self.change_price * (self.difference.changes - self.free_changes)
