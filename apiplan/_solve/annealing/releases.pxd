# The earliest start that supply from outside allows: raw materials on hand or on order, and known receipts.

from apiplan._solve.annealing.state cimport Book, Tie


# The earliest start of the tie's lot if `taken` of that supply has gone before it draws.
cdef double ready_time(const Book* book, const Tie* tie, double taken) noexcept nogil

# The earliest start from `start` on, for a raw material, given when the lots before it in the lane really draw.
cdef double earliest_with_deliveries(const Book* book, const Tie* tie, double start) noexcept nogil
