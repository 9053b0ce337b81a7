"""The rings of holds."""

from libc.math cimport INFINITY, fabs

from apiplan._plant.records cimport TOLERANCE
from apiplan._rules.lanes cimport Hold
from apiplan._rules.resources cimport ALL, Ring, goes_first, last_hold_before, room_for, room_in_resources, try_start
from apiplan._rules.shutdowns cimport between_shutdowns
from apiplan._solve.search.state cimport queue_backward, queue_forward, remember, set_number

# How far back room is sought, in the times that a usual job takes.
cdef double NEARBY = 2


cdef double find_room(State* state, Job* job, double start, bint later, Rivals rivals, Job** blocker) noexcept nogil:
    cdef double moved, furthest = INFINITY if later else max(0.0, start - NEARBY * state.duration)
    state.resources.move = state.move
    while later or start >= furthest:
        state.visits += 2
        moved = room_in_resources(&state.resources, job, start, later, rivals, furthest, blocker)
        start = moved if moved == start else between_shutdowns(state.units, job, moved, later)
        if start == moved and (later or start >= furthest):
            return start
    return -INFINITY


cdef inline void _set_link(State* state, Hold** link, Hold* hold) noexcept nogil:
    remember(state, link)
    link[0] = hold


cdef inline void _unlink(State* state, Hold* hold) noexcept nogil:
    _set_link(state, &hold.previous.next, hold.next)
    _set_link(state, &hold.next.previous, hold.previous)


cdef void _wake_waiting(State* state, const Ring* ring, const Hold* hold) noexcept nogil:
    """Those that waited during a hold which is about to shrink or move."""
    cdef const Hold* other = hold.next
    while other.job != NULL and other.begin <= hold.end + ring.longest and state.earlier_starts > 0:
        if hold.begin < other.waited <= hold.end + TOLERANCE and other.job != hold.job:
            other.job.crowded = state.move
            queue_forward(state, other.job)
        other = other.next


cdef void _wake_crowded(State* state, const Ring* ring, const Hold* hold, double time, bint later) noexcept nogil:
    """Those that do not go first, and hold the resource beside it on this side of the time that `room_for` gave."""
    cdef const Hold* other = last_hold_before(ring, hold, min(time, hold.end) if later else hold.end)
    cdef double since = hold.begin if later else max(time, hold.begin)
    while other.job != NULL and other.begin + ring.longest > since:
        if other.end > since and other.job != hold.job and goes_first(hold.job, other.job, later):
            other.job.crowded = state.move
            if later:
                queue_forward(state, other.job)
            else:
                queue_backward(state, other.job)
        other = other.previous


cdef void _move_to_trial(State* state, Hold* hold) noexcept nogil:
    if hold.next != NULL and hold.begin == hold.trial.start and hold.end == hold.trial.end:
        return
    cdef Ring* ring = &state.resources.rings[hold.need.resource]
    cdef Hold* previous = last_hold_before(ring, hold, hold.trial.start)
    if hold.next != NULL and (hold.trial.start > hold.begin or hold.trial.end < hold.end):
        _wake_waiting(state, ring, hold)
    if hold.next == NULL or (previous != hold and previous != hold.previous):
        if hold.next != NULL:
            _unlink(state, hold)
        _set_link(state, &hold.previous, previous)
        _set_link(state, &hold.next, previous.next)
        _set_link(state, &previous.next.previous, hold)
        _set_link(state, &previous.next, hold)
    set_number(state, &hold.begin, hold.trial.start)
    set_number(state, &hold.end, hold.trial.end)
    if hold.end - hold.begin > ring.longest:
        set_number(state, &ring.longest, hold.end - hold.begin)


cdef void take_room(State* state, Job* job, bint later) noexcept nogil:
    cdef Hold* hold
    cdef Job* blocker
    cdef double time
    for hold in job.holds[:job.hold_count]:
        _move_to_trial(state, hold)
        if hold.waited != hold.trial_waited:
            set_number(state, &hold.waited, hold.trial_waited)
        time = room_for(&state.resources, hold, later, ALL, &blocker) if hold.may_crowd else INFINITY
        if fabs(time) < INFINITY:
            _wake_crowded(state, &state.resources.rings[hold.need.resource], hold, time, later)


cdef void hold_from(State* state, Job* job, double start) noexcept nogil:
    cdef Hold* hold
    try_start(job, start)
    for hold in job.holds[:job.hold_count]:
        _move_to_trial(state, hold)


cdef void let_go(State* state, Job* job) noexcept nogil:
    cdef Hold* hold
    for hold in job.holds[:job.hold_count]:
        if hold.next != NULL:
            _wake_waiting(state, &state.resources.rings[hold.need.resource], hold)
            _unlink(state, hold)
            _set_link(state, &hold.next, NULL)
