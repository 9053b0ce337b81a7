"""CFusion3: two campaigns of a process become one, in the place of either."""

from apiplan._rules.accounts cimport Score, is_better
from apiplan._solve.dissertation.improvement.trial cimport finish, keep_if_better, sweep
from apiplan._solve.dissertation.schedule cimport Schedule
from apiplan._solve.dissertation.timeline cimport next_of_recipe, transfer


def merge_campaigns(Schedule schedule):
    """Returns whether the schedule improved."""
    cdef bint improved
    with nogil:
        improved = sweep(schedule, _merge_with_next, False)
    return improved


cdef bint _merge(Schedule schedule, int first, int second, int way) noexcept nogil:
    """The second keeps its end (way 0), or the first keeps its start (1) or its end (2)."""
    if way == 0:
        return transfer(schedule, first, second, schedule.jobs[first].batches, False)
    return transfer(schedule, second, first, schedule.jobs[second].batches, way == 1)


cdef bint _merge_with_next(Schedule schedule, int job, Score* best) noexcept nogil:
    cdef int way, chosen = -1, following = next_of_recipe(schedule, job)
    cdef Score score, least = best[0]
    if following < 0:
        return False
    for way in range(3):
        if finish(schedule, _merge(schedule, job, following, way)):
            score = schedule.total()
            if is_better(score, least):
                least, chosen = score, way
        schedule.undo(0)
    return chosen >= 0 and keep_if_better(schedule, _merge(schedule, job, following, chosen), best)
