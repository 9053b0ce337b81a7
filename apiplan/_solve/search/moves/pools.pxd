from apiplan._rules.lanes cimport Job
from apiplan._solve.search.state cimport State


# Lifts a job, and gives it another unit of one of its pools. Returns whether it has found one.
cdef bint take_any_unit(State* state, Job* job) noexcept nogil

cdef bint swap_units(State* state, Job* job) noexcept nogil
