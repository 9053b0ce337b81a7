"""BatchShift: batches pass from a campaign to the next one of its process, or back."""

from libc.math cimport fabs

from apiplan._plant.records cimport TOLERANCE
from apiplan._rules.accounts cimport is_better
from apiplan._solve.dissertation.improvement.trial cimport finish, keep_unless_worse, sweep
from apiplan._solve.dissertation.schedule cimport Schedule, Score
from apiplan._solve.dissertation.timeline cimport next_of_recipe, transfer


def shift_batches(Schedule schedule):
    """Returns whether the schedule improved. It can also change at the same cost."""
    cdef bint improved
    with nogil:
        improved = sweep(schedule, _shift, False)
    return improved


cdef bint _shift(Schedule schedule, int job, Score* best) noexcept nogil:
    """One batch is tried each way. Batches then pass the better way for as long as that costs nothing."""
    cdef int back, chosen = -1, following = next_of_recipe(schedule, job)
    cdef Score score, least = best[0], before = best[0]
    if following < 0:
        return False
    for back in range(2):
        if finish(schedule, _pass_one(schedule, job, following, back)):
            score = schedule.total()
            if is_better(score, least) or (chosen < 0 and not is_better(least, score)):
                least, chosen = score, back
        schedule.undo(0)
    while chosen >= 0 and not schedule.budget.spent():
        if not keep_unless_worse(schedule, _pass_one(schedule, job, following, chosen), best):
            break
    return is_better(best[0], before)


cdef bint _pass_one(Schedule schedule, int first, int second, bint back) noexcept nogil:
    """The job that grows may push others aside, but not the one that shrinks."""
    cdef int giver = second if back else first, taker = first if back else second
    cdef double start = schedule.jobs[giver].start + (schedule.pattern(giver).cycle_time if back else 0)
    return (
        schedule.jobs[giver].batches > 1
        and transfer(schedule, giver, taker, 1, back)
        and fabs(schedule.jobs[giver].start - start) <= TOLERANCE
    )
