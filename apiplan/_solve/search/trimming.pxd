from apiplan._solve.search.state cimport State


# Takes batches and jobs away until the plan can be run, as far as pins and fixed receipts allow. Demand may suffer.
cdef void trim(State* state) noexcept nogil
