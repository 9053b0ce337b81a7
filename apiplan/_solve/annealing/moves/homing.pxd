# Moves for replanning, which take changes to the earlier plan back.

from apiplan._solve.annealing.state cimport Lot, State


# A lot that has changed returns to its old start and size. One that has not is let go.
cdef bint go_home(State* state, Lot* lot) noexcept nogil

# A lot that has gone comes back, with makers for its inputs.
cdef bint restore(State* state, Lot* lot) noexcept nogil
