"""Changes to demand, and demand of the past that cannot have been served in time."""

from collections import Counter

from apiplan._model import Evaluation, LostDemand, PeriodQuantity
from apiplan._model.faults import quote
from apiplan._model.limits import TOLERANCE
from apiplan._model.product import may_be_lost
from apiplan._studies.quantities import by_period, to_12_digits
from apiplan._studies.replanning.assumptions import Topic, amount
from apiplan._studies.replanning.frozen import Frozen
from apiplan._studies.replanning.revision import Revision


def set_demand(revision: Revision, product: str, period: int, quantity: float) -> None:
    rows = [row for row in revision.products[product].demand if row.period != period]
    if quantity:
        rows = sorted([*rows, PeriodQuantity(period, quantity)], key=lambda row: row.period)
    revision.change(product, demand=rows)


class Arrears:
    """A backlog of the past that is beyond its limit is given up if it may be, and else falls due later."""

    def __init__(self, frozen: Frozen) -> None:
        self._revision, self._settled, self._assumptions = frozen.revision, frozen.settled, frozen.assumptions
        #: By product and period: by how much the demand has changed.
        self._changes: dict[str, Counter[int]] = {}
        self._first_lost: dict[str, int] = {}

    def settle(self, name: str, period: int, evaluation: Evaluation) -> bool:
        """Whether any demand was overdue at the end of the period."""
        product, demand = self._revision.products[name], self._left(name)
        rule, is_last = product.backlog, may_be_lost(product) and period == self._revision.horizon.periods
        last_due = period if rule is None or is_last else period - rule.max_periods
        overdue = -float(evaluation.stock[evaluation.product_ids.index(name), period - 1])
        overdue -= sum(size for other, size in demand.items() if last_due < other <= period)
        periods = sorted((other for other, size in demand.items() if other <= last_due and size > 0), reverse=True)
        moved = 0.0
        for other in periods:
            if (quantity := min(overdue, demand[other])) > 0:
                overdue, moved = overdue - quantity, moved + quantity
                if may_be_lost(product):
                    self._give_up(name, other, quantity)
                else:
                    self.postpone(name, other, quantity, period + 1)
        return moved > TOLERANCE / 10

    def postpone(self, name: str, period: int, quantity: float, until: int) -> None:
        changes, totals = self._changes.setdefault(name, Counter()), by_period(self._revision.products[name].demand)
        for other, more in ((period, -quantity), (until, quantity)):
            changes.update({other: more})
            total = totals[other] + more
            set_demand(self._revision, name, other, to_12_digits(total) if total > 1e-12 * quantity else 0.0)
        first = min(other for other, more in changes.items() if more < 0)
        last = max(other for other, more in changes.items() if more > 0)
        message = (
            f"{amount(sum(more for more in changes.values() if more > 0))} of the demand for {quote(name)} from "
            f"{self._assumptions.period(first)} on cannot have been served in time; it is taken to be still wanted, "
            f"and is now due by {self._assumptions.period(last)}"
        )
        self._assumptions.note(Topic.DEMAND, name, message, product=name)

    def _give_up(self, name: str, period: int, quantity: float) -> None:
        self._settled.lost_demand.append(LostDemand(name, period, quantity))
        first = self._first_lost[name] = min(period, self._first_lost.get(name, period))
        total = self._assumptions.total(Topic.DEMAND, name, quantity)
        message = (
            f"{amount(total)} of the demand for {quote(name)} from {self._assumptions.period(first)} on cannot have "
            "been served in time, and is taken to be lost"
        )
        if total > TOLERANCE:
            self._assumptions.note(Topic.DEMAND, (name, "lost"), message, product=name)

    def _left(self, name: str) -> Counter[int]:
        """Without what is given up."""
        product = self._revision.products[name]
        totals = by_period(product.demand)
        for row in self._settled.lost_demand if may_be_lost(product) else ():
            totals.subtract({row.period: row.quantity * (row.product == name)})
        return +totals
