"""Moves that change the order of lots."""

from apiplan._solve.annealing.edits cimport set_key
from apiplan._solve.annealing.seating cimport drag, lift, seat
from apiplan._solve.annealing.state cimport Tie, near
from apiplan._solve.rng cimport below, chance, uniform


cdef inline const Tie* _along_unit(State* state, const Lot* lot, bint later, int least) noexcept nogil:
    """A tie at least this many places away on one of the lot's units, or the lane's head."""
    cdef const Tie* tie = &lot.ties[below(&state.random, lot.first_input)]
    while tie.lot != NULL and (least > 0 or chance(&state.random, 0.45)):
        tie = tie.next if later else tie.previous
        least -= 1
    return tie


cdef inline double _spacing(State* state) noexcept nogil:
    return uniform(&state.random) if chance(&state.random, 0.4) else 0.0


cdef bint pass_neighbours(State* state, Lot* lot) noexcept nogil:
    cdef bint later = chance(&state.random, 0.5)
    cdef const Tie* other = _along_unit(state, lot, later, 1)
    if other.lot == NULL:
        return False
    cdef double key = near(state, other.lot.key, later)
    if chance(&state.random, 0.1):
        set_key(state, lot, key)
    else:
        drag(state, lot, key, _spacing(state))
    return True


cdef bint exchange(State* state, Lot* lot) noexcept nogil:
    cdef Lot* other = _along_unit(state, lot, True, 2).lot
    if other == NULL:
        return False
    cdef double first = lot.key, second = other.key
    drag(state, other, near(state, first, False), _spacing(state))
    drag(state, lot, near(state, second, True), 0)
    return True


cdef bint pass_in_stock(State* state, Lot* lot) noexcept nogil:
    cdef bint later = chance(&state.random, 0.5)
    cdef const Tie* own = &lot.ties[lot.first_input + below(&state.random, lot.tie_count - lot.first_input)]
    cdef const Tie* other = own.next if later else own.previous
    if other.lot == NULL or other.lot == lot:
        return False
    if state.books[own.lane].product.purchased and max(own.ready, other.ready) < min(lot.start, other.lot.start):
        return False
    if other.role == own.role:
        drag(state, lot, near(state, other.lot.key, later), 0)
    else:
        set_key(state, lot, near(state, other.lot.key, later))
    return True


cdef bint reseat(State* state, Lot* lot) noexcept nogil:
    lift(state, lot, 1.0 if chance(&state.random, 0.7) else 0.5)
    seat(state, lot)
    return True
