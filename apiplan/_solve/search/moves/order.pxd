# Moves that change the order of jobs.

from apiplan._rules.lanes cimport Job
from apiplan._solve.search.state cimport State


cdef bint pass_neighbours(State* state, Job* job) noexcept nogil
cdef bint pass_blocker(State* state, Job* job) noexcept nogil
cdef bint pass_in_stock(State* state, Job* job) noexcept nogil
cdef bint pass_in_resource(State* state, Job* job) noexcept nogil
cdef bint exchange(State* state, Job* job) noexcept nogil
cdef bint swap_stretches(State* state, Job* job) noexcept nogil
cdef bint reinsert(State* state, Job* job) noexcept nogil
