# Lets jobs start just in time, which were held at other times.

from apiplan._solve.budget cimport Budget
from apiplan._solve.search.state cimport State


# Releases all jobs at once or, if that adds a fault, each that adds none.
cdef void release_all(State* state, Budget budget) noexcept nogil

# Releases each job for which that adds neither a fault nor a cost.
cdef void release_where_free(State* state) noexcept nogil
