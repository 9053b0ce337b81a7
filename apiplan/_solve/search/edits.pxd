# The steps of which moves are made. Each keeps the lanes whole, and queues the jobs and stocks that it disturbs.

from libc.stdint cimport int64_t

from apiplan._plant.records cimport Use
from apiplan._rules.lanes cimport Entry, Job, Mode
from apiplan._solve.search.state cimport State, set_entry


cdef void begin_move(State* state) noexcept nogil
cdef void undo_move(State* state) noexcept nogil
cdef void keep_move(State* state) noexcept nogil

# A new job without batches, lifted, and placed by `key` in its products' lanes. NULL if the move has failed.
# `output` is the index of its main output.
cdef Job* new_job(State* state, int recipe, int output, double key) noexcept nogil

# Takes a job out of all lanes. Its batches are left to sizing.pxd.
cdef void unlink_job(State* state, Job* job) noexcept nogil

# Takes a job out of its units' lanes, until placing.pxd finds it a place.
cdef void lift(State* state, Job* job) noexcept nogil

# A lifted job takes another unit of a pool. If it has that from another pool, nothing changes and False is returned.
cdef bint set_unit(State* state, Entry* entry, const Use* use) noexcept nogil

# A lifted job takes the units of a choice, and keeps them in this move.
cdef void set_choice(State* state, Job* job, int64_t choice) noexcept nogil

# Gives a job its place by `key` on its units.
cdef void put_on_units(State* state, Job* job, double key) noexcept nogil

# The same, and in the lanes of what is bought or recycled. With `in_stocks`, in those of all its products.
cdef void put(State* state, Job* job, double key, bint in_stocks) noexcept nogil

# These two move an entry within a product's lane, and return whether it has moved.
cdef bint put_after(State* state, Entry* entry, Entry* previous) noexcept nogil
cdef bint sort_by_key(State* state, Entry* entry) noexcept nogil

# Changes a job's size, and no other.
cdef void add_batches(State* state, Job* job, int batches) noexcept nogil

cdef void set_wish(State* state, Job* job, Mode mode, double wish) noexcept nogil


cdef inline Entry* last_before(Entry* entry, double key) noexcept nogil:
    """The entry of a lane, or its head, after which one with this key belongs. The search begins at `entry`."""
    while entry.job != NULL and _key_of(entry) >= key:
        entry = entry.previous
    while entry.next.job != NULL and _key_of(entry.next) < key:
        entry = entry.next
    return entry


cdef inline Entry* find_in_lane(const State* state, Entry* head, double key) noexcept nogil:
    """The same from the nearer end of a lane."""
    return last_before(head if 2 * key < state.horizon.end else head.previous, key)


cdef inline double _key_of(const Entry* entry) noexcept nogil:
    return entry.job.key + entry.offset if entry.stock == NULL else entry.job.key


cdef inline void link(State* state, Entry* entry, Entry* previous) noexcept nogil:
    set_entry(state, &entry.previous, previous)
    set_entry(state, &entry.next, previous.next)
    set_entry(state, &previous.next.previous, entry)
    set_entry(state, &previous.next, entry)


cdef inline void unlink(State* state, Entry* entry) noexcept nogil:
    """The entry keeps its own links."""
    set_entry(state, &entry.previous.next, entry.next)
    set_entry(state, &entry.next.previous, entry.previous)
