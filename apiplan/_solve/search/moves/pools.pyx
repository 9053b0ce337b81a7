"""Moves that change which units of their pools jobs take."""

from apiplan._plant.records cimport Use
from apiplan._rules.lanes cimport Entry
from apiplan._rules.stability cimport has_pinned_start
from apiplan._solve.rng cimport below, chance
from apiplan._solve.search.edits cimport find_in_lane, lift, set_unit


cdef Entry* _any_pool(State* state, const Job* job) noexcept nogil:
    """The entries of pools come first."""
    cdef int count = 1
    while count < job.unit_count and job.units[count].use.pool != NULL:
        count += 1
    return job.units + below(&state.random, count)


cdef bint _move_to(State* state, Entry* entry, int unit) noexcept nogil:
    cdef const Use* use
    for use in entry.use.pool[:entry.use.pool_size]:
        if use.unit == unit and not has_pinned_start(entry.job):
            lift(state, entry.job)
            entry.job.keeps_units = state.move
            return entry.job.lifted and set_unit(state, entry, use)
    return False


cdef int _other_unit(State* state, const Entry* entry) noexcept nogil:
    cdef const Use* use = entry.use
    cdef int unit = use.pool[below(&state.random, use.pool_size - 1)].unit
    return unit if unit != use.unit else use.pool[use.pool_size - 1].unit


cdef bint take_any_unit(State* state, Job* job) noexcept nogil:
    if not job.recipe.pattern.has_pools:
        return False
    cdef Entry* entry = _any_pool(state, job)
    if chance(&state.random, 0.6):
        state.with_makers = 0
    return entry.use.pool_size > 1 and _move_to(state, entry, _other_unit(state, entry))


cdef bint swap_units(State* state, Job* job) noexcept nogil:
    """The job that is on the other unit at that time goes to this one's, or else looks for a place."""
    if not job.recipe.pattern.has_pools:
        return False
    cdef Entry* own = _any_pool(state, job)
    cdef int left = own.use.unit, unit = _other_unit(state, own)
    cdef Entry* other = find_in_lane(state, &state.lanes[unit], job.key + own.offset)
    other = other.next if chance(&state.random, 0.5) else other
    if other.job == NULL or other.job == job or other.use.pool == NULL or not _move_to(state, own, unit):
        return False
    state.with_makers = 0
    if not _move_to(state, other, left):
        lift(state, other.job)
    return True
