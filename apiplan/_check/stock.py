"""The released stock of each product, and the rules `material` and `backlog`."""

from collections.abc import Iterator

import numpy as np

from apiplan._check.arrays import Floats, flags, ints, places
from apiplan._check.cache import per_instance
from apiplan._check.ledger import Ledger, given_of
from apiplan._check.movements import Moments, Movements, joined
from apiplan._check.timing import periods_of
from apiplan._check.wording import Wording
from apiplan._model import Instance, Rule, Violation
from apiplan._model.faults import quote
from apiplan._model.product import may_be_lost


class _WithoutPlan:
    def __init__(self, instance: Instance) -> None:
        given, periods, products = given_of(instance), periods_of(instance), len(instance.products)
        released = joined(given.all_but_lots, given.released_lots)
        self.net, self.flow = released.totals_at(periods.ends, products), released.sizes(products)
        #: Products x (time 0 and each period's end): the demand so far.
        self.due = -given.demand.totals_at(periods.bounds, products)
        self.max_periods = ints([p.backlog.max_periods if p.backlog else 0 for p in instance.products])
        self.may_be_lost = flags([may_be_lost(product) for product in instance.products])
        #: The initial stock is there even for a batch that starts before time 0.
        self.all_but_demand = joined(
            given.initial.delayed(np.full(products, -np.inf)), given.released_lots, given.deliveries, given.adjustments
        )


_without_plan = per_instance(_WithoutPlan)


class Stock:
    def __init__(self, ledger: Ledger, expired: Movements) -> None:
        self.ledger, self.expired = ledger, expired
        periods, without_plan = ledger.timetable.periods, _without_plan(ledger.timetable.instance)
        #: The movements that depend on the plan, but for the demand that it gives up.
        self.planned = joined(ledger.released, ledger.ordered, ledger.draws, ledger.sales.shipped, expired)
        #: By product: by how much its stock may miss a limit.
        self.slack = 1e-6 + 1e-9 * (without_plan.flow + self.planned.sizes(ledger.products))
        #: Products x periods: the stock at the period's end, less the demand that waits.
        self.net = joined(self.planned, ledger.sales.given_up).totals_at(periods.ends, ledger.products)
        self.net += without_plan.net
        #: Each product and column of `net` that has a backlog, in this order, and its size.
        cells = (self.net < -self.slack[:, None]).ravel().nonzero()[0]
        self.late_product, self.late_column = np.divmod(cells, periods.count)
        self.backlog: Floats = -self.net.ravel()[cells]

    def left_at(self, moments: Moments) -> Floats:
        """What batches and shipments leave. They go before the demand of their own instant."""
        moved = [_without_plan(self.ledger.timetable.instance).all_but_demand, self.planned]
        return moments.total(moved, strictly_before=[self.ledger.given.demand, self.ledger.sales.given_up])


def check_material(stock: Stock) -> Iterator[Violation]:
    """A campaign is reported once for each input, at the first batch that lacks it."""
    ledger, timetable = stock.ledger, stock.ledger.timetable
    draws, say = ledger.draws, Wording(timetable)
    least = -stock.slack[draws.product]
    for moments in draws.moments(ledger.products):
        left = stock.left_at(moments)
        short = (left < least[moments.row]).nonzero()[0]
        if not len(short):
            continue
        rows, first = np.unique(moments.row[short], return_index=True)
        campaigns = ledger.inputs.campaign[rows]
        order = np.lexsort((timetable.first_batch_end[campaigns], timetable.first_batch_start[campaigns]))
        for row, campaign, moment in zip(rows[order], campaigns[order], short[first][order], strict=True):
            product, time, lacking = (
                timetable.instance.products[draws.product[row]].id,
                moments.time[moment],
                -left[moment],
            )
            message = f"{say.campaign(campaign)} lacks {say.amount(lacking)} of {quote(product)} at {say.time(time)}"
            yield Violation(Rule.MATERIAL, message, (campaign,), product=product, time=time, amount=lacking)


def check_shipped_material(stock: Stock) -> Iterator[Violation]:
    sales, say = stock.ledger.sales, Wording(stock.ledger.timetable)
    for moments in sales.shipped.moments(stock.ledger.products) if len(sales.shipped) else ():
        left = stock.left_at(moments)
        for moment in places(left < -stock.slack[sales.shipped.product[moments.row]]):
            order = stock.ledger.timetable.instance.sales_orders[sales.order[moments.row[moment]]]
            time, lacking = moments.time[moment], -left[moment]
            message = (
                f"the shipment of {quote(order.id)} lacks {say.amount(lacking)} of {quote(order.product)} "
                f"at {say.time(time)}"
            )
            yield Violation(
                Rule.MATERIAL, message, product=order.product, time=time, amount=lacking, sales_order=order.id
            )


def check_backlog(stock: Stock) -> Iterator[Violation]:
    """Each stretch of periods with overdue demand is reported once, with its largest amount."""
    timetable, given_up = stock.ledger.timetable, stock.ledger.sales.given_up
    if not (len(stock.backlog) or len(given_up)):
        return
    without_plan, say = _without_plan(timetable.instance), Wording(timetable)
    product, column, backlog, due = stock.late_product, stock.late_column, stock.backlog, without_plan.due
    if len(given_up):  # to give up more than there is leaves a limit below 0, which no period keeps
        due = due - given_up.totals_at(timetable.periods.bounds, stock.ledger.products)
        product, column = np.indices(stock.net.shape).reshape(2, -1)
        backlog = np.where(stock.net < -stock.slack[:, None], -stock.net, 0.0).ravel()
    period = column + 1
    oldest = np.maximum(0, period - without_plan.max_periods[product])
    oldest[without_plan.may_be_lost[product] & (period == timetable.periods.count)] = timetable.periods.count
    allowed = due[product, period] - due[product, oldest]
    found = (backlog > allowed + stock.slack[product]).nonzero()[0]
    if not len(found):
        return
    product, period, overdue = product[found], period[found], (backlog - allowed)[found]
    breaks = ((product[1:] != product[:-1]) | (period[1:] != period[:-1] + 1)).nonzero()[0]
    firsts, lasts = np.append(0, breaks + 1), np.append(breaks, len(found) - 1)
    stretches = product[firsts], period[firsts], period[lasts], np.maximum.reduceat(overdue, firsts)
    for number, first, last, most in zip(*(column.tolist() for column in stretches), strict=True):
        name = timetable.instance.products[number].id
        short = f"{quote(name)} is short by up to {say.amount(most)} beyond any allowed backlog"
        message = f"{short}, in {say.periods(first, last)}"
        yield Violation(Rule.BACKLOG, message, product=name, time=timetable.periods.bounds[first], amount=most)
