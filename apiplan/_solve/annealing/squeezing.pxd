# First in, first out is safe but cautious where lots run side by side, or where demand falls due while a user draws.

from apiplan._plant.records cimport Runs
from apiplan._solve.annealing.state cimport Book, State, Tie


# The earliest start, from `start` up to the safe one, at which no draw is short: neither of the user nor of the lots
# before it in the lane. Later users may be, so a product with a squeezed user is scored on its whole ledger.
cdef double squeezed_start(State* state, const Book* book, const Tie* user, double start, double safe) noexcept nogil

# The runs that the lots of a lane make, or take, up to the tie `end`, in order of time.
cdef void gather_runs(const Book* book, const Tie* end, bint made, Runs* runs) noexcept nogil
