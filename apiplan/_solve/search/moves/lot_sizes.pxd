# Moves that share out what is needed of a product among its makers in another way.

from apiplan._rules.lanes cimport Job
from apiplan._solve.search.state cimport State


cdef bint shift_need(State* state, Job* job) noexcept nogil
cdef bint slide_need(State* state, Job* job) noexcept nogil
cdef bint change_need(State* state, Job* job) noexcept nogil
cdef bint merge(State* state, Job* job) noexcept nogil
cdef bint split(State* state, Job* job) noexcept nogil
cdef bint respace(State* state, Job* job) noexcept nogil
cdef bint trade_batches(State* state, Job* job) noexcept nogil
