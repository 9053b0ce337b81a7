from apiplan._solve.budget cimport Budget
from apiplan._solve.search.state cimport State


# The choices by which one first plan differs from another.
cdef struct Outline:
    const double* sizes  # by product: what one job should make
    const double* leads  # by product: by how much its needs take their turn ahead of others
    const double* least_losses  # by product: a sale that may be given up is planned for if a unit is worth more
    double patience      # a need that may wait takes its turn up to so much later
    double any_recipe    # see State


# Covers the needs of all products in the order of time, each with a new job and the chain of its makers.
cdef void build(State* state, Budget budget, const Outline* outline) noexcept nogil
