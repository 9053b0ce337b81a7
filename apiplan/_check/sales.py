"""The rules `shipment` and `lost_demand`, and what lateness and lost sales cost."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from apiplan._check.arrays import flags, floats, ints, places
from apiplan._check.cache import per_instance
from apiplan._check.movements import NO_MOVEMENTS, Movements
from apiplan._check.numbering import numbers_of
from apiplan._check.timing import Timetable
from apiplan._check.wording import Wording
from apiplan._model import Instance, Rule, Violation
from apiplan._model.faults import quote
from apiplan._model.limits import TOLERANCE


class _Terms:
    """By sales order."""

    def __init__(self, instance: Instance) -> None:
        orders, numbers, end = instance.sales_orders, numbers_of(instance).products, instance.horizon.end
        self.product = ints([numbers[order.product] for order in orders])
        self.quantity, self.due = floats([order.quantity for order in orders]), floats([order.due for order in orders])
        self.latest = floats([end if order.latest is None else min(order.latest, end) for order in orders])
        self.late_rate = floats([order.late_cost for order in orders]) / instance.horizon.period_length
        self.lost_cost = floats([order.lost_cost or 0.0 for order in orders])
        self.is_firm = flags([order.lost_cost is None for order in orders])


_terms = per_instance(_Terms)


class Sales:
    """What a plan ships and gives up. Both count as they are given, even if they break a rule."""

    def __init__(self, timetable: Timetable) -> None:
        instance, plan, periods = timetable.instance, timetable.plan, timetable.periods
        self.timetable, self.shipped, self.given_up = timetable, NO_MOVEMENTS, NO_MOVEMENTS
        self.lateness = self.lost_sales = 0.0
        numbers = numbers_of(instance)
        #: By shipment.
        self.order = ints([numbers.sales_orders[row.sales_order] for row in plan.shipments])
        if instance.sales_orders:
            terms, time = _terms(instance), floats([row.time for row in plan.shipments])
            self.shipped = Movements.single(terms.product[self.order], time, -terms.quantity[self.order])
            #: By sales order.
            self.shipments = np.bincount(self.order, minlength=len(terms.due))
            self.is_lost = (self.shipments == 0) & (terms.due <= periods.horizon_end + TOLERANCE)
            self.lateness = math.fsum(terms.late_rate[self.order] * np.maximum(time - terms.due[self.order], 0))
            self.lost_sales = math.fsum(terms.lost_cost[self.is_lost])
        if rows := plan.lost_demand:
            product, period = ints([numbers.products[row.product] for row in rows]), ints([row.period for row in rows])
            quantity = floats([row.quantity for row in rows])
            #: They take back a part of the demand.
            self.given_up = Movements.single(product, periods.end_of(period), quantity).only(period <= periods.count)
            backlogs = [instance.products[number].backlog for number in product]
            self.lost_sales += math.fsum(quantity * floats([(row and row.lost_cost) or 0.0 for row in backlogs]))


def check_shipments(sales: Sales) -> Iterator[Violation]:
    if not (orders := sales.timetable.instance.sales_orders):
        return
    terms, say = _terms(sales.timetable.instance), Wording(sales.timetable)

    def violation(number: int, fault: str, time: float, amount: float) -> Violation:
        order = orders[number]
        message = f"the sales order {quote(order.id)} {fault}"
        return Violation(Rule.SHIPMENT, message, product=order.product, time=time, amount=amount, sales_order=order.id)

    for number in places(sales.is_lost & terms.is_firm):
        fault = "is not shipped, but has no lost_cost and so must be"
        yield violation(number, fault, terms.latest[number], terms.quantity[number])
    for number in places(sales.shipments > 1):
        fault = f"is shipped {sales.shipments[number]} times"
        yield violation(number, fault, terms.due[number], terms.quantity[number])
    time = sales.shipped.times
    early, late = np.maximum(terms.due[sales.order], 0) - time, time - terms.latest[sales.order]
    for outside, word in ((early, "earlier"), (late, "later")):
        for index in places(outside > TOLERANCE):
            fault = f"is shipped at {say.time(time[index])}, {say.length(outside[index])} {word} than it may be"
            yield violation(sales.order[index], fault, time[index], outside[index])


def check_lost_demand(timetable: Timetable) -> Iterator[Violation]:
    if not (rows := timetable.plan.lost_demand):
        return
    named, say = {row.product for row in rows}, Wording(timetable)
    products = {product.id: product for product in timetable.instance.products if product.id in named}
    left: Counter[tuple[str, int]] = Counter()
    for product in products.values():
        for demand in product.demand:
            left.update({(product.id, demand.period): demand.quantity})
    for row in rows:
        backlog, rest = products[row.product].backlog, left[row.product, row.period]
        left.subtract({(row.product, row.period): row.quantity})
        if backlog is None or backlog.lost_cost is None:
            fault = "it has no lost_cost"
        elif row.period > timetable.periods.count:
            fault = "that is after the horizon"
        elif not 0 <= row.quantity <= rest + 1e-6 + 1e-9 * rest:
            fault = f"only from 0 to {say.amount(max(rest, 0))} can be"
        else:
            continue
        message = (
            f"{say.amount(row.quantity)} of {quote(row.product)} is given up in {say.periods(row.period)}, but {fault}"
        )
        time = timetable.periods.end_of(ints([row.period]))[0]
        yield Violation(Rule.LOST_DEMAND, message, product=row.product, time=time, amount=row.quantity)
