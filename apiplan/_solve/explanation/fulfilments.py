"""The status of each sales order, and why it is not on time."""

import math
from dataclasses import replace

from apiplan._model import Evaluation, Instance, Plan, Rule, SalesOrder
from apiplan._model.deficit import Cause, CauseKind
from apiplan._model.explanation import Fulfilment, FulfilmentStatus
from apiplan._model.faults import quote
from apiplan._model.horizon import time_text
from apiplan._model.limits import TOLERANCE
from apiplan._solve.explanation.inquiry import IN_STOCK, MOST_EXPLAINED, Inquiry


def statuses(instance: Instance, plan: Plan, evaluation: Evaluation) -> list[Fulfilment]:
    """Of several shipments of one order, the first counts."""
    shipped = {row.sales_order: row.time for row in sorted(plan.shipments, key=lambda row: -row.time)}
    short = {violation.sales_order for violation in evaluation.violations if violation.rule is Rule.MATERIAL}

    def of(order: SalesOrder) -> Fulfilment:
        if (time := shipped.get(order.id)) is None:
            status = FulfilmentStatus.NOT_SHIPPED if order.lost_cost is None else FulfilmentStatus.GIVEN_UP
            is_due = order.due <= instance.horizon.end + TOLERANCE
            return Fulfilment(sales_order=order.id, status=status if is_due else FulfilmentStatus.NOT_DUE)
        lateness = time - order.due if time > order.due + TOLERANCE else 0.0
        status = FulfilmentStatus.LATE if lateness else FulfilmentStatus.ON_TIME
        status = FulfilmentStatus.SHORT if order.id in short else status
        return Fulfilment(sales_order=order.id, status=status, shipped=time, lateness=lateness)

    return list(map(of, instance.sales_orders))


def with_causes(inquiry: Inquiry, found: list[Fulfilment]) -> list[Fulfilment]:
    """The orders that cost most are probed first."""
    instance, explained = inquiry.plant.instance, list(found)

    def cost(index: int) -> float:
        order, row = instance.sales_orders[index], found[index]
        if row.status is FulfilmentStatus.LATE:
            return order.late_cost * row.lateness / instance.horizon.period_length
        if row.status is FulfilmentStatus.GIVEN_UP:
            return order.lost_cost or 0.0
        return -1.0 if row.status is FulfilmentStatus.NOT_DUE else math.inf

    missed = [index for index, row in enumerate(found) if row.status is not FulfilmentStatus.ON_TIME]
    for rank, index in enumerate(sorted(missed, key=cost, reverse=True)):
        causes = _Case(inquiry, instance.sales_orders[index], found[index]).causes(probes=rank < MOST_EXPLAINED)
        explained[index] = replace(found[index], causes=causes)
    return explained


class _Case:
    def __init__(self, inquiry: Inquiry, order: SalesOrder, row: Fulfilment) -> None:
        self._inquiry, self._order, self._row, self._tables = inquiry, order, row, inquiry.plant.tables
        self._product = self._tables.product_index[order.product]
        latest = self._tables.end if order.latest is None else min(order.latest, self._tables.end)
        shipped = latest if row.shipped is None else row.shipped
        #: The time that the plan fails to meet.
        self._deadline = order.due if row.status is FulfilmentStatus.LATE else shipped

    def causes(self, probes: bool) -> tuple[Cause, ...]:
        inquiry, order, now = self._inquiry, self._order, self._inquiry.moment.now
        if self._row.status is FulfilmentStatus.NOT_DUE:
            message = f"it is due after the horizon, which ends at {self._when(self._tables.end)}"
            return (Cause(kind=CauseKind.HORIZON, proven=True, message=message),)
        causes, deadline = [], max(self._deadline, now)
        if self._deadline < now - TOLERANCE:
            message = f"it did not leave by {self._when(self._deadline)}, which is in the past"
            causes.append(Cause(kind=CauseKind.FROZEN, proven=True, message=message))
            if self._row.shipped is None or self._row.shipped <= now + TOLERANCE:
                return tuple(causes)
        if deadline > now and inquiry.levels.received(self._product, deadline) < order.quantity * (1 - 1e-9) - 1e-6:
            causes += inquiry.certainties.barred(self._product, deadline)
        if self._row.status is FulfilmentStatus.NOT_SHIPPED:
            causes += inquiry.certainties.lacking(self._product, deadline, deadline)
        if self._row.status is FulfilmentStatus.GIVEN_UP:
            causes += inquiry.too_cheap(self._product, order.quantity, order.lost_cost or 0.0)
        worth = max(now, min(deadline, self._worth_waiting_until()))
        if (lacking := self._lacking(worth)) <= 1e-6 + 1e-9 * order.quantity:
            return inquiry.ranked([*causes, IN_STOCK], worth)
        if probes:
            causes += inquiry.likely(self._product, lacking, worth, has_causes=bool(causes), whole=True)
        if not causes:
            message = f"{lacking:,.8g} of {quote(order.product)} is lacking for it at {self._when(worth)}"
            causes.append(Cause(kind=CauseKind.MATERIAL, proven=False, product=order.product, message=message))
        if worth < deadline:
            message = f"after {self._when(worth)}, shipping it would cost more than giving it up"
            causes.append(Cause(kind=CauseKind.COST, proven=False, message=message))
        return inquiry.ranked(causes, worth)

    def _worth_waiting_until(self) -> float:
        order = self._order
        margin = (order.lost_cost or 0.0) - self._tables.value[self._product] * order.quantity
        if self._row.status is not FulfilmentStatus.GIVEN_UP or margin <= 0 or not order.late_cost:
            return math.inf
        return order.due + margin / order.late_cost * self._tables.length

    def _lacking(self, deadline: float) -> float:
        """What stock cannot spare for it. An order without a shipment might also take stock before that expires."""
        levels, order, shipped = self._inquiry.levels, self._order, self._row.shipped
        if self._row.status is FulfilmentStatus.SHORT:
            return min(order.quantity, self._inquiry.shortages[order.id])
        if shipped is not None:
            return order.quantity - levels.spare(self._product, deadline, shipped)
        due = max(order.due, self._inquiry.moment.now)
        return order.quantity - max(levels.spare(self._product, time) for time in (due, deadline))

    def _when(self, time: float) -> str:
        return time_text(self._tables.instance.horizon, time, "time ")
