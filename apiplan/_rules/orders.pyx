"""Order planning: each raw material arrives as late as its use, its safety stock and its order limits allow."""

from libc.math cimport INFINITY

from apiplan._plant.records cimport TOLERANCE, Run
from apiplan._plant.runs cimport count_by, periods_by, time_of
from apiplan._rules.ledger cimport spread_run, stock_at


cdef void need_for_draws(const Ledger* ledger, double* need) noexcept nogil:
    cdef int index, period
    cdef Run draws
    for period in range(ledger.horizon.periods + 2):
        need[period] = -INFINITY if ledger.product.limited else 0.0  # stock that is left over may yet expire
    if ledger.product.irregular or ledger.product.limited:
        for index in range(ledger.used.count):
            _need_between_receipts(ledger, &ledger.used.items[index], need)
        return
    for index in range(ledger.used.count):
        draws = ledger.used.items[index]
        draws.first += 2 * TOLERANCE  # a draw at a period's end belongs to the delivery of that moment
        spread_run(ledger.horizon, &draws, 1, need)
    cdef double drawn = need[0]
    for period in range(ledger.horizon.periods + 1):
        drawn += need[period + 1]
        need[period] = drawn - ledger.product.base[period]


cdef void _need_between_receipts(const Ledger* ledger, const Run* draws, double* need) noexcept nogil:
    """Looks at the last draw before each receipt and each period's end, where stock is lowest."""
    cdef const Run* receipts = ledger.product.received.items
    cdef int period, receipt = 0, batch = 0
    cdef double time, until
    while batch < draws.count:
        time, period = time_of(draws, batch) + TOLERANCE, periods_by(ledger.horizon, time_of(draws, batch))
        until = ledger.horizon.ends[period + 1]
        while receipt < ledger.product.received.count and receipts[receipt].first <= time:
            receipt += 1
        if receipt < ledger.product.received.count:
            until = min(until, receipts[receipt].first)
        batch = max(batch + 1, count_by(draws, until - 2 * TOLERANCE))
        need[period] = max(need[period], -stock_at(ledger, time_of(draws, batch - 1)))


cdef double plan_orders(
    const Horizon* horizon, const Product* product, const double* net, double* need, double* ordered
) noexcept nogil:
    cdef double most, shortage = 0, wanted = 0
    cdef int period
    for period in range(horizon.periods + 1):
        most = most_ordered(product, period)
        shortage = max(shortage, need[period] - most)
        wanted = max(wanted, need[period])
        if product.watched and period:
            wanted = max(wanted, product.keep[period] - net[period])
        need[period] = min(wanted, most)
    for period in range(horizon.periods - 1, product.lead, -1):
        need[period] = max(need[period], need[period + 1] - product.max_order)
    _round_up_to_minimum(horizon.periods, product, need, ordered)
    return shortage


cdef void _round_up_to_minimum(int periods, const Product* product, const double* need, double* ordered) noexcept nogil:
    """A need below the smallest order joins the order before it, if that leaves less stock than a new order.

    No choice hangs on differences below `noise`, so that sums taken in another order give the same orders.
    """
    cdef double gap, total = 0, last_size = 0, noise = 1e-7 + 1e-11 * need[periods]
    cdef int period, other, last = 0
    for period in range(periods + 1):
        gap = need[period] - total
        if gap > noise:
            gap = max(in_packs(product, gap), product.pack)
            if gap < product.min_order and last and last_size + gap <= product.max_order + noise and (
                (gap + noise) * (period - last) < (product.min_order - gap) * _steady_for(periods, need, period, noise)
            ):
                last_size += gap
                total += gap
                for other in range(last, period):
                    ordered[other] = total
            else:
                last, last_size = period, max(gap, product.min_order)
                total += last_size
        ordered[period] = total


cdef inline int _steady_for(int periods, const double* need, int period, double noise) noexcept nogil:
    """The periods until the need next rises."""
    cdef int later = period
    while later < periods and need[later] <= need[period] + noise:
        later += 1
    return later - period
