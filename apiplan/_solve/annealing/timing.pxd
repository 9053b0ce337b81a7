from apiplan._solve.annealing.state cimport Lot, State


# Brings the starts of the queued lots up to date, and those of all that they reach. A backward pass finds the latest
# start that serves users and demand in time. A forward pass delays the lots that cannot start by then.
cdef void retime(State* state) noexcept nogil

# The same for all lots, choosing each delay so that the lot keeps the start that it has, if it can.
cdef void retime_in_place(State* state) noexcept nogil

# Whether the lot is cheaper the earlier it starts: it turns stock that is dear to hold into cheaper stock.
cdef bint gains_by_hurrying(const State* state, const Lot* lot) noexcept nogil
