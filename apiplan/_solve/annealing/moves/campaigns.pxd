from apiplan._solve.annealing.state cimport Lot, State


# The lot goes, and a maker beside it does its work.
cdef bint merge(State* state, Lot* lot) noexcept nogil

# One of the lot's inputs gets a maker of its own, which takes over from the one before.
cdef bint split_supply(State* state, Lot* lot) noexcept nogil

# Another recipe makes the lot's product.
cdef bint switch_recipe(State* state, Lot* lot) noexcept nogil

# A new lot for a period in which a product is short or, rarely, of any recipe. `lot` may be NULL.
cdef bint add_lot(State* state, Lot* lot) noexcept nogil
