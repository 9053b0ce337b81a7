"""Causes that lie in the plan itself: it orders or makes less of a product than it takes."""

from collections import defaultdict

from apiplan._model import Evaluation, Order, Plan, Product, Purchase, Rule
from apiplan._model.deficit import Cause, CauseKind, Deficit
from apiplan._model.faults import quote
from apiplan._model.horizon import periods_of, periods_text, time_text
from apiplan._model.limits import TOLERANCE
from apiplan._model.moment import Moment
from apiplan._plant.tables import Tables, largest_order


class Supplies:
    def __init__(self, tables: Tables, plan: Plan, evaluation: Evaluation, moment: Moment) -> None:
        self._tables, self._moment, self._horizon = tables, moment, tables.instance.horizon
        self._orders: dict[str, list[Order]] = defaultdict(list)
        for order in sorted(plan.orders, key=lambda order: order.period):
            self._orders[order.product] += [order] * bool(order.quantity)
        #: By product: the times at which a campaign first lacks it.
        self._lacks: dict[str | None, list[float]] = defaultdict(list)
        for violation in evaluation.violations:
            if violation.rule is Rule.MATERIAL and violation.campaigns:
                self._lacks[violation.product].append(violation.time or 0.0)

    def causes(self, deficit: Deficit) -> list[Cause]:
        """For an overdue deficit. What is lacking once stays lacking, so the first time that it runs out counts."""
        product = self._tables.instance.products[self._tables.product_index[deficit.product]]
        first_end, last_end = self._tables.period_ends[[deficit.first_period, deficit.last_period]].tolist()
        times = [time for time in self._lacks[product.id] if time <= last_end + TOLERANCE]
        if product.purchase:
            message = self._too_little_ordered(product, product.purchase, min([*times, first_end]))
        elif times:
            message = f"campaigns take more of {quote(product.id)} than the plan has made by {self._when(min(times))}"
        else:
            return []
        return [Cause(kind=CauseKind.MATERIAL, proven=False, product=product.id, message=message)] * bool(message)

    def _too_little_ordered(self, product: Product, terms: Purchase, runs_out: float) -> str:
        """Names an order that is below the smallest allowed, or else the last that could be raised in time."""
        first = terms.lead_periods + self._moment.periods_over(self._horizon) + 1
        in_time = range(first, periods_of(self._horizon).ended_by(runs_out) + 1)
        orders, most = [order for order in self._orders[product.id] if order.period in in_time], largest_order(terms)
        too_small = [order for order in orders if order.quantity < terms.min_quantity * (1 - 1e-9)]
        name, ending = quote(product.id), f"the stock runs out at {self._when(runs_out)}"
        if raisable := too_small or [order for order in orders if order.quantity < most * (1 - 1e-9)]:
            when = periods_text(self._horizon, raisable[-1].period)
            return f"the order of {raisable[-1].quantity:,.8g} of {name} for {when} is too small, and {ending}"
        return f"the plan lacks an order of {name}, and {ending}" if most and len(orders) < len(in_time) else ""

    def _when(self, time: float) -> str:
        return time_text(self._horizon, time, "time ")
