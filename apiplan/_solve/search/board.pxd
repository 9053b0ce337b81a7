cimport cython
from libc.stdint cimport int64_t

from apiplan._plant.memory cimport Memory
from apiplan._plant.plant cimport Plant
from apiplan._rules.lanes cimport Stock
from apiplan._solve.search.state cimport State


# A job outside the search. snapshots.py has the same record for numpy.
cdef struct Saved:
    double start
    double latest
    double wish
    int64_t choice
    int recipe
    int batches
    int mode
    int main             # the index of its main output
    int home             # the index of its home, or -1
    int tag              # 0 if it has none yet
    int lifted           # it is to look for a place on its units
    int moved            # it does not come from the same plan as the others


# What becomes of the starts of a plan that is loaded.
cpdef enum Loading:
    EXACTLY              # the plan was saved by the search
    IN_PLACE             # jobs get the wishes that keep them where they are, and move only if they must
    BY_WISH              # jobs keep their order, and start as their modes say
    IN_TURN              # each job waits for its units and resources, but not for its inputs


@cython.final
@cython.no_gc
cdef class Board:
    # Owns one thread's plan, and passes plans in and out.
    cdef State state
    cdef Plant plant
    cdef Memory memory

    cdef _bind_stocks(self, profile)
    cdef _bind_sales(self, Stock* stock, wanted, keep, exits)
    cdef _bind_resources(self, profile)
    cdef void leave_out(self, const char* absent) noexcept nogil
    cdef bint load(self, const Saved* jobs, int count, Loading loading) noexcept nogil
    cdef bint _load(self, const Saved* jobs, int count, Loading loading, bint may_add) noexcept nogil
    cdef void save(self, Saved* jobs) noexcept nogil
    cdef void _clear(self) noexcept nogil
    cdef void _add(self, const Saved* saved, bint in_turn) noexcept nogil
