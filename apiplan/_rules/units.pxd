# A unit runs one job at a time, with a changeover between each two.

from libc.math cimport INFINITY

from apiplan._plant.costs cimport with_interest
from apiplan._plant.plant cimport Unit
from apiplan._plant.records cimport Horizon
from apiplan._rules.changeover cimport changeover_of
from apiplan._rules.lanes cimport Entry, Job, leaves_at


cdef inline double unit_lag(const Unit* units, const Entry* first, const Entry* second) noexcept nogil:
    """The least time from the start of one job to that of the next on their unit."""
    cdef double lag = leaves_at(first, 0) - second.offset
    return lag + changeover_of(units, first.use, second.use).time if first.use.leaves else lag


cdef inline double earliest_on_units(const Unit* units, const Job* job, double start, Job** blocker) noexcept nogil:
    """The first start from `start` on that the jobs before it on its units allow."""
    cdef Entry* entry
    cdef double free
    for entry in job.units[:job.unit_count]:
        if entry.previous.job != NULL:
            free = entry.previous.job.now.start + unit_lag(units, entry.previous, entry)
            if free > start:
                start, blocker[0] = free, entry.previous.job
    return start


cdef inline double latest_on_units(const Unit* units, const Job* job) noexcept nogil:
    """The last start that lets the jobs after it on its units start when they aim to."""
    cdef Entry* entry
    cdef double latest = INFINITY
    for entry in job.units[:job.unit_count]:
        if entry.next.job != NULL:
            latest = min(latest, entry.next.job.now.latest - unit_lag(units, entry, entry.next))
    return latest


cdef inline double changeover_cost(const Unit* units, const Entry* first, const Entry* second) noexcept nogil:
    """Without interest. Either entry may be the head of the lane."""
    if first.job == NULL or second.job == NULL or not first.use.leaves:
        return 0
    return changeover_of(units, first.use, second.use).cost


cdef inline double cost_of_changeovers(const Horizon* horizon, const Unit* units, const Job* job) noexcept nogil:
    """What it costs to change over to a job on all its units."""
    cdef Entry* entry
    cdef double cost = 0
    for entry in job.units[:job.unit_count]:
        cost += with_interest(horizon, changeover_cost(units, entry.previous, entry), job.now.start + entry.offset)
    return cost
