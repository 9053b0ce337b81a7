# What the changeovers before a lot cost.

from apiplan._plant.costs cimport with_interest
from apiplan._solve.annealing.state cimport Lot, State, Tie, assign, changeover_after


cdef inline double cost_of_changeovers(const State* state, const Lot* lot, double start) noexcept nogil:
    cdef const Tie* tie
    cdef double cost = 0
    cdef int index
    for index in range(lot.first_input):
        tie = &lot.ties[index]
        if tie.previous.lot != NULL:
            cost += with_interest(state.horizon, changeover_after(state, tie.previous).cost, start + tie.offset)
    return cost * state.changeover_weight


cdef inline void set_changeover(State* state, Lot* lot, double cost) noexcept nogil:
    assign(state, &state.changeover, state.changeover + (cost - lot.changeover))
    assign(state, &lot.changeover, cost)
