"""Due times from demand and safety stock."""

from apiplan._plant.records cimport TOLERANCE
from apiplan._solve.annealing.state cimport TAKES


cdef inline double _moved_by(const Tie* tie, double time) noexcept nogil:
    cdef double first = max(tie.lot.latest, 0.0) + tie.offset
    if first > time + TOLERANCE:
        return 0
    return whole((time + TOLERANCE - first) * tie.lot.rate + 1, <int> tie.lot.batches) * tie.size


cdef double _drawn_by(const Book* book, double time) noexcept nogil:
    cdef const Tie* tie = book.head.next
    cdef double drawn = 0
    while tie.lot != NULL:
        if tie.role == TAKES:
            drawn += _moved_by(tie, time)
        tie = tie.next
    return drawn


cdef int _first_short_period(const Book* book, int periods, double length, double total) noexcept nogil:
    """As `first_period_over`, with what users have drawn."""
    cdef int middle, low = 1, high = first_period_over(book, periods, total)
    while book.users and low < high:
        middle = (low + high) >> 1
        if book.wanted_peak[middle] + _drawn_by(book, middle * length) <= total:
            low = middle + 1
        else:
            high = middle
    return low


cdef double due_time(const State* state, const Book* book, const Tie* maker) noexcept nogil:
    cdef int batches = <int> maker.lot.batches
    cdef double length = state.horizon.length, covered = maker.before + 5e-7 + 5e-10 * maker.before
    cdef double time, missing, due = INFINITY, span = (batches - 1) * maker.lot.step
    cdef int period = _first_short_period(book, state.horizon.periods, length, covered)
    while period <= state.horizon.periods and period * length - span < due:
        time = period * length
        missing = book.wanted[period] - covered + (_drawn_by(book, time) if book.users else 0.0)
        if missing > 0:
            due = min(due, time - (whole_up(missing * maker.per_unit, batches) - 1) * maker.lot.step)
        period += 1
    return due - maker.offset
