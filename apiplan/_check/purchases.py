"""The rule `order`: what may be bought, for which periods and in which quantities."""

import math
from collections.abc import Iterator

import numpy as np

from apiplan._check.arrays import flags, floats, ints, places
from apiplan._check.cache import per_instance
from apiplan._check.numbering import numbers_of
from apiplan._check.timing import Timetable
from apiplan._check.wording import Wording
from apiplan._model import Instance, Purchase, Rule, Violation
from apiplan._model.faults import quote

_NO_TERMS = Purchase()


class _Terms:
    """By product."""

    def __init__(self, instance: Instance) -> None:
        terms = [product.purchase or _NO_TERMS for product in instance.products]
        self.is_for_sale = flags([product.purchase is not None for product in instance.products])
        self.lead_periods = ints([row.lead_periods for row in terms])
        self.least = floats([row.min_quantity for row in terms])
        self.most = floats([math.inf if row.max_quantity is None else row.max_quantity for row in terms])
        self.pack = floats([row.multiple for row in terms])
        self.has_packs = bool(self.pack.any())


_terms = per_instance(_Terms)


class Orders:
    """The orders of a plan, sorted by product, period and quantity. An order of 0 is no order."""

    def __init__(self, timetable: Timetable) -> None:
        self.timetable = timetable
        numbers, orders = numbers_of(timetable.instance).products, timetable.plan.orders
        product = ints([numbers[order.product] for order in orders])
        period, quantity = ints([order.period for order in orders]), floats([order.quantity for order in orders])
        order = np.lexsort((quantity, period, product))
        order = order[quantity[order] != 0]
        self.product, self.period, self.quantity = product[order], period[order], quantity[order]
        self.time = timetable.periods.end_of(self.period)
        #: An order arrives, and is paid for, even if it breaks the terms. Only what is not for sale never comes.
        self.arrives = _terms(timetable.instance).is_for_sale[self.product]


def check_orders(orders: Orders) -> Iterator[Violation]:
    if not len(orders.product):
        return
    instance, product, period, quantity = orders.timetable.instance, orders.product, orders.period, orders.quantity
    terms, say = _terms(instance), Wording(orders.timetable)
    is_untimely = (period <= terms.lead_periods[product]) | (period > orders.timetable.periods.count)
    is_repeated = np.zeros(len(product), np.bool_)
    is_repeated[1:] = (product[1:] == product[:-1]) & (period[1:] == period[:-1])
    above = quantity - terms.most[product]
    outside = np.maximum(terms.least[product] - quantity, above)
    slack, pack = 1e-6 + 1e-9 * np.abs(quantity), terms.pack[product]
    off_pack = np.zeros(len(pack))
    if terms.has_packs:
        rest = np.mod(quantity, pack, out=off_pack, where=pack > 0)
        off_pack = np.minimum(rest, pack - rest)
    is_missized = outside > slack

    for index in places(~orders.arrives | is_untimely | is_repeated | is_missized | (off_pack > slack)):
        name = instance.products[product[index]].id
        what, when, faults = quote(name), say.periods(int(period[index])), []
        if not orders.arrives[index]:
            faults.append((f"{what} is ordered for {when}, but cannot be bought", quantity[index]))
        elif is_untimely[index]:
            faults.append((f"{what} is ordered for {when}, inside its lead time or past the end", quantity[index]))
        elif is_repeated[index]:
            faults.append((f"{what} is ordered more than once for {when}", quantity[index]))
        if orders.arrives[index] and is_missized[index]:
            limit = "above the largest" if above[index] > 0 else "below the smallest"
            message = f"the order of {what} for {when} is {say.amount(outside[index])} {limit} allowed"
            faults.append((message, outside[index]))
        if off_pack[index] > slack[index]:
            message = f"the order of {what} for {when} is no whole number of packs of {say.amount(pack[index])}"
            faults.append((message, off_pack[index]))
        for message, amount in faults:
            yield Violation(Rule.ORDER, message, product=name, time=orders.time[index], amount=amount)
