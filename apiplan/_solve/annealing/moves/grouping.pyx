"""Moves for units on which the neighbours of a lot matter."""

from apiplan._plant.records cimport Source
from apiplan._solve.annealing.edits cimport insert_lot, set_share
from apiplan._solve.annealing.seating cimport drag, supply
from apiplan._solve.annealing.state cimport Tie, near
from apiplan._solve.rng cimport below, chance, few

cdef enum:
    LONGEST = 16


cdef bint swap_stretches(State* state, Lot* lot) noexcept nogil:
    cdef Lot* lots[LONGEST]
    cdef double[LONGEST] keys
    cdef const Tie* tie = &lot.ties[below(&state.random, lot.first_input)]
    cdef int first = few(&state.random, 0.6), last = few(&state.random, 0.6)
    cdef int between = few(&state.random, 0.6) if chance(&state.random, 0.3) else 0
    cdef int index, old, count = first + between + last
    if not 2 < count <= LONGEST:
        return False
    for index in range(count):
        if tie.lot == NULL:
            return False
        lots[index], keys[index] = tie.lot, tie.lot.key
        tie = tie.next
    for index in range(count):
        if index < last:
            old = first + between + index
        else:
            old = first + index - last if index < last + between else index - last - between
        if old != index:
            drag(state, lots[old], near(state, keys[index], old < index), 0)
    return True


cdef bint split_off(State* state, Lot* lot) noexcept nogil:
    cdef const Tie* own = &lot.ties[lot.purpose]
    cdef const Tie* place = &lot.ties[below(&state.random, lot.first_input)]
    cdef bint later = chance(&state.random, 0.6)
    cdef int _step
    if lot.batches < 2 or not state.books[own.lane].cumulative or state.books[own.lane].parallel:
        return False
    for _step in range(few(&state.random, 0.7) - 1):
        if (place.next if later else place.previous).lot != NULL:
            place = place.next if later else place.previous
    cdef int batches = 1 + below(&state.random, <int> lot.batches - 1)
    cdef Source source = Source(lot.recipe_index, lot.purpose - lot.first_output)
    cdef Lot* part = insert_lot(state, source, near(state, place.lot.key, later), place.lot.start, batches)
    if part == NULL:
        return False
    supply(state, part, 0.5)
    set_share(state, part, batches * own.size)
    set_share(state, lot, lot.share - batches * own.size)
    return True
