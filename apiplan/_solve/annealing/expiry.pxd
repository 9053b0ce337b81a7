# What shelf life means for sizes: a maker makes up for what expires of the stock before it.

from libc.math cimport INFINITY

from apiplan._plant.records cimport TOLERANCE, Runs
from apiplan._plant.runs cimport total_by, whole
from apiplan._solve.annealing.state cimport MAKES, Book, State, Tie


cdef inline double _last_receipt(const Runs* lots, double time) noexcept nogil:
    cdef int index = lots.count - 1
    while index and lots.items[index].first > time:
        index -= 1
    return lots.items[index].first


cdef inline double usable_before(const State* state, const Book* book, const Tie* maker) noexcept nogil:
    """The most that the earlier makers of a perishable product can have made without loss, at the present starts."""
    cdef double newest = _last_receipt(&book.product.lots, maker.lot.start + maker.offset - book.product.qc_time)
    cdef const Tie* tie = maker.previous
    while tie.lot != NULL and tie.role != MAKES:
        tie = tie.previous
    if tie.lot != NULL:
        newest = max(newest, tie.lot.start + tie.offset + (tie.lot.batches - 1) * tie.lot.step - book.product.qc_time)
    cdef double expiry = newest + book.product.shelf_life
    if expiry > state.horizon.end + TOLERANCE:
        return INFINITY
    cdef double usable = total_by(&book.product.exits, expiry) - total_by(&book.product.lots, newest)
    tie = book.head.next
    while tie.lot != NULL and book.users:
        if tie.role != MAKES:
            usable += tie.size * whole(
                (expiry + TOLERANCE - tie.lot.start - tie.offset) * tie.lot.rate + 1, <int> tie.lot.batches
            )
        tie = tie.next
    return usable
