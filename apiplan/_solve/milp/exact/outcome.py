"""What a run of the exact model has shown, and how to say so."""

import math
from dataclasses import dataclass

from apiplan._model import Plan
from apiplan._model.exact_report import ExactReport
from apiplan._model.faults import quote
from apiplan._solve.milp.solver import Status

#: A message names no more processes than this.
_NAMED = 3


@dataclass(frozen=True, kw_only=True)
class ExactRun:
    """`status`, `objective` and `bound` speak of the plans within the limits; of all plans if `limiting` is empty."""

    status: Status
    limits: dict[str, int]
    #: The processes of which a plan that is cheaper than the best might have more campaigns than their limit.
    limiting: tuple[str, ...]
    #: The best plan of the model, which the evaluator has accepted.
    plan: Plan | None = None
    objective: float = math.inf
    bound: float = -math.inf
    #: The plan to start from has more campaigns than the limits allow, and the model has none that is cheaper.
    start_is_better: bool = False

    @property
    def solved(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.INFEASIBLE)

    @property
    def report(self) -> ExactReport:
        return ExactReport(
            solved=self.solved,
            bound=self.bound,
            max_campaigns=dict(self.limits),
            limiting=self.limiting,
            message=self._message(),
        )

    def _message(self) -> str:
        within = f" with {self._limits_in_words()}" if self.limiting else ""
        if self.status is Status.INFEASIBLE:
            return f"no plan{within} is feasible" + ", and this one has more" * self.start_is_better
        if self.solved and self.start_is_better:
            return f"no plan{within} is cheaper"
        if self.status is Status.OPTIMAL:
            return f"optimal among plans{within}" if within else "optimal among all plans"
        ending = "the solver failed" if self.status is Status.CRASHED else "the search ended"
        bound = f"; no plan{within} costs less than {self.bound:,.2f}" if math.isfinite(self.bound) else ""
        return f"{ending} before a proof{bound}"

    def _limits_in_words(self) -> str:
        limits = [self.limits[name] for name in self.limiting]
        if len(self.limits) > 1 and len(set(limits)) == 1 and limits[0] >= max(self.limits.values()):
            return f"at most {_campaigns(limits[0])} of each process"
        if len(limits) > _NAMED:
            span = _campaigns(max(limits)) if len(set(limits)) == 1 else f"{min(limits)} to {max(limits)} campaigns"
            return f"at most {span} of each of {len(limits)} processes"
        *others, last = [f"{_campaigns(self.limits[name])} of {quote(name)}" for name in self.limiting]
        return f"at most {', '.join(others)} and {last}" if others else f"at most {last}"


def _campaigns(count: int) -> str:
    return f"{count} campaign{'' if count == 1 else 's'}"
