# Which maker serves which user: the running totals of a product's two lanes, and the partners that follow from them.

from apiplan._rules.lanes cimport Stock
from apiplan._solve.search.state cimport State


# Renews `before` and `partner` in both lanes, and queues the jobs whose times depend on what has changed.
cdef void peg(State* state, Stock* stock) noexcept nogil

# Puts the jobs that the last move has moved in the order of time in their products' lanes, as a new move.
# Returns whether any was out of order.
cdef bint begin_sorting(State* state) noexcept nogil
