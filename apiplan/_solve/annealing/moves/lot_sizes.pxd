from apiplan._solve.annealing.state cimport Lot, State


# Part of the lot's share passes to or from another maker of its product.
cdef bint shift_share(State* state, Lot* lot) noexcept nogil

# The lot makes more or less, and no other lot makes up for it.
cdef bint change_share(State* state, Lot* lot) noexcept nogil

# A few makers of a product in a row become one fewer, as many or one more, of about equal size, in new places.
cdef bint respace(State* state, Lot* lot) noexcept nogil

# The lot covers more or less and a distant one makes up for it. Those between keep their sizes and find new places.
cdef bint slide(State* state, Lot* lot) noexcept nogil
