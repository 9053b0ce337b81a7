from apiplan._solve.annealing.state cimport Lot, State


# The lot passes one or a few neighbours on a unit, mostly dragging its makers or users along.
cdef bint pass_neighbours(State* state, Lot* lot) noexcept nogil

# The lot changes places with one further along its unit.
cdef bint exchange(State* state, Lot* lot) noexcept nogil

# The lot passes its neighbour in the lane of a product: another claim on a material, or another maker.
cdef bint pass_in_stock(State* state, Lot* lot) noexcept nogil

# The lot, and perhaps its chain of makers, looks for a new place near the time at which it is needed.
cdef bint reseat(State* state, Lot* lot) noexcept nogil
