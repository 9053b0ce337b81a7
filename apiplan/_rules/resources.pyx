"""Room in a resource. On the way to earlier times, all times are negated, so that one sweep serves both ways."""

from libc.math cimport INFINITY

from apiplan._plant.records cimport TOLERANCE, Interval
from apiplan._rules.lanes cimport Entry
from apiplan._rules.times cimport earliest_to_come, latest_to_come

# Ends and steps count so much earlier, so that holds which only touch do not overlap by rounding.
cdef double EARLY = TOLERANCE / 2
# By how much more may be held than there is.
cdef double SLACK = 5e-7


cdef double room_in_resources(
    const Resources* resources, Job* job, double start, bint later, Rivals rivals, double furthest, Job** blocker
) noexcept nogil:
    cdef double time, moved
    cdef Hold* hold
    cdef int index = 0, clear = 0
    try_start(job, start)
    for hold in job.holds[:job.hold_count]:
        hold.trial_waited, hold.may_crowd = -INFINITY, True
    while clear < job.hold_count and (start <= furthest if later else start >= furthest):
        hold, moved = &job.holds[index], start
        time = room_for(resources, hold, later, rivals, blocker)
        if later and time > -INFINITY:
            hold.trial_waited, moved = time, earliest_to_come(job, &hold.need.begin, time)
        elif not later and time < INFINITY:
            moved = latest_to_come(job, &hold.need.end, time)
        if moved > start if later else moved < start:
            start, clear = moved, 0
            try_start(job, start)
        else:
            index, clear = index + 1 if index + 1 < job.hold_count else 0, clear + 1
    return start


cdef inline const Step* _step_at(const Step* steps, int count, double time) noexcept nogil:
    cdef int middle, low = 0, high = count - 1
    while low < high:
        middle = (low + high + 1) >> 1
        if steps[middle].time - EARLY <= time:
            low = middle
        else:
            high = middle - 1
    return steps + low


cdef inline Interval _on_the_way(double begin, double end, bint later) noexcept nogil:
    return Interval(begin, end) if later else Interval(-end, -begin)


cdef inline int _add_changes(Change* changes, int count, Interval span, const Hold* hold) noexcept nogil:
    changes[count] = Change(span.end - EARLY, hold.amount, hold.job)
    changes[count + 1] = Change(span.start, -hold.amount, hold.job)
    return count + 2


cdef inline bint _is_rival(
    const Resources* resources, const Job* other, const Job* job, bint later, Rivals rivals
) noexcept nogil:
    """Two jobs on one unit never run at once, so one of them is about to move."""
    cdef const Entry* own
    cdef const Entry* entry
    if rivals == ALL or goes_first(other, job, later):
        return True
    if rivals == FIRST or (other.in_forward if later else other.in_backward) == resources.move:
        return False
    for own in job.units[:job.unit_count]:
        for entry in other.units[:other.unit_count]:
            if own.use.unit == entry.use.unit:
                return False
    return True


cdef double room_for(const Resources* resources, Hold* hold, bint later, Rivals rivals, Job** blocker) noexcept nogil:
    """Of the job's own holds, those count that come no later on the way. So it is the last that has to move on."""
    cdef const Ring* ring = &resources.rings[hold.need.resource]
    cdef const Job* job = hold.job
    cdef Change* changes = resources.changes
    cdef Interval span, trial = _on_the_way(hold.trial.start, hold.trial.end, later)
    cdef double sign = 1 if later else -1, limit = resources.end if later else 0.0, total = hold.amount, others = 0
    hold.may_crowd = False
    if trial.start >= limit - TOLERANCE or trial.end - 1.5 * EARLY <= trial.start:
        return -sign * INFINITY
    cdef const Hold* other = last_hold_before(ring, hold, hold.trial.end - EARLY)
    cdef int count = 0
    while other.job != NULL and other.begin + ring.longest > hold.trial.start:
        if other.end - EARLY > hold.trial.start and other.job != job and not other.job.lifted:
            if _is_rival(resources, other.job, job, later, rivals):
                count = _add_changes(changes, count, _on_the_way(other.begin, other.end, later), other)
                total += other.amount
            else:
                others += other.amount
        other = other.previous
    for other in job.holds[:job.hold_count]:
        span = _on_the_way(other.trial.start, other.trial.end, later)
        if other.need.resource == hold.need.resource and span.end - EARLY > trial.start and (
            span.start < trial.start or (span.start == trial.start and other < hold)
        ):
            count, total = _add_changes(changes, count, span, other), total + other.amount
    cdef const Step* steps = ring.steps + later * (ring.step_count + 1)
    cdef const Step* last = _step_at(steps, ring.step_count, trial.end - 1.5 * EARLY)
    cdef double least = last.total
    steps = last
    while steps.time - EARLY > trial.start:
        changes[count] = Change(steps.time - EARLY, steps.total - steps[-1].total, NULL)
        count, least, steps = count + 1, min(least, steps[-1].total), steps - 1
    hold.may_crowd = others and total + others > least + SLACK
    if total <= least + SLACK:
        return -sign * INFINITY
    _sort_backwards(changes, count)
    return sign * min(_sweep(changes, count, last, hold, trial, blocker), limit)


cdef inline void _sort_backwards(Change* changes, int count) noexcept nogil:
    cdef int index, place
    cdef Change change
    for index in range(1, count):
        change, place = changes[index], index
        while place and changes[place - 1].time < change.time:
            changes[place], place = changes[place - 1], place - 1
        changes[place] = change


cdef double _sweep(
    const Change* changes, int count, const Step* step, const Hold* hold, Interval trial, Job** blocker
) noexcept nogil:
    """The end of the last lack of room during the trial. The job's own holds move with it, and so end no lack."""
    cdef double earlier, room = step.total - hold.amount + SLACK, time = step[1].time - EARLY, until = time
    cdef Job* ending = NULL
    cdef int index
    for index in range(count + 1):
        earlier = max(changes[index].time, trial.start) if index < count else trial.start
        if room < 0 and min(time, trial.end - 1.5 * EARLY) - earlier > EARLY / 4:
            blocker[0] = ending
            return until + EARLY
        if earlier == trial.start:
            break
        if room >= 0 and changes[index].amount > 0 and changes[index].job != hold.job and earlier < until:
            until, ending = earlier, changes[index].job
        time, room = min(time, earlier), room - changes[index].amount
    return -INFINITY
