# Moves for a product whose makers run side by side. Its lots have fixed sizes and times, and these moves set them.

from apiplan._solve.annealing.state cimport Lot, State


# The lot gains or loses batches at one end. Mostly a maker nearby, or its own other end, makes up for it.
cdef bint trade_batches(State* state, Lot* lot) noexcept nogil

# The lot goes, or is cut in two, or changes its recipe, or gives batches to a new lot.
cdef bint recast(State* state, Lot* lot) noexcept nogil
