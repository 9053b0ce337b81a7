# Keeps each job's spans in the rings of its resources, and queues the jobs that a change there concerns.

from apiplan._rules.lanes cimport Job
from apiplan._rules.resources cimport Side
from apiplan._solve.search.state cimport State


# The nearest start, in the side's direction, that the job's resources and shutdowns allow. With `all`, it gives way
# to every job, and not only to those that go before it. Sets `is_free` if it is in no job's way there.
cdef double find_room(
    State* state, Job* job, double start, Side side, bint all, Job** blocker, bint* is_free
) noexcept nogil

# Puts the job's spans where this start has them. Unless it `is_free`, the jobs that it is in the way of are queued.
cdef void hold(State* state, Job* job, double start, Side side, bint is_free) noexcept nogil

cdef void let_go(State* state, Job* job) noexcept nogil
