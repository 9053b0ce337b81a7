# The lots at which moves begin: all of them, or a list that grows by the lots that kept moves disturb.

from libc.stdint cimport int64_t

from apiplan._solve.annealing.state cimport Lot, State
from apiplan._solve.rng cimport below


cdef struct Focus:
    bint is_narrow       # else it holds every lot, and the list is not used
    bint spreads         # lots that had to give way join it, and not only new ones
    Lot** lots           # some may have been removed from the plan since
    int count
    int64_t number       # `Lot.focused` has this value for the lots in the list


cdef inline void begin_focus(Focus* focus, bint is_narrow, bint spreads) noexcept nogil:
    focus.is_narrow, focus.spreads, focus.count = is_narrow, spreads, 0
    focus.number += 1


cdef inline void add_to_focus(Focus* focus, Lot* lot) noexcept nogil:
    if lot.focused != focus.number:
        lot.focused = focus.number
        focus.lots[focus.count] = lot
        focus.count += 1


cdef inline void follow_move(Focus* focus, const State* state) noexcept nogil:
    cdef Lot* lot
    cdef int index
    for index in range(state.touched_count if focus.is_narrow else 0):
        lot = state.touched[index]
        if lot.batches and (
            not lot.old_batches or (focus.spreads and (lot.batches != lot.old_batches or lot.start != lot.old_start))
        ):
            add_to_focus(focus, lot)


cdef inline Lot* _any_lot(Focus* focus, State* state) noexcept nogil:
    cdef int index
    while focus.count:
        index = below(&state.random, focus.count)
        if focus.lots[index].batches:
            return focus.lots[index]
        focus.lots[index].focused = 0
        focus.count -= 1
        focus.lots[index] = focus.lots[focus.count]
    return state.live[below(&state.random, state.live_count)] if state.live_count else NULL


cdef inline Lot* choose_lot(Focus* focus, State* state) noexcept nogil:
    """Makers that run side by side have more ways to change, and get three times the turns. NULL for an empty plan."""
    cdef Lot* lot = _any_lot(focus, state)
    while lot != NULL and not state.books[lot.ties[lot.purpose].lane].parallel and below(&state.random, 3):
        lot = _any_lot(focus, state)
    return lot
