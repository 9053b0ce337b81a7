# When a job does what under a calendar. Batches are evenly spaced in working time, unless they are `unbroken`.
#
# Each `batch` counts from 0, and is -1 for what comes before the batches. Before time 0 there is no pause.

from apiplan._plant.records cimport TOLERANCE, Clock, Edge, Pattern, Run
from apiplan._plant.runs cimport whole


# The batches of a job that have not been looked at yet.
cdef struct Batches:
    double work          # when the next is due
    int left


cdef double time_in(
    const Clock* clock, const Pattern* pattern, double start, int batch, double offset, Edge edge
) noexcept nogil

# The last start at which that moment is not after `time`.
cdef double latest_in(const Clock* clock, const Pattern* pattern, int batch, double offset, double time) noexcept nogil

# The first start at which that moment is not before `time`.
cdef double earliest_in(
    const Clock* clock, const Pattern* pattern, int batch, double offset, Edge edge, double time
) noexcept nogil

# The moments of the next batches, as far as no pause comes between them. Only their times and their count are set.
cdef Run next_run(const Clock* clock, const Pattern* pattern, Batches* batches, double offset, Edge edge) noexcept nogil


cdef inline Batches batches_from(const Clock* clock, const Pattern* pattern, double start, int count) noexcept nogil:
    return Batches(work_at(clock, start) + pattern.first_batch, count)


cdef inline int pauses_below(const Clock* clock, double work) noexcept nogil:
    cdef int count = clock.by_work[whole(work * clock.slots_per_time, clock.last_slot)]
    count += clock.worked[count] < work  # most slots hold one pause at most, and this step takes no branch
    while clock.worked[count] < work:
        count += 1
    return count


cdef inline double work_at(const Clock* clock, double time) noexcept nogil:
    cdef int begun = clock.by_time[whole(time * clock.slots_per_time, clock.last_slot)]
    begun += clock.pauses[begun] < time
    while clock.pauses[begun] < time:
        begun += 1
    return max(time - clock.lost[begun], clock.worked[begun - 1]) if begun else time


cdef inline double begins(const Clock* clock, double work) noexcept nogil:
    return work + clock.lost[pauses_below(clock, work + TOLERANCE)]


cdef inline double ends(const Clock* clock, double work) noexcept nogil:
    return work + clock.lost[pauses_below(clock, work - TOLERANCE)]


cdef inline double out_of_pause(const Clock* clock, double time) noexcept nogil:
    """The first time from then on at which work goes on."""
    return time if clock == NULL else max(time, begins(clock, work_at(clock, time)))
