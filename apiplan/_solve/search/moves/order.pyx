"""Moves that change the order of jobs."""

from apiplan._rules.lanes cimport FIXED, JUST_IN_TIME, Entry, Hold, through
from apiplan._rules.material cimport outside_at
from apiplan._rules.times cimport length_of
from apiplan._solve.rng cimport below, chance, few, uniform
from apiplan._solve.search.choosing cimport along, any_unit
from apiplan._solve.search.edits cimport lift, put, put_after, set_wish
from apiplan._solve.search.state cimport beside

cdef enum:
    LONGEST_STRETCH = 16
    # Stages of a chain that a job takes along. Those beyond are only pushed.
    MOST_DRAGGED = 20


cdef void _drag(State* state, Job* job, double key, double spacing, int stages) noexcept nogil:
    """Puts a job, and the makers or users that it would otherwise pass."""
    cdef bint later = key > job.key
    cdef double was = job.key, gap
    cdef Entry* own
    cdef Job* other
    put(state, job, key, True)
    if not stages:
        return
    for own in (job.outputs if later else job.inputs)[:job.output_count if later else job.input_count]:
        other = own.partner.job if own.partner != NULL and not own.stock.recycled else NULL
        if other == NULL or (other.key > was) != later:
            continue
        if later:
            gap = spacing * length_of(job, job.now.batches)
            if other.key < key + gap:
                _drag(state, other, beside(state, key + gap, True), spacing, stages - 1)
        elif own.partner.before + own.stock.outside < through(own):
            gap = spacing * length_of(other, other.now.batches)
            if other.key > key - gap:
                _drag(state, other, beside(state, key - gap, False), spacing, stages - 1)


cdef inline void _pass(State* state, const Entry* own, const Entry* other, bint later, double dragging) noexcept nogil:
    """Puts a job beside another on a unit."""
    cdef double key = beside(state, other.job.key + other.offset - own.offset, later)
    cdef double spacing = uniform(&state.random) if chance(&state.random, 0.4) else 0.0
    state.keeps_order, state.forwards = chance(&state.random, dragging), later
    _drag(state, own.job, key, spacing, MOST_DRAGGED if state.keeps_order else 0)


cdef bint pass_neighbours(State* state, Job* job) noexcept nogil:
    cdef bint later = chance(&state.random, 0.5)
    cdef Entry* own = any_unit(state, job)
    cdef Entry* other = along(own, later, few(&state.random, 0.45))
    if other.job == NULL:
        return False
    _pass(state, own, other, later, 0.8)
    return True


cdef inline bint _waits_for_previous(const Entry* entry) noexcept nogil:
    return entry.previous.job != NULL and entry.previous.job == entry.job.now.blocker


cdef bint pass_blocker(State* state, Job* job) noexcept nogil:
    """A job that waits goes before the jobs that it waits for, or one of those goes after it."""
    cdef Job* blocker = job.now.blocker
    cdef Entry* own
    cdef Entry* other
    if blocker == NULL or not blocker.now.batches:
        return False
    for own in job.inputs[:job.input_count]:
        if own.partner != NULL and own.partner.job == blocker and not own.stock.recycled:
            return False
    for own in job.units[:job.unit_count]:
        if own.previous.job == blocker:
            other = own.previous
            while _waits_for_previous(other) and chance(&state.random, 0.4):
                other = other.previous
            if chance(&state.random, 0.5):
                _pass(state, own, other, False, 0.1)
            else:
                _pass(state, other, own, True, 0.1)
            return True
    if chance(&state.random, 0.5):
        _drag(state, job, beside(state, blocker.key, False), 0, MOST_DRAGGED)
    else:
        _drag(state, blocker, beside(state, job.key, True), 0, MOST_DRAGGED)
    return True


cdef bint pass_in_stock(State* state, Job* job) noexcept nogil:
    """Two users of a product, or two makers, change their order."""
    if not job.input_count + job.output_count:
        return False
    cdef bint later = chance(&state.random, 0.5)
    cdef Entry* own = job.inputs + below(&state.random, job.input_count + job.output_count)
    cdef Entry* other = along(own, later, few(&state.random, 0.7 if own.stock.recycled else 0.0))
    if other.job == NULL or other.job == job:
        return False
    if own.stock.product.purchased and (
        outside_at(own.stock, min(job.key, other.job.key)) >= max(through(own), through(other))
    ):
        return False
    _drag(state, job, beside(state, other.job.key, later), 0, MOST_DRAGGED)
    put_after(state, own, other if later else other.previous)
    return True


cdef bint pass_in_resource(State* state, Job* job) noexcept nogil:
    """Two jobs that hold a resource at about the same time change their order."""
    if not job.hold_count:
        return False
    cdef bint later = chance(&state.random, 0.5)
    cdef const Hold* other = &job.holds[below(&state.random, job.hold_count)]
    cdef int _place
    for _place in range(few(&state.random, 0.7)):
        other = other.next if later else other.previous
        if other.job == NULL:
            return False
    if other.job == job:
        return False
    _drag(state, job, beside(state, other.job.key, other.job.key > job.key), 0, MOST_DRAGGED)
    return True


cdef bint exchange(State* state, Job* job) noexcept nogil:
    cdef Entry* own = any_unit(state, job)
    cdef Entry* other = along(own, True, 1 + few(&state.random, 0.45))
    if other.job == NULL:
        return False
    cdef double key = other.job.key + other.offset - own.offset
    _pass(state, other, own, False, 1)
    _drag(state, job, beside(state, key, True), 0, MOST_DRAGGED)
    return True


cdef bint swap_stretches(State* state, Job* job) noexcept nogil:
    """Two stretches of jobs on a unit change places. Within each, the changeovers stay."""
    cdef Entry* entries[LONGEST_STRETCH]
    cdef double[LONGEST_STRETCH] times
    cdef Entry* entry = any_unit(state, job)
    cdef int first = few(&state.random, 0.6), last = few(&state.random, 0.6)
    cdef int between = few(&state.random, 0.6) if chance(&state.random, 0.3) else 0
    cdef int index, old, count = first + between + last
    if not 2 < count <= LONGEST_STRETCH:
        return False
    for index in range(count):
        if entry.job == NULL:
            return False
        entries[index], times[index], entry = entry, entry.job.key + entry.offset, entry.next
    for index in range(count):
        if index < last:
            old = first + between + index
        else:
            old = first + index - last if index < last + between else index - last - between
        if old != index:
            entry = entries[old]
            _drag(state, entry.job, beside(state, times[index] - entry.offset, old < index), 0, MOST_DRAGGED)
    return True


cdef bint reinsert(State* state, Job* job) noexcept nogil:
    if job.now.mode == FIXED and chance(&state.random, 0.5):
        set_wish(state, job, JUST_IN_TIME, 0)
    lift(state, job)
    return True
