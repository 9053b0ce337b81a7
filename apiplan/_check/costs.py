"""What a plan costs, part by part."""

import numpy as np

from apiplan._check.arrays import Floats, Ints, flags, floats
from apiplan._check.cache import per_instance
from apiplan._check.changeovers import Changeovers
from apiplan._check.ledger import given_of
from apiplan._check.movements import Movements, joined
from apiplan._check.safety_stock import shortfalls_of
from apiplan._check.stock import Stock
from apiplan._check.timing import periods_of
from apiplan._check.units import Bookings
from apiplan._model import Costs, Instance, stock_values


class _Prices:
    def __init__(self, instance: Instance) -> None:
        processes, products, horizon = instance.processes, instance.products, instance.horizon
        periods, given, values = periods_of(instance), given_of(instance), stock_values(instance)
        self.horizon_end = periods.horizon_end
        #: For one unit of money and one of time.
        self.interest = instance.interest_rate and instance.interest_rate / (
            horizon.periods_per_year * periods.usual_length
        )

        # By process.
        self.setup_cost = floats([p.setup_cost for p in processes])
        self.batch_cost = floats([p.batch_cost for p in processes])
        self.cleaning_cost = floats([p.cleaning_cost for p in processes])
        self.per_batch = floats([p.batch_cost + p.batch_penalty for p in processes])
        self.per_campaign = floats(
            [p.setup_cost + p.setup_penalty + p.cleaning_cost + p.cleaning_penalty for p in processes]
        )

        # By product. One that is bought has a price, and any other a stock value.
        is_bought = flags([p.purchase is not None for p in products])
        self.price = floats([p.purchase.price if p.purchase else 0.0 for p in products])
        self.stock_value = np.where(is_bought, 0.0, floats([values[p.id] for p in products]))
        self.holding = floats([p.holding_cost for p in products]) / periods.usual_length
        self.has_holding = bool(self.holding.any())
        self.backlog_cost = floats([p.backlog.cost if p.backlog else 0.0 for p in products])
        self.backlog_penalty = floats([p.backlog.penalty if p.backlog else 0.0 for p in products])

        #: By period: the length of the one after it.
        self.next_length = np.append(periods.lengths[1:], 0.0)

        # What is the same for every plan.
        self.given_change = joined(given.demand, given.adjustments).totals(len(products))
        self.given_holding = self.until_the_end(joined(given.all_but_lots, given.lots), self.holding)
        self.given_payments = self.until_the_end(given.deliveries, self.price)

    def until_the_end(self, single: Movements, per_unit: Floats) -> float:
        """The sum of quantity x `per_unit` x the time left in the horizon, over movements that happen once."""
        if not len(single):
            return 0.0
        return _dot(per_unit[single.product] * single.quantity, self.horizon_end - single.first_times())


_prices = per_instance(_Prices)


def costs_of(stock: Stock, bookings: Bookings, changeovers: Changeovers) -> Costs:
    ledger, timetable = stock.ledger, stock.ledger.timetable
    prices, process, periods = _prices(timetable.instance), timetable.process, timetable.periods
    end, shortfalls = periods.horizon_end, shortfalls_of(stock)
    #: By campaign: the time from each batch's start to the end of the horizon, summed.
    left_after_batches = timetable.sum_by_campaign(end - timetable.batch_start)
    backlog_cost = stock.backlog * prices.backlog_cost[stock.late_product]

    # Deliveries are left out: a raw material counts when it is used up, and not when it is bought.
    moved = ledger.made, ledger.draws, stock.expired, ledger.sales.shipped, ledger.sales.given_up
    change = prices.given_change + sum(kind.totals(ledger.products) for kind in moved if len(kind))
    payments_by_time_left = (
        _dot(prices.setup_cost[process], end - timetable.start)
        + _dot(prices.batch_cost[process], left_after_batches)
        + _dot(prices.cleaning_cost[process], end - timetable.cleaning_start)
        + _dot(changeovers.cost, end - bookings.start[changeovers.booking])
        + _dot(backlog_cost, end - periods.ends[stock.late_column])
        + _dot(shortfalls.cost, end - periods.ends[shortfalls.column])
        + prices.until_the_end(ledger.ordered, prices.price)
        + prices.given_payments
    )
    return Costs(
        production=_dot(prices.per_batch[process], timetable.count),
        setup_cleaning=prices.per_campaign[process].sum(),
        raw_material=-_dot(prices.price, change),
        stock_change=-_dot(prices.stock_value, change),
        backlog=backlog_cost.sum() + _dot(stock.backlog, prices.backlog_penalty[stock.late_product]),
        safety_stock=(shortfalls.cost + shortfalls.penalty).sum(),
        capital=prices.interest * payments_by_time_left,
        holding=_holding(stock, prices, left_after_batches),
        changeover=changeovers.cost.sum(),
        lateness=ledger.sales.lateness,
        lost_sales=ledger.sales.lost_sales,
    )


def _holding(stock: Stock, prices: _Prices, left_after_batches: Floats) -> float:
    """Each movement is charged, or credited, until the horizon ends. Inputs turn into outputs at a batch's start."""
    ledger, holding = stock.ledger, prices.holding
    if not prices.has_holding:
        return 0.0
    made, used = (
        _dot(holding[flows.product] * flows.quantity, left_after_batches[flows.campaign])
        for flows in (ledger.outputs, ledger.inputs)
    )
    # Demand that waits was credited when it fell due, but stays for one more period.
    waiting = _dot(holding[stock.late_product] * stock.backlog, prices.next_length[stock.late_column])
    singles = ledger.ordered, stock.expired, ledger.sales.shipped, ledger.sales.given_up
    others = sum(prices.until_the_end(kind, holding) for kind in singles)
    return prices.given_holding + made - used + waiting + others


def _dot(first: Floats, second: Floats | Ints) -> float:
    """Unlike numpy's own, it starts no threads and rounds alike on every processor, so that a seed repeats."""
    return float(np.add.reduce(first * second)) if len(first) else 0.0
