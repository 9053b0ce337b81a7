# The cost and the faults of a plan. A move is scored only where it has changed something.

from apiplan._rules.lanes cimport Stock
from apiplan._solve.search.state cimport Score, State


# Whether the move raises the cost, with the weighted faults at `price`, by no more than `allowance`.
# Only then is `score` filled.
cdef bint score_move(State* state, double price, double allowance, Score* score) noexcept nogil

# Makes the scored move part of the plan.
cdef void book_move(State* state, Score score) noexcept nogil

# Scores the whole plan, between moves. With `keep`, the result replaces what the moves have added up.
cdef Score score_all(State* state, bint keep) noexcept nogil

# Fills `state.ledger` with the runs of a stock.
cdef void gather(State* state, const Stock* stock) noexcept nogil
