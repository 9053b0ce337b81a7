"""BatchShift: batches pass from a campaign to the next one of its process, or back."""

from apiplan._solve.dissertation.improvement.trial cimport keep_if_better, sweep
from apiplan._solve.dissertation.schedule cimport Schedule, Score
from apiplan._solve.dissertation.timeline cimport next_of_recipe, transfer


def shift_batches(Schedule schedule):
    """Returns whether the schedule improved."""
    cdef bint improved
    with nogil:
        improved = sweep(schedule, _shift, False)
    return improved


cdef bint _shift(Schedule schedule, int job, Score* best) noexcept nogil:
    cdef int following = next_of_recipe(schedule, job)
    return following >= 0 and (
        _pass_on(schedule, job, following, False, best)
        or _pass_on(schedule, following, job, True, best)
        or _pass_on(schedule, following, job, False, best)
    )


cdef bint _pass_on(Schedule schedule, int giver, int taker, bint later, Score* best) noexcept nogil:
    """One batch, and twice as many after each success."""
    cdef int count = 1
    while count < schedule.jobs[giver].batches:
        if not keep_if_better(schedule, transfer(schedule, giver, taker, count, later), best):
            break
        count *= 2
    return count > 1
