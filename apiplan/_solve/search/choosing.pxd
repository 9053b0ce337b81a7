# Where a move begins.

from apiplan._rules.lanes cimport Entry, Job, Stock
from apiplan._solve.rng cimport below
from apiplan._solve.search.state cimport State


# A made product with a fault or, if there is none, with a cost for missing stock: the likelier the more. Or NULL.
cdef Stock* choose_short_stock(State* state) noexcept nogil

# A job on the critical path of something that is late, or at a product that overflows. Or NULL.
cdef Job* choose_critical_job(State* state, double at_end) noexcept nogil


cdef inline Entry* any_unit(State* state, const Job* job) noexcept nogil:
    return job.units + (below(&state.random, job.unit_count) if job.unit_count > 1 else 0)


cdef inline Job* downstream(Job* job) noexcept nogil:
    """The first job from this one on that serves a demand, if that is not too many stages away."""
    cdef int stages = 20
    while stages and job.main != NULL and not job.main.stock.product.watched and job.main.partner.job != NULL:
        job, stages = job.main.partner.job, stages - 1
    return job


cdef inline Entry* along(Entry* entry, bint later, int places) noexcept nogil:
    """The entry so many places away, or the head of the lane."""
    while entry.job != NULL and places:
        entry, places = entry.next if later else entry.previous, places - 1
    return entry
