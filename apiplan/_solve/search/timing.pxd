# Start times, brought up to date as far as a move reaches.
#
# A backward pass finds the start that each job aims at, which is as late as its due time and the jobs after it
# allow. A forward pass then delays the jobs that cannot start by then. Both only ask the rules.

from apiplan._rules.lanes cimport Job
from apiplan._solve.search.state cimport State


cdef void retime(State* state) noexcept nogil

# The backward pass alone. With `in_place`, each job gets the wish that keeps it where it is.
cdef void pass_backward(State* state, bint in_place) noexcept nogil

# Notes which job a late job waits for, and leaves its start alone.
cdef void find_blocker(State* state, Job* job) noexcept nogil

# Renews `limit` and `due`, and returns the start that the job would aim at if it had its units to itself.
cdef double find_limit(State* state, Job* job) noexcept nogil

# The jobs that a move has left late aim at their starts from now on. So they do not draw the jobs before them ahead.
cdef void aim_in_place(State* state) noexcept nogil
