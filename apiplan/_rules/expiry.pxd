# What shelf life means for the order of makers and users: a maker makes up for what expires of the stock before it.

from apiplan._plant.records cimport TOLERANCE, Horizon, Run, Runs
from apiplan._plant.runs cimport total_by
from apiplan._rules.lanes cimport Entry, Stock
from apiplan._rules.times cimport batches_by, last_move, moves_at


cdef inline double _last_receipt(const Runs* lots, double time) noexcept nogil:
    cdef int index = lots.count - 1
    while index and lots.items[index].first > time:
        index -= 1
    return lots.items[index].first


cdef inline double _rest_of(const Horizon* horizon, const Stock* stock, double newest, double made) noexcept nogil:
    """What is left of the fixed lots up to a time, and of what is made, when the lot of that time expires."""
    cdef double expiry = newest + stock.product.shelf_life
    if expiry > horizon.end + TOLERANCE:
        return 0
    cdef double rest = made + total_by(&stock.product.lots, newest) - total_by(&stock.exits, expiry)
    cdef const Entry* user = stock.users.next
    while user.job != NULL:
        rest -= user.size * batches_by(user, user.job.now.start, expiry)
        user = user.next
    return max(rest, 0.0)


cdef inline double lost_before(const Horizon* horizon, const Entry* maker, double made) noexcept nogil:
    """What expires of the stock before a maker, at the present starts. Earlier makers have made `made`."""
    cdef const Stock* stock = maker.stock
    cdef const Entry* earlier = maker.previous
    cdef const Run* lot
    cdef double lost = 0, qc_time = stock.product.qc_time
    cdef double newest = _last_receipt(&stock.product.lots, moves_at(maker, maker.job.now.start, 0) - qc_time)
    if earlier.job != NULL:
        newest = max(newest, last_move(earlier, earlier.job.now.start) - qc_time)
    for lot in stock.product.lots.items[:stock.product.opening_lots - 1 if earlier.job == NULL else 0]:
        lost = max(lost, _rest_of(horizon, stock, lot.first, 0))
    return max(lost, _rest_of(horizon, stock, newest, made))
