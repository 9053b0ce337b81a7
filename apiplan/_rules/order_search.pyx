"""Planned orders are as late as can be. With order limits or expiry, merging or dropping one may cost less."""

from libc.math cimport fabs
from libc.string cimport memcpy

from apiplan._plant.records cimport Product
from apiplan._rules.accounts cimport Score, assess_lots, is_better
from apiplan._rules.orders cimport add_to_order, allowed_order, need_for_draws, order_in

# The periods by which a part of an order may move, and the ways to choose that part.
cdef int REACH = 3, AMOUNTS = 3


cdef void improve_orders(const Ledger* ledger, Workspace* work, long long trials) noexcept nogil:
    cdef const Product* product = ledger.product
    cdef int period, other, choice, periods = ledger.horizon.periods
    cdef bint has_gained = True
    cdef Score score
    need_for_draws(ledger, work.need)
    cdef Score best = assess_lots(ledger, work)
    while has_gained and trials > 0:
        has_gained = False
        for period in range(product.lead + 1, periods + 1):
            for other in range(max(period - REACH, product.lead + 1), min(period + REACH, periods) + 1):
                for choice in range(AMOUNTS if trials > 0 and order_in(product, work.ordered, period) else 0):
                    memcpy(work.kept, work.ordered, (periods + 1) * sizeof(double))
                    if not _shift(product, periods, work.ordered, period, other, choice):
                        continue
                    score, trials = assess_lots(ledger, work), trials - 1
                    if is_better(score, best):
                        best, has_gained = score, True
                    else:
                        memcpy(work.ordered, work.kept, (periods + 1) * sizeof(double))


cdef bint _shift(
    const Product* product, int periods, double* ordered, int period, int other, int choice
) noexcept nogil:
    """An order is dropped, shrinks to the least or grows to the most. Another makes up for that as far as it may."""
    cdef double own = order_in(product, ordered, period), others = order_in(product, ordered, other)
    cdef double size = min(product.max_order, own + others) if choice == 2 else choice * product.min_order
    if fabs(size - own) <= 1e-9 * own:
        return False
    add_to_order(ordered, period, periods, size - own)
    size = others + own - size
    if other != period:
        size = allowed_order(product, size)
        add_to_order(ordered, other, periods, size - others)
    for period in range(1, periods + 1):  # rounding must not leave a trace of an order
        if ordered[period] - ordered[period - 1] <= 1e-9 * (own + ordered[period]):
            ordered[period] = ordered[period - 1]
    return True
