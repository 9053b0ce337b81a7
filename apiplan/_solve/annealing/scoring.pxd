from apiplan._solve.annealing.state cimport State


cdef struct Outcome:
    double cost
    double fault


# What the plan costs after this move, from the lots and periods that it changed. Gives up, and returns false,
# as soon as cost + weight * fault is sure to have risen by more than `allowance`.
cdef bint score_move(State* state, double weight, double allowance, Outcome* outcome) noexcept nogil

# Enters the move that `score_move` has judged into the books.
cdef void book_move(State* state, Outcome outcome) noexcept nogil

# Fills all books from nothing. Without `keep` it only returns what they would add up to.
cdef Outcome score_all(State* state, bint keep) noexcept nogil
