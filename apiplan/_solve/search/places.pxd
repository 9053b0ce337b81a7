# Where a lifted job goes: on which units of its pools, and between which jobs there.

from apiplan._rules.lanes cimport Job
from apiplan._solve.search.state cimport State


# `job.now.latest` is the start that it would aim at if it had its units to itself.
cdef void take_place(State* state, Job* job) noexcept nogil
