"""The rings of spans."""

from libc.math cimport INFINITY

from apiplan._plant.records cimport TOLERANCE
from apiplan._rules.lanes cimport Hold, Span
from apiplan._rules.resources cimport (
    AIMED, STARTED, Ring, goes_before, lacks_room_until, last_span_before, ring_of, room_in_resources, try_start,
)
from apiplan._rules.shutdowns cimport between_shutdowns
from apiplan._solve.search.state cimport queue_backward, queue_forward, remember, set_number


cdef inline void _queue(State* state, Job* job, Side side) noexcept nogil:
    if side == STARTED:
        queue_forward(state, job)
    else:
        queue_backward(state, job)


cdef bint _is_free(State* state, Job* job, double start, Side side) noexcept nogil:
    cdef Hold* own
    cdef Job* blocker
    try_start(job, start, side)
    for own in job.holds[:job.hold_count]:
        own.trial.waited = -INFINITY
    for own in job.holds[:job.hold_count if side == STARTED or start >= 0 else 0]:
        if lacks_room_until(&state.resources, job, own, side, True, &blocker) > -INFINITY:
            return False
    return True


cdef double find_room(
    State* state, Job* job, double start, Side side, bint all, Job** blocker, bint* is_free
) noexcept nogil:
    cdef double moved
    state.visits += 1
    is_free[0] = _is_free(state, job, start, side)
    while not is_free[0]:
        moved = room_in_resources(&state.resources, job, start, side, all, blocker)
        start = between_shutdowns(state.units, job, moved, side == STARTED)
        if start == moved:
            break
    return start


cdef inline void _set_link(State* state, Span** link, Span* span) noexcept nogil:
    remember(state, link)
    link[0] = span


cdef inline void _unlink(State* state, Span* span) noexcept nogil:
    _set_link(state, &span.previous.next, span.next)
    _set_link(state, &span.next.previous, span.previous)


cdef void _wake_waiting(State* state, const Ring* ring, const Span* span, Side side) noexcept nogil:
    """Those that waited during a span which is about to change."""
    cdef const Span* other = span.next
    while other.job != NULL and other.begin <= span.end + ring.longest:
        if span.begin < other.waited <= span.end + TOLERANCE and other.job != span.job:
            _queue(state, other.job, side)
        other = other.next


cdef void _wake_crowded(State* state, const Ring* ring, const Span* span, double until, Side side) noexcept nogil:
    """Those that go after the span's job, and hold the resource beside it before room is no longer lacking."""
    cdef const Span* other = last_span_before(ring, span, min(until, span.end))
    while other.job != NULL and other.begin + ring.longest > span.begin:
        if other.end > span.begin and other.job != span.job and goes_before(span.job, other.job, side):
            _queue(state, other.job, side)
        other = other.previous


cdef void _move_span(State* state, Ring* ring, Span* span, const Span* to, Side side) noexcept nogil:
    cdef Span* previous = last_span_before(ring, span, to.begin)
    if span.next != NULL and (to.begin > span.begin or to.end < span.end):
        _wake_waiting(state, ring, span, side)
    if span.next == NULL or (previous != span and previous != span.previous):
        if span.next != NULL:
            _unlink(state, span)
        _set_link(state, &span.previous, previous)
        _set_link(state, &span.next, previous.next)
        _set_link(state, &previous.next.previous, span)
        _set_link(state, &previous.next, span)
    set_number(state, &span.begin, to.begin)
    set_number(state, &span.end, to.end)
    if min(to.end, ring.end) - to.begin > ring.longest:
        set_number(state, &ring.longest, to.end - to.begin)


cdef void hold(State* state, Job* job, double start, Side side, bint is_free) noexcept nogil:
    cdef Hold* own
    cdef Span* span
    cdef Job* blocker
    cdef double until
    try_start(job, start, side)
    for own in job.holds[:job.hold_count]:
        span = &own.spans[<int> side]
        if span.next == NULL or span.begin != own.trial.begin or span.end != own.trial.end:
            _move_span(state, ring_of(&state.resources, own, side), span, &own.trial, side)
        if span.waited != own.trial.waited:
            set_number(state, &span.waited, own.trial.waited)
    for own in job.holds[:0 if is_free or (side == AIMED and start < 0) else job.hold_count]:
        until = lacks_room_until(&state.resources, job, own, side, True, &blocker)
        if until > -INFINITY:
            _wake_crowded(state, ring_of(&state.resources, own, side), &own.spans[<int> side], until, side)


cdef void let_go(State* state, Job* job) noexcept nogil:
    cdef Hold* own
    cdef int side
    for own in job.holds[:job.hold_count]:
        for side in range(2):
            if own.spans[side].next != NULL:
                _wake_waiting(state, ring_of(&state.resources, own, <Side> side), &own.spans[side], <Side> side)
                _unlink(state, &own.spans[side])
                _set_link(state, &own.spans[side].next, NULL)
