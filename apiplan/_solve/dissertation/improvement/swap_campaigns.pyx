"""CSwitchShift: a campaign goes behind the next ones on its units, which give way to earlier times."""

from libc.math cimport INFINITY

from apiplan._plant.records cimport TOLERANCE, Job
from apiplan._rules.accounts cimport is_better
from apiplan._solve.dissertation.improvement.trial cimport keep_unless_worse
from apiplan._solve.dissertation.lanes cimport Link
from apiplan._solve.dissertation.schedule cimport Schedule, Score
from apiplan._solve.dissertation.timeline cimport put

# The move ends after this many passes in a row without a gain. It is odd, so that two jobs that keep changing places
# do not end where they began.
cdef int NEUTRAL_PASSES = 3


def swap_campaigns(Schedule schedule):
    """Returns whether the schedule improved. It can also change at the same cost."""
    cdef bint improved
    with nogil:
        improved = _swap_all(schedule)
    return improved


cdef bint _swap_all(Schedule schedule) noexcept nogil:
    cdef Score before, first = schedule.total(), best = first
    cdef int index, neutral = 0
    cdef bint swapped = True
    schedule.commit()
    while swapped and neutral < NEUTRAL_PASSES:
        before, swapped = best, False
        for index in range(schedule.sort_jobs()):
            if not schedule.budget.spent() and _pass_successors(schedule, schedule.order[index], &best):
                swapped = True
                schedule.sort_jobs()  # or the job that was passed would be next, and undo a swap that cost nothing
        neutral = 0 if is_better(best, before) else neutral + 1
    return is_better(best, first)


cdef bint _pass_successors(Schedule schedule, int job, Score* best) noexcept nogil:
    cdef Job old = schedule.jobs[job]
    cdef double delay = _delay(schedule, job)
    return delay > 0 and keep_unless_worse(schedule, put(schedule, job, old.start + delay, old.batches, False), best)


cdef double _delay(Schedule schedule, int job) noexcept nogil:
    """How much later the job must end to be behind its nearest successor, and each other one that it then meets."""
    cdef const Link* own
    cdef double nearest = INFINITY, delay = 0, before = 0
    cdef int index
    for index in range(schedule.pattern(job).use_count):
        own = &schedule.links_of(job)[index]
        if own.next.job >= 0 and schedule.idle_between(own, own.next) < nearest:
            nearest = schedule.idle_between(own, own.next)
            delay = schedule.released_at(own.next) - schedule.released_at(own)
    while delay > before:
        before = delay
        for index in range(schedule.pattern(job).use_count):
            own = &schedule.links_of(job)[index]
            if own.next.job >= 0 and schedule.idle_between(own, own.next) < delay - TOLERANCE:
                delay = max(delay, schedule.released_at(own.next) - schedule.released_at(own))
    return delay
