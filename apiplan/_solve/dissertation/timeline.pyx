"""Unit timelines: gaps between jobs, and pushing jobs aside."""

from apiplan._plant.records cimport TOLERANCE, Job, Use
from apiplan._rules.shutdowns cimport clear_of_shutdowns, last_start
from apiplan._solve.dissertation.lanes cimport Link

# Overlaps are cleared to a tenth of what the rules forgive.
cdef double TOUCH = TOLERANCE / 10
cdef int MAX_PUSH_DEPTH = 400


cdef double _latest(
    Schedule schedule, const Pattern* pattern, int batches, double start, int ignore, bint whole_gap
) noexcept nogil:
    cdef double end, gap, before, length = batches * pattern.cycle_time
    cdef const Link* link
    cdef const Use* use
    cdef int index
    start = min(start, last_start(schedule.plant, pattern, batches))
    while start >= -TOUCH:
        before = start = clear_of_shutdowns(schedule.plant.units, pattern, batches, start, False)
        for index in range(pattern.use_count):
            use = &pattern.uses[index]
            link = schedule.unit_lane(use.unit).previous
            while link.job >= 0:
                end, gap = start + use.closes + length, schedule.gap(use, schedule.use_of(link))
                if link.job != ignore and link.time < end + gap - TOUCH:
                    if whole_gap:
                        end = start + use.opens - schedule.gap(schedule.use_of(link), use)
                    if schedule.released_at(link) <= end + TOUCH:
                        break
                    start = link.time - gap - use.closes - length
                link = link.previous
        if start >= before:
            return max(start, 0.0) if start >= -TOUCH else -1
    return -1


cdef double latest_gap(Schedule schedule, const Pattern* pattern, int batches, double start, int ignore) noexcept nogil:
    return _latest(schedule, pattern, batches, start, ignore, True)


cdef double latest_seam(
    Schedule schedule, const Pattern* pattern, int batches, double start, int ignore
) noexcept nogil:
    return _latest(schedule, pattern, batches, start, ignore, False)


cdef const Link* _in_the_way(Schedule schedule, const Link* own, bint later) noexcept nogil:
    """Of the links that overlap this one, the first (if `later`) or the last: it has the shortest way out."""
    cdef const Link* found = NULL
    cdef const Link* link = own.next
    if own.previous.job >= 0 and schedule.idle_between(own.previous, own) < -TOUCH:
        found = own.previous
    while link.job >= 0 and schedule.idle_between(own, link) < -TOUCH and not (later and found != NULL):
        found, link = link, link.next
    return found


cdef bint _make_room(Schedule schedule, int job, bint later, int depth) noexcept nogil:
    cdef const Link* own
    cdef const Link* other
    cdef double shift
    cdef int index
    for index in range(schedule.pattern(job).use_count):
        own = &schedule.links_of(job)[index]
        other = _in_the_way(schedule, own, later)
        while other != NULL:
            shift = -schedule.idle_between(own, other) if later else schedule.idle_between(other, own)
            if depth == MAX_PUSH_DEPTH or not _put(
                schedule, other.job, schedule.jobs[other.job].start + shift, schedule.jobs[other.job].batches,
                later, depth + 1,
            ):
                return False
            other = _in_the_way(schedule, own, later)
    return True


cdef bint _put(Schedule schedule, int job, double start, int batches, bint later, int depth) noexcept nogil:
    cdef const Pattern* pattern = schedule.pattern(job)
    cdef double last = last_start(schedule.plant, pattern, batches)
    start = max(start, 0.0) if later else min(start, last)
    start = clear_of_shutdowns(schedule.plant.units, pattern, batches, start, later)
    if not -TOUCH <= start <= last + TOUCH:
        return False
    return schedule.change(job, max(start, 0.0), batches) and _make_room(schedule, job, later, depth)


cdef bint make_room(Schedule schedule, int job) noexcept nogil:
    return _make_room(schedule, job, False, 0)


cdef bint put(Schedule schedule, int job, double start, int batches, bint later) noexcept nogil:
    return _put(schedule, job, start, batches, later, 0)


cdef bint transfer(Schedule schedule, int giver, int taker, int count, bint later) noexcept nogil:
    cdef const Pattern* pattern = schedule.pattern(taker)
    cdef Job giving = schedule.jobs[giver], taking = schedule.jobs[taker]
    cdef int left = giving.batches - count
    cdef double length = count * pattern.cycle_time
    if left < 0 or 0 < left < pattern.min_batches or taking.batches + count > pattern.max_batches:
        return False
    if not schedule.change(giver, giving.start + (length if giving.start > taking.start else 0), left):
        return False
    return put(schedule, taker, taking.start - (0 if later else length), taking.batches + count, later)


cdef int next_of_recipe(Schedule schedule, int job) noexcept nogil:
    cdef const Link* link = schedule.links_of(job).next
    while link.job >= 0 and schedule.jobs[link.job].recipe != schedule.jobs[job].recipe:
        link = link.next
    return link.job
