# Moves that change when a job would like to start.

from apiplan._rules.lanes cimport Job
from apiplan._solve.search.state cimport State


cdef bint change_wish(State* state, Job* job) noexcept nogil
cdef bint shift_in_time(State* state, Job* job) noexcept nogil

# These two are for replanning. The second needs no job, which may be NULL.
cdef bint go_home(State* state, Job* job) noexcept nogil
cdef bint restore(State* state, Job* job) noexcept nogil
