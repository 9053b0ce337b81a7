# Where a campaign or a job can lie between the shutdowns of its units, and inside the horizon.

from apiplan._plant.plant cimport Plant, Unit
from apiplan._plant.records cimport TOLERANCE, Interval, Pattern, Use
from apiplan._rules.lanes cimport Entry, Job
from apiplan._rules.times cimport earliest_to_take, latest_to_leave, leaves_at, takes_at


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
    return plant.horizon.end - pattern.tail - batches * pattern.cycle_time


cdef inline double clear_of_shutdowns(
    const Unit* units, const Pattern* pattern, int batches, double start, bint later
) noexcept nogil:
    """The nearest start, no earlier (if `later`) or no later than `start`, that meets no shutdown.

    It knows no pauses, and takes the first choice of units.
    """
    cdef double moved, length = batches * pattern.cycle_time
    cdef const Interval* shutdown
    cdef const Use* use
    cdef int index = -pattern.bar_count
    while index < pattern.use_count:
        use = &pattern.uses[index]
        index += 1
        shutdown = shutdown_in(&units[use.unit], start + use.opens, start + use.closes + length)
        if shutdown != NULL:
            moved = shutdown.end - use.opens if later else shutdown.start - use.closes - length
            if moved > start if later else moved < start:  # false only where rounding is coarser than the tolerance
                start, index = moved, -pattern.bar_count
    return start


cdef inline const Interval* shutdown_of(const Unit* units, const Entry* entry, double start) noexcept nogil:
    cdef const Unit* unit = &units[entry.use.unit]
    if not unit.shutdown_count:
        return NULL
    return shutdown_in(unit, takes_at(entry, &entry.job.now, start), leaves_at(entry, &entry.job.now, start))


cdef inline double between_shutdowns(const Unit* units, const Job* job, double start, bint later) noexcept nogil:
    """The same for a job, on its own units."""
    cdef const Entry* first = job.units - job.recipe.pattern.bar_count
    cdef const Entry* entry = first
    cdef const Interval* shutdown
    cdef double moved
    while entry < job.units + job.unit_count:
        shutdown, moved = shutdown_of(units, entry, start), start
        if shutdown != NULL:
            moved = earliest_to_take(entry, shutdown.end) if later else latest_to_leave(entry, shutdown.start)
        if moved > start if later else moved < start:
            start, entry = moved, first
        else:
            entry += 1
    return start
