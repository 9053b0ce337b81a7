from apiplan._solve.annealing.state cimport Lot, State


# The lot starts a little earlier or later than it does, whatever that means for stock; or just in time again.
cdef bint change_delay(State* state, Lot* lot) noexcept nogil
