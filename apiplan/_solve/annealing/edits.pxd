# The changes that moves are made of. Each logs what it overwrites, and queues what must be brought up to date.

from apiplan._plant.records cimport Source
from apiplan._solve.annealing.state cimport Lot, State


# A new lot, there to make the product of `source`, or NULL if there is no room. Start and batches are estimates.
cdef Lot* insert_lot(State* state, Source source, double key, double start, int batches) noexcept nogil

# Where shares add up, its share passes to the next maker or, without one, to the one before.
cdef void remove_lot(State* state, Lot* lot) noexcept nogil

cdef void set_key(State* state, Lot* lot, double key) noexcept nogil
cdef void set_share(State* state, Lot* lot, double share) noexcept nogil
cdef void set_batches(State* state, Lot* lot, int batches) noexcept nogil

cdef void begin_move(State* state) noexcept nogil
cdef void undo_move(State* state) noexcept nogil

# Makes the move's lots permanent, and brings their keys as near to their starts as their lanes allow.
cdef void keep_move(State* state) noexcept nogil
