# Moves that add a job or replace one.

from apiplan._rules.lanes cimport Job
from apiplan._solve.search.state cimport State


cdef bint switch_recipe(State* state, Job* job) noexcept nogil
cdef bint rebuild(State* state, Job* job) noexcept nogil

# These two need no job, which may be NULL.
cdef bint cover_shortfall(State* state, Job* job) noexcept nogil
cdef bint add_any(State* state, Job* job) noexcept nogil

# Begins at a job that makes or takes a product which batches lack.
cdef bint cover_lack(State* state, Job* job) noexcept nogil
