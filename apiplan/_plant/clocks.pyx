"""Conversions between a job's start and its moments, by way of working time."""

from libc.math cimport INFINITY

from apiplan._plant.records cimport ENDS, STARTS
from apiplan._plant.runs cimport whole_up

# The work by which a step reaches past a pause, where it must not end before that.
cdef double MARGIN = 1000 * TOLERANCE


cdef inline int _fit_next(const Clock* clock, const Pattern* pattern, Batches* batches, int* window) noexcept nogil:
    """Delays the next unbroken batch until it fits. Returns how many fit before the pause of the index `window`."""
    while clock.worked[window[0]] - pattern.unbroken + TOLERANCE < batches.work:
        batches.work = max(batches.work, clock.worked[window[0]])
        window[0] += 1
    cdef double room = clock.worked[window[0]] - pattern.unbroken + TOLERANCE - batches.work
    return whole(room / pattern.cycle_time + 1, batches.left)


cdef double _unbroken_start(const Clock* clock, const Pattern* pattern, double due, int batch) noexcept nogil:
    """In working time, if the first batch is due then."""
    cdef Batches batches = Batches(due, batch + 1)
    cdef int count, window = pauses_below(clock, due + TOLERANCE)
    while True:
        count = max(_fit_next(clock, pattern, &batches, &window), 1)
        if count == batches.left:
            return batches.work + (count - 1) * pattern.cycle_time
        batches = Batches(batches.work + count * pattern.cycle_time, batches.left - count)


cdef double _unbroken_due(const Clock* clock, const Pattern* pattern, double work, int batch) noexcept nogil:
    """The other way round: the latest that the first batch may be due, for this one to start by `work`."""
    cdef int count, window = pauses_below(clock, work + TOLERANCE)
    while work < INFINITY:
        work = min(work, clock.worked[window] - pattern.unbroken)
        count = whole((work - clock.worked[window - 1] + TOLERANCE / 2) / pattern.cycle_time + 1, batch + 1) if (
            window
        ) else batch + 1
        if count > batch:
            break
        work, batch, window = work - count * pattern.cycle_time, batch - count, window - 1
    return work - batch * pattern.cycle_time


cdef double time_in(
    const Clock* clock, const Pattern* pattern, double start, int batch, double offset, Edge edge
) noexcept nogil:
    if edge == STARTS and not offset:
        return start
    cdef double work = work_at(clock, start)
    if pattern.unbroken and batch >= 0:
        work = _unbroken_start(clock, pattern, work + pattern.first_batch, batch) + offset - pattern.first_batch
    else:
        work += offset + max(batch, 0) * pattern.cycle_time
    return ends(clock, work) if edge == ENDS else begins(clock, work)


cdef inline double _start_work(
    const Clock* clock, const Pattern* pattern, int batch, double offset, double work
) noexcept nogil:
    if pattern.unbroken and batch >= 0:
        return _unbroken_due(clock, pattern, work - offset + pattern.first_batch, batch) - pattern.first_batch
    return work - offset - max(batch, 0) * pattern.cycle_time


cdef double latest_in(const Clock* clock, const Pattern* pattern, int batch, double offset, double time) noexcept nogil:
    return begins(clock, _start_work(clock, pattern, batch, offset, work_at(clock, time)))


cdef double earliest_in(
    const Clock* clock, const Pattern* pattern, int batch, double offset, Edge edge, double time
) noexcept nogil:
    if edge == STARTS and not offset:
        return time
    cdef double work = work_at(clock, time)
    if edge == ENDS and ends(clock, work) < time - TOLERANCE:
        work += MARGIN
    if pattern.unbroken and batch >= 0:  # just after the last start that is too early, since the batch may wait
        return ends(clock, _start_work(clock, pattern, batch, offset, work - MARGIN) + MARGIN)
    return ends(clock, _start_work(clock, pattern, batch, offset, work))


cdef Run next_run(
    const Clock* clock, const Pattern* pattern, Batches* batches, double offset, Edge edge
) noexcept nogil:
    cdef double shift = -TOLERANCE if edge == ENDS else TOLERANCE
    cdef int count, window
    offset -= pattern.first_batch
    if pattern.unbroken:
        window = pauses_below(clock, batches.work + TOLERANCE)
        count = _fit_next(clock, pattern, batches, &window)
    else:
        window = pauses_below(clock, batches.work + offset + shift)
        count = whole_up((clock.worked[window] - batches.work - offset - shift) / pattern.cycle_time, batches.left)
    count = max(count, 1)
    cdef Run run = Run(batches.work + offset + clock.lost[window], pattern.cycle_time, 0, count, 0, 0, 0)
    batches[0] = Batches(batches.work + count * pattern.cycle_time, batches.left - count)
    return run
