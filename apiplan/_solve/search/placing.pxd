# Completes a move: the jobs that it has added or lifted get their sizes, places and times.

from apiplan._rules.lanes cimport Stock
from apiplan._solve.search.state cimport State


# Renews what expires before each maker of a product.
cdef void find_losses(State* state, Stock* stock) noexcept nogil

# Sizes, places and times everything that the move has left open.
cdef void complete_move(State* state) noexcept nogil

# The first part of `complete_move`, which leaves the start times open.
cdef void size_and_place(State* state) noexcept nogil
