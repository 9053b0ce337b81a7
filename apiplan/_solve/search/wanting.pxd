# The sales that makers are sized and timed for. Between moves they are the firm ones and those that the plan serves.

from apiplan._rules.lanes cimport Stock
from apiplan._solve.search.state cimport State


# Renews `wanted` and `exits` after a change to `planned`.
cdef void renew_wanted(State* state, Stock* stock) noexcept nogil

# Keeps what scoring has last booked for a stock, and plans for that.
cdef void keep_bookings(State* state, Stock* stock) noexcept nogil
