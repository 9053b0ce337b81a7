from apiplan._solve.annealing.state cimport State


# Sizes depend on what expires, and that on the starts. After `retime`, this lets both follow once more if need be.
cdef void follow_expiry(State* state) noexcept nogil
