"""Room in a resource, found by following the spans around a hold backwards in time."""

from libc.math cimport INFINITY

from apiplan._plant.records cimport TOLERANCE
from apiplan._rules.times cimport earliest_to_come, latest_to_come

# Ends and steps count so much earlier, so that spans which only touch do not overlap by rounding.
cdef double EARLY = TOLERANCE / 2
# By how much more may be held than there is.
cdef double SLACK = 5e-7


cdef double room_in_resources(
    const Resources* resources, Job* job, double start, Side side, bint all, Job** blocker
) noexcept nogil:
    cdef double until, moved
    cdef Hold* hold
    cdef int index = 0, clear = 0
    try_start(job, start, side)
    while clear < job.hold_count and (side == STARTED or start >= 0):
        hold, moved = &job.holds[index], start
        until = lacks_room_until(resources, job, hold, side, all, blocker)
        if until > -INFINITY:
            hold.trial.waited = until
            if side == STARTED:
                moved = earliest_to_come(job, &hold.need.begin, until)
            else:
                moved = latest_to_come(job, &hold.need.end, -until)
        if moved > start if side == STARTED else moved < start:
            start, clear = moved, 0
            try_start(job, start, side)
        else:
            index, clear = index + 1 if index + 1 < job.hold_count else 0, clear + 1
    return start


cdef inline int _step_at(const Ring* ring, double time) noexcept nogil:
    cdef int middle, low = 0, high = ring.step_count - 1
    while low < high:
        middle = (low + high + 1) >> 1
        if ring.steps[middle].time - EARLY <= time:
            low = middle
        else:
            high = middle - 1
    return low


cdef inline int _add_span(Change* changes, int count, const Span* span, Job* job) noexcept nogil:
    changes[count] = Change(span.end - EARLY, span.amount, job)
    changes[count + 1] = Change(span.begin, -span.amount, job)
    return count + 2


cdef double lacks_room_until(
    const Resources* resources, const Job* job, const Hold* hold, Side side, bint all, Job** blocker
) noexcept nogil:
    """Of the job's own holds, those count that begin no later. So it is the last to begin that has to move on."""
    cdef const Ring* ring = ring_of(resources, hold, side)
    cdef Change* changes = resources.changes
    cdef double begin = hold.trial.begin, end = hold.trial.end - 1.5 * EARLY, total = hold.trial.amount
    if begin >= ring.end - TOLERANCE or end <= begin:
        return -INFINITY
    cdef const Span* span = last_span_before(ring, &hold.spans[<int> side], end)
    cdef const Hold* own
    cdef int count = 0, last = _step_at(ring, end), step = last
    while span.job != NULL and span.begin + ring.longest > begin:
        if span.end - EARLY > begin and span.job != job and (
            not span.job.lifted if all else goes_before(span.job, job, side)
        ):
            count, total = _add_span(changes, count, span, span.job), total + span.amount
        span = span.previous
    for own in job.holds[:job.hold_count]:
        if own.need.resource == hold.need.resource and own.trial.end - EARLY > begin and (
            own.trial.begin < begin or (own.trial.begin == begin and own < hold)
        ):
            count, total = _add_span(changes, count, &own.trial, <Job*> job), total + own.trial.amount
    cdef double before, least = ring.steps[last].total
    while ring.steps[step].time - EARLY > begin:
        before = ring.steps[step - 1].total
        changes[count] = Change(ring.steps[step].time - EARLY, ring.steps[step].total - before, NULL)
        count, step, least = count + 1, step - 1, min(least, before)
    if total <= least + SLACK:
        return -INFINITY
    _sort_backwards(changes, count)
    return min(_sweep(changes, count, &ring.steps[last], job, &hold.trial, blocker), ring.end)


cdef inline void _sort_backwards(Change* changes, int count) noexcept nogil:
    cdef int index, place
    cdef Change change
    for index in range(1, count):
        change, place = changes[index], index
        while place and changes[place - 1].time < change.time:
            changes[place], place = changes[place - 1], place - 1
        changes[place] = change


cdef double _sweep(
    const Change* changes, int count, const Step* step, const Job* job, const Span* trial, Job** blocker
) noexcept nogil:
    """The end of the last lack of room during the trial. The job's own holds move with it, and so end no lack."""
    cdef double earlier, room = step.total - trial.amount + SLACK, time = step[1].time - EARLY, until = time
    cdef Job* ending = NULL
    cdef int index
    for index in range(count + 1):
        earlier = max(changes[index].time, trial.begin) if index < count else trial.begin
        if room < 0 and min(time, trial.end - 1.5 * EARLY) - earlier > EARLY / 4:
            blocker[0] = ending
            return until + EARLY
        if earlier == trial.begin:
            break
        if room >= 0 and changes[index].amount > 0 and changes[index].job != job and earlier < until:
            until, ending = earlier, changes[index].job
        time, room = min(time, earlier), room - changes[index].amount
    return -INFINITY
