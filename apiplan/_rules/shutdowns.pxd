# Where a campaign or a job can lie between the shutdowns of its units, and inside the horizon.

from apiplan._plant.plant cimport Plant, Unit
from apiplan._plant.records cimport TOLERANCE, Interval, Pattern, Use


cdef inline int shutdowns_by(const Unit* unit, double time) noexcept nogil:
    """How many have ended up to and at `time`."""
    cdef int middle, index = 0, high = unit.shutdown_count
    while index < high:
        middle = (index + high) >> 1
        if unit.shutdowns[middle].end <= time + TOLERANCE:
            index = middle + 1
        else:
            high = middle
    return index


cdef inline const Interval* shutdown_in(const Unit* unit, double start, double end) noexcept nogil:
    """The first shutdown that overlaps the time from `start` to `end`, or NULL."""
    cdef int index = shutdowns_by(unit, start)
    if index < unit.shutdown_count and end - max(start, unit.shutdowns[index].start) > TOLERANCE:
        return &unit.shutdowns[index]
    return NULL


cdef inline double last_start(Plant plant, const Pattern* pattern, int batches) noexcept nogil:
    return plant.horizon.end - pattern.tail - batches * pattern.batch_time


cdef inline double clear_of_shutdowns(
    const Unit* units, const Pattern* pattern, int batches, double start, bint later
) noexcept nogil:
    """The nearest start, no earlier (if `later`) or no later than `start`, that meets no shutdown."""
    cdef double moved, length = batches * pattern.batch_time
    cdef const Interval* shutdown
    cdef const Use* use
    cdef int index = 0
    while index < pattern.use_count:
        use = &pattern.uses[index]
        index += 1
        shutdown = shutdown_in(&units[use.unit], start + use.opens, start + use.closes + length)
        if shutdown != NULL:
            moved = shutdown.end - use.opens if later else shutdown.start - use.closes - length
            if moved > start if later else moved < start:  # false only where rounding is coarser than the tolerance
                start, index = moved, 0
    return start
