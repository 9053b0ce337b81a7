cimport cython

from apiplan._plant.memory cimport Memory
from apiplan._rules.ledger cimport Shortage
from apiplan._solve.dissertation.construction.merging cimport Merger
from apiplan._solve.dissertation.construction.supplier cimport Supplier
from apiplan._solve.dissertation.schedule cimport Schedule


@cython.final
cdef class Scheduler:
    cdef readonly Schedule schedule
    cdef Supplier supplier
    cdef Merger merger
    cdef Memory memory
    cdef double* floors          # by product and period: the net stock to keep
    cdef double* haste           # by product: how much earlier than its need it takes its turn, QC time included
    cdef Shortage* needs         # by product: the first period end under its floor
    cdef long long* seen         # by product: the version of its ledger that `needs` describes
    cdef bint* has_failed        # by product: whether its last need was given up
    cdef int failed              # the first product whose demand could not be met, or -1

    cdef void _set_floors(self, const double* levels) noexcept nogil
    cdef void _run(self) noexcept nogil
    cdef int _choose_product(self) noexcept nogil
    cdef Shortage _first_need(self, int product) noexcept nogil
    cdef bint _meet(self, int product, Shortage need) noexcept nogil
    cdef bint _try_sizes(self, int product, Shortage need, bint may_push) noexcept nogil
    cdef bint _try_size(self, int product, Shortage need, double quantity, bint may_push) noexcept nogil
    cdef void _lower_floor(self, int product, Shortage need) noexcept nogil

    cdef inline double _malus(self, int product) noexcept nogil:
        return self.needs[product].time - self.haste[product]

    cdef inline double* floor_of(self, int product) noexcept nogil:
        return &self.floors[<size_t> product * (self.schedule.plant.horizon.periods + 1)]
