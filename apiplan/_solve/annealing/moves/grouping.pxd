from apiplan._solve.annealing.state cimport Lot, State


# Two stretches of a unit's lots change places. Each keeps its own order, and so its changeovers.
cdef bint swap_stretches(State* state, Lot* lot) noexcept nogil

# Some of the lot's batches become a lot of their own, a few places earlier or later.
cdef bint split_off(State* state, Lot* lot) noexcept nogil
