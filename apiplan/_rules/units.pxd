# A unit runs one job at a time, with a changeover between each two. That takes the unit's working time.

from libc.math cimport INFINITY

from apiplan._plant.clocks cimport begins, ends, work_at
from apiplan._plant.costs cimport with_interest
from apiplan._plant.plant cimport Unit
from apiplan._plant.records cimport Clock, Horizon
from apiplan._rules.changeover cimport changeover_of
from apiplan._rules.lanes cimport Entry, Job
from apiplan._rules.times cimport earliest_to_take, latest_to_leave, leaves_at, takes_at


cdef inline double _changeover_time(const Unit* units, const Entry* first, const Entry* second) noexcept nogil:
    return changeover_of(units, first.use, second.use).time if first.use.leaves else 0.0


cdef inline double start_after(const Unit* units, const Entry* first, double start, const Entry* second) noexcept nogil:
    """The first start of a job after another with this start. `first` may be the head of the lane."""
    cdef double time = _changeover_time(units, first, second)
    cdef double left = leaves_at(first, &first.job.now, start) if first.job != NULL else 0.0
    cdef const Clock* clock = units[second.use.unit].clock if time else NULL
    return earliest_to_take(second, left + time if clock == NULL else ends(clock, work_at(clock, left) + time))


cdef inline double start_before(
    const Unit* units, const Entry* first, const Entry* second, double start
) noexcept nogil:
    """The last start of a job before another with this start."""
    cdef double time = _changeover_time(units, first, second), taken = takes_at(second, &second.job.now, start)
    cdef const Clock* clock = units[second.use.unit].clock if time else NULL
    return latest_to_leave(first, taken - time if clock == NULL else begins(clock, work_at(clock, taken) - time))


cdef inline double earliest_after(const Unit* units, const Entry* first, const Entry* second) noexcept nogil:
    """The first start that the job before allows or, at the head of the lane, the unit's last family."""
    if first.job != NULL:
        return start_after(units, first, first.job.now.start, second)
    return start_after(units, first, 0, second) if first.use.leaves else -INFINITY


cdef inline double earliest_on_units(const Unit* units, const Job* job, double start, Job** blocker) noexcept nogil:
    """The first start from `start` on that the jobs before it on its units allow."""
    cdef Entry* entry
    cdef double free
    for entry in job.units[:job.unit_count]:
        free = earliest_after(units, entry.previous, entry)
        if free > start:
            start, blocker[0] = free, entry.previous.job
    return start


cdef inline double latest_on_units(const Unit* units, const Job* job) noexcept nogil:
    """The last start that lets the jobs after it on its units start when they aim to."""
    cdef Entry* entry
    cdef double latest = INFINITY
    for entry in job.units[:job.unit_count]:
        if entry.next.job != NULL:
            latest = min(latest, start_before(units, entry, entry.next, entry.next.job.now.latest))
    return latest


cdef inline double changeover_cost(const Unit* units, const Entry* first, const Entry* second) noexcept nogil:
    """Without interest. Either entry may be the head of the lane."""
    if second.job == NULL or not first.use.leaves:
        return 0
    return changeover_of(units, first.use, second.use).cost


cdef inline double cost_of_changeovers(const Horizon* horizon, const Unit* units, const Job* job) noexcept nogil:
    """What it costs to change over to a job on all its units."""
    cdef Entry* entry
    cdef double cost = 0
    for entry in job.units[:job.unit_count]:
        cost += with_interest(
            horizon, changeover_cost(units, entry.previous, entry), takes_at(entry, &job.now, job.now.start)
        )
    return cost
