"""Stock is used oldest first. So what has expired by a time is the most by which the lots that are then too old
exceeded, at their expiry, all that had left. Searches over a run halve it, as in ledger.pyx.
"""

from libc.math cimport INFINITY
from libc.stdlib cimport qsort

from apiplan._plant.records cimport TOLERANCE, Run, Runs
from apiplan._plant.runs cimport append_run, time_of
from apiplan._rules.ledger cimport compare_runs, slack_of

# Less than this is not written off.
cdef double TRACE = 1e-6


cdef inline Run _as_lots(const Ledger* ledger, int index) noexcept nogil:
    cdef Run lots = ledger.made.items[index]
    lots.first -= ledger.product.qc_time
    return lots


cdef double _list_rests(Ledger* ledger, const Run* lots, int low, int high, double known) noexcept nogil:
    """Notes each expiry by which more than `known` is lost in all. Returns the most."""
    cdef double expiry = time_of(lots, low) + ledger.product.shelf_life
    if expiry > ledger.horizon.end + TOLERANCE:
        return known
    cdef double lost = arrived_by(ledger, time_of(lots, high)) - left_by(ledger, expiry)
    if lost <= known + TRACE:
        return known
    if low == high:
        ledger.expired.items[ledger.expired.count] = Run(expiry, 1, lost, 1, -1, 0, 0)
        ledger.expired.count += 1
        return lost
    cdef int middle = (low + high) >> 1
    return _list_rests(ledger, lots, middle + 1, high, _list_rests(ledger, lots, low, middle, known))


cdef void expire(Ledger* ledger) noexcept nogil:
    cdef const Runs* fixed = &ledger.product.lots
    cdef double most = 0, known = 0, reach = -INFINITY
    cdef int receipt = 0, index = 0
    cdef bint in_order = True
    cdef Run lots
    ledger.expired.count = 0
    while ledger.product.perishable and (receipt < fixed.count or index < ledger.made.count):
        if index == ledger.made.count or (
            receipt < fixed.count and fixed.items[receipt].first <= _as_lots(ledger, index).first
        ):
            lots, receipt = fixed.items[receipt], receipt + 1
        else:
            lots, index = _as_lots(ledger, index), index + 1
        if lots.first >= reach:
            known = most
        elif most > known:
            in_order = False
        most = max(most, _list_rests(ledger, &lots, 0, lots.count - 1, known))
        reach = max(reach, time_of(&lots, lots.count - 1))
    if not in_order:
        qsort(ledger.expired.items, ledger.expired.count, sizeof(Run), compare_runs)
    _keep_rises(&ledger.expired)


cdef void _keep_rises(Runs* expired) noexcept nogil:
    """Turns totals into the movements by which their maximum rises."""
    cdef int index, count = expired.count
    cdef double lost = 0
    cdef Run total
    expired.count = 0
    for index in range(count):
        total = expired.items[index]
        if total.quantity > lost + TRACE:
            append_run(expired, total.first, 1, total.quantity - lost, 1, -1)
            lost = total.quantity


cdef void _find_peak(const Ledger* ledger, const Run* lots, int low, int high, double* peak, double* at) noexcept nogil:
    cdef double first = time_of(lots, low)
    cdef double most = arrived_by(ledger, time_of(lots, high)) - left_by(ledger, first)
    most -= total_by(&ledger.expired, first) + ledger.product.max_stock
    if most <= peak[0]:
        return
    if low == high:
        peak[0], at[0] = most, first
        return
    _find_peak(ledger, lots, ((low + high) >> 1) + 1, high, peak, at)
    _find_peak(ledger, lots, low, (low + high) >> 1, peak, at)


cdef Overflow find_overflow(const Ledger* ledger) noexcept nogil:
    cdef Overflow overflow = Overflow(time=INFINITY, run=-1, total=0)
    cdef double peak, time = 0, slack = slack_of(ledger)
    cdef const Runs* fixed = &ledger.product.lots
    cdef int index
    cdef Run lots
    if ledger.product.max_stock == INFINITY:
        return overflow
    for index in range(ledger.product.opening_lots - fixed.count, ledger.made.count):  # those are no receipts
        lots, peak = _as_lots(ledger, index) if index >= 0 else fixed.items[fixed.count + index], slack
        _find_peak(ledger, &lots, 0, lots.count - 1, &peak, &time)
        if peak > slack:
            overflow.total += peak
            if time < overflow.time:
                overflow.time, overflow.run = time, max(index, -1)
    return overflow
