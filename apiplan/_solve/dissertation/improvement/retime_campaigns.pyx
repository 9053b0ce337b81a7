"""Shifts single campaigns in time, together with those in their way."""

from apiplan._plant.records cimport Job
from apiplan._solve.dissertation.improvement.trial cimport keep_if_better, sweep
from apiplan._solve.dissertation.schedule cimport Schedule, Score
from apiplan._solve.dissertation.timeline cimport put
from apiplan._solve.dissertation.timing cimport settle


def retime_campaigns(Schedule schedule):
    """Returns whether the schedule improved."""
    cdef bint improved
    with nogil:
        improved = sweep(schedule, _retime, True)
    return improved


cdef bint _retime(Schedule schedule, int job, Score* best) noexcept nogil:
    settle(schedule, job)
    if schedule.mark and keep_if_better(schedule, True, best):
        return True
    return (
        _shift(schedule, job, schedule.pattern(job).cycle_time, best)
        or _shift(schedule, job, -schedule.pattern(job).cycle_time, best)
        or _shift(schedule, job, schedule.plant.horizon.length, best)
        or _shift(schedule, job, -schedule.plant.horizon.length, best)
    )


cdef bint _shift(Schedule schedule, int job, double distance, Score* best) noexcept nogil:
    cdef Job old = schedule.jobs[job]
    return keep_if_better(schedule, put(schedule, job, old.start + distance, old.batches, distance > 0), best)
