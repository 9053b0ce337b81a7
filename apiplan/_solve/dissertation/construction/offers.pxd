cimport cython

from apiplan._plant.memory cimport Memory
from apiplan._plant.records cimport Source
from apiplan._solve.dissertation.schedule cimport Schedule


# Production that is wanted.
cdef struct Request:
    int product
    double time          # of the first shortage
    double quantity
    const double* floor  # the net stock to keep at period ends, or NULL if only draws count


# One way to meet a request: a new job (Gen), or more batches for a job that exists (Add).
cdef struct Offer:
    int recipe
    int job              # -1 for a new job
    int batches          # of the whole job
    double start
    bint pushes          # earlier jobs have to give way (ShiftScheduler)
    double malus


@cython.final
cdef class Offers:
    cdef Schedule schedule
    cdef Memory memory
    cdef double* setup_cost      # by recipe
    cdef double* usual_price     # of a unit's time
    cdef double* unit_price
    cdef double* pace            # by product: the quantity asked for in a unit of time
    cdef double* cycle           # by product: the economic time between campaigns
    cdef double* thrift          # by product: how much more than their cost set-ups weigh in this attempt

    # Draws the weights for a new attempt.
    cdef void vary(self, double thrift) noexcept nogil

    # Writes the offers of one recipe to `offers`, which has room for four, and returns how many there are.
    cdef int collect(
        self, const Request* request, Source source, bint may_push, bint may_extend, Offer* offers
    ) noexcept nogil

    cdef int _place(self, const Request* request, Source source, int job, bint may_push, Offer* offers) noexcept nogil
    cdef double _malus(self, const Request* request, Source source, const Offer* offer) noexcept nogil
