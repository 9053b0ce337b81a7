from apiplan._rules.lanes cimport Job
from apiplan._solve.search.state cimport State


cdef bint serve_sales(State* state, Job* job) noexcept nogil
cdef bint give_up_sales(State* state, Job* job) noexcept nogil
cdef bint trade_sales(State* state, Job* job) noexcept nogil
