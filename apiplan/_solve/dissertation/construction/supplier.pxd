cimport cython

from apiplan._plant.memory cimport Memory
from apiplan._rules.accounts cimport Score
from apiplan._solve.dissertation.construction.offers cimport Offer, Offers, Request
from apiplan._solve.dissertation.schedule cimport Schedule


@cython.final
cdef class Supplier:
    # Plans production together with all that it needs upstream, or leaves the schedule as it was.
    cdef Schedule schedule
    cdef Offers offers
    cdef Memory memory
    cdef Offer* stack
    cdef int stack_size
    cdef int depth
    cdef int tries_left
    cdef bint may_extend         # whether offers may add batches to the jobs that there are
    cdef int* underway           # by product: requests for it that are open further down the chain
    cdef Score* empty            # by product: that of the empty plan
    cdef int blocked             # the product at which the last failure was furthest upstream
    cdef int blocked_depth

    cdef bint serve(self, Request request, bint may_push) noexcept nogil

    # Makes sure that no draw of a product is short. Returns false, and leaves changes to undo, if it cannot.
    cdef bint feed(self, int product, bint may_push) noexcept nogil

    cdef void begin(self) noexcept nogil
    cdef bint _serve(self, const Request* request, bint may_push) noexcept nogil
    cdef int _collect(self, const Request* request, bint may_push) noexcept nogil
    cdef bint _accept(self, const Offer* offer) noexcept nogil
    cdef bint _overflows(self, int product) noexcept nogil
    cdef bint _spoils(self, int mark, int end) noexcept nogil
    cdef bint _feed_changes(self, int mark, bint may_push) noexcept nogil
