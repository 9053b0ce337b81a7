"""Moves that bring a plan nearer to the earlier one."""

from apiplan._plant.records cimport Source
from apiplan._solve.annealing.edits cimport insert_lot, set_key, set_share
from apiplan._solve.annealing.homes cimport is_at_home, set_stays
from apiplan._solve.annealing.seating cimport drag, supply
from apiplan._solve.annealing.state cimport Home, Tie, assign, near, neighbour_maker, quantity_of, queue_resize
from apiplan._solve.rng cimport below, chance

# Homes that are looked at in search of an empty one.
cdef int LOOKS = 100


cdef bint go_home(State* state, Lot* lot) noexcept nogil:
    if lot.home == NULL:
        return False
    if lot.stays and (is_at_home(lot, lot.start, <int> lot.batches) or chance(&state.random, 0.2)):
        set_stays(state, lot, False)
        queue_resize(state, lot.ties[lot.purpose].lane)
        return True
    _return(state, lot, 0)
    return True


cdef void _return(State* state, Lot* lot, int depth) noexcept nogil:
    """Its neighbours in the lanes have often moved with it, and some come back too."""
    cdef Tie* own = &lot.ties[lot.purpose]
    cdef const Tie* other
    cdef int index
    set_stays(state, lot, True)
    if state.books[own.lane].parallel:
        assign(state, &lot.delay, lot.home.start)
    if lot.batches != lot.home.batches:
        _take_over(state, own, (lot.home.batches - lot.batches) * own.size)
    if lot.start != lot.home.start and chance(&state.random, 0.5):
        if chance(&state.random, 0.5):
            set_key(state, lot, near(state, lot.home.start, True))
        else:
            drag(state, lot, near(state, lot.home.start, True), 0)
    for index in range(lot.tie_count if depth < 5 else 0):
        other = lot.ties[index].previous if chance(&state.random, 0.5) else lot.ties[index].next
        if _is_astray(other.lot) and chance(&state.random, 0.5):
            _return(state, other.lot, depth + 1)


cdef inline bint _is_astray(const Lot* lot) noexcept nogil:
    return lot != NULL and lot.home != NULL and not lot.stays


cdef void _take_over(State* state, Tie* own, double quantity) noexcept nogil:
    """The lot makes this much more and, mostly, a neighbour as much less."""
    cdef bint cumulative = state.books[own.lane].cumulative
    cdef Tie* giver = neighbour_maker(own, chance(&state.random, 0.6))
    set_share(state, own.lot, own.lot.share + quantity if cumulative else max(0.0, own.lot.share + quantity))
    if cumulative and giver != NULL and chance(&state.random, 0.7):
        set_share(state, giver.lot, giver.lot.share - quantity)


cdef bint restore(State* state, Lot* _lot) noexcept nogil:
    cdef const Home* home = NULL
    cdef int _look
    for _look in range(min(LOOKS, 2 * state.home_count)):
        home = &state.homes[below(&state.random, state.home_count)]
        if home.lot == NULL:
            break
    else:
        return False
    cdef Lot* lot = insert_lot(state, Source(home.recipe, 0), near(state, home.start, True), home.start, home.batches)
    if lot == NULL or state.books[lot.ties[lot.purpose].lane].absent:
        return False
    cdef Tie* own = &lot.ties[lot.purpose]
    supply(state, lot, 0.0 if chance(&state.random, 0.5) else 1.0)
    if state.books[own.lane].cumulative:
        _take_over(state, own, quantity_of(own))
    set_stays(state, lot, True)
    return True
