# Shelf life and storage limits. Both count a lot from the end of its batch, while it may still be in QC.

from apiplan._plant.runs cimport total_by
from apiplan._rules.ledger cimport Ledger


# Fills `ledger.expired`, whose `items` have room for every batch and receipt.
cdef void expire(Ledger* ledger) noexcept nogil

# Stock above the storage limit. Its time is infinite if there is none.
cdef struct Overflow:
    double time          # of the highest stock during the first run or receipt that overflows
    int run              # the index of that run in `made`, or -1 for a receipt that no plan changes
    double total         # the sum of the peaks of all runs and receipts

cdef Overflow find_overflow(const Ledger* ledger) noexcept nogil


cdef inline double arrived_by(const Ledger* ledger, double time) noexcept nogil:
    return total_by(&ledger.product.lots, time) + total_by(&ledger.made, time + ledger.product.qc_time)


cdef inline double left_by(const Ledger* ledger, double time) noexcept nogil:
    """Draws, demand and write-offs, without what has expired."""
    return total_by(&ledger.product.exits, time) + total_by(&ledger.used, time)
