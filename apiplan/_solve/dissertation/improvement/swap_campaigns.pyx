"""CSwitchShift: a campaign changes places with the next one on its units."""

from apiplan._plant.records cimport Job
from apiplan._solve.dissertation.improvement.trial cimport keep_if_better, sweep
from apiplan._solve.dissertation.lanes cimport Link
from apiplan._solve.dissertation.schedule cimport Schedule, Score
from apiplan._solve.dissertation.timeline cimport put


def swap_campaigns(Schedule schedule):
    """Returns whether the schedule improved."""
    cdef bint improved
    with nogil:
        improved = sweep(schedule, _swap, False)
    return improved


cdef bint _swap(Schedule schedule, int job, Score* best) noexcept nogil:
    cdef const Link* own
    cdef Job first, second
    cdef int index, other
    for index in range(schedule.pattern(job).use_count):
        own = &schedule.links_of(job)[index]
        other = own.next.job
        if other < 0 or schedule.jobs[other].recipe == schedule.jobs[job].recipe:
            continue
        first, second = schedule.jobs[job], schedule.jobs[other]
        # The first ends where the second ended, and pushes it earlier.
        first.start += schedule.released_at(own.next) - schedule.released_at(own)
        second.start -= schedule.released_at(own.next) - own.time
        if keep_if_better(schedule, put(schedule, job, first.start, first.batches, False), best):
            return True
        # The first stays, and the second goes before it.
        if keep_if_better(schedule, put(schedule, other, second.start, second.batches, False), best):
            return True
    return False
