from apiplan._solve.search.state cimport State


# Changes one job or a few, within a move that has begun. Returns whether the change is allowed.
cdef bint make_plain_move(State* state) noexcept nogil
