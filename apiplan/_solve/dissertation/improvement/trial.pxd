# What all moves share. A move edits a committed schedule, and `keep_if_better` judges the result.

from apiplan._rules.accounts cimport Score, is_better
from apiplan._solve.dissertation.schedule cimport Schedule
from apiplan._solve.dissertation.timing cimport restore_supply, settle_around


cdef inline bint finish(Schedule schedule, bint edited) noexcept nogil:
    """Lets the jobs around an edit follow it. False if the edit failed or leaves a draw short."""
    schedule.budget.work += 1
    if not edited or not restore_supply(schedule, 0):
        return False
    settle_around(schedule)
    return True


cdef inline bint keep_if_better(Schedule schedule, bint edited, Score* best) noexcept nogil:
    """Commits the edit and updates `best`, or undoes it."""
    cdef Score score
    if finish(schedule, edited):
        score = schedule.total()
        if is_better(score, best[0]):
            best[0] = score
            schedule.commit()
            return True
    schedule.undo(0)
    return False


cdef inline bint keep_unless_worse(Schedule schedule, bint edited, Score* best) noexcept nogil:
    """The same, but an edit that changes nothing in the score is committed too."""
    cdef Score score
    if finish(schedule, edited):
        score = schedule.total()
        if score.shortage <= best.shortage and score.excess <= best.excess and not is_better(best[0], score):
            if is_better(score, best[0]):
                best[0] = score
            schedule.commit()
            return True
    schedule.undo(0)
    return False


# A move tries what it can do with one job, and returns whether that improved the schedule.
ctypedef bint (*Move)(Schedule schedule, int job, Score* best) noexcept nogil


cdef inline bint sweep(Schedule schedule, Move move, bint backwards) noexcept nogil:
    """Applies a move to each job in order of their starts, again and again for as long as it helps there."""
    cdef Score best = schedule.total()
    cdef int index, job, count = schedule.sort_jobs()
    cdef bint improved = False
    schedule.commit()
    for index in range(count):
        job = schedule.order[count - 1 - index if backwards else index]
        while schedule.jobs[job].batches and not schedule.budget.spent() and move(schedule, job, &best):
            improved = True
    return improved
