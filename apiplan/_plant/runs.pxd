# Arithmetic on runs, which are evenly spaced movements of stock, and on the periods that they fall in.

from libc.math cimport INFINITY

from apiplan._plant.records cimport TOLERANCE, Horizon, Run, Runs


cdef inline int whole(double value, int most) noexcept nogil:
    """Rounds down into the range from 0 to `most`, without overflow."""
    if not value > 0:
        return 0
    return most if value >= most else <int> value


cdef inline int whole_up(double value, int most) noexcept nogil:
    """Rounds up into the range from 0 to `most`."""
    cdef int down = whole(value, most)
    return down + (down < most and down < value)


cdef inline int period_of(const Horizon* horizon, double time) noexcept nogil:
    """The first period end at or after `time`; K + 1 after the horizon."""
    if horizon.is_even:
        return whole_up((time - TOLERANCE) * horizon.per_time, horizon.periods + 1)
    cdef int middle, low = 0, high = horizon.periods + 1
    while low < high:
        middle = (low + high) >> 1
        if horizon.ends[middle] < time - TOLERANCE:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline int periods_by(const Horizon* horizon, double time) noexcept nogil:
    """The periods that have ended up to and at `time`."""
    return max(period_of(horizon, time + 2 * TOLERANCE) - 1, 0)


cdef inline double time_of(const Run* run, int batch) noexcept nogil:
    return run.first + batch * run.step


cdef inline int count_by(const Run* run, double time) noexcept nogil:
    """The movements up to and at `time`."""
    return whole((time + TOLERANCE - run.first) / run.step + 1, run.count)


cdef inline double total_of(const Runs* runs) noexcept nogil:
    return runs.items[runs.count - 1].through if runs.count else 0.0


cdef inline double total_by(const Runs* runs, double time) noexcept nogil:
    """The quantity moved up to and at `time`."""
    cdef int middle, index = 0, high = runs.count
    cdef const Run* run
    while index < high:
        middle = (index + high) >> 1
        if runs.items[middle].first <= time + TOLERANCE:
            index = middle + 1
        else:
            high = middle
    cdef double total = runs.items[index - 1].through if index else 0.0
    while index and runs.items[index - 1].reach > time + TOLERANCE:
        index -= 1
        run = &runs.items[index]
        total -= (run.count - count_by(run, time)) * run.quantity
    return total


cdef inline void append_run(
    Runs* runs, double first, double step, double quantity, int count, int owner
) noexcept nogil:
    """`first` is no earlier than that of the runs before."""
    cdef double reach = runs.items[runs.count - 1].reach if runs.count else -INFINITY
    runs.items[runs.count] = Run(
        first=first,
        step=step,
        quantity=quantity,
        count=count,
        owner=owner,
        through=total_of(runs) + count * quantity,
        reach=max(reach, first + (count - 1) * step),
    )
    runs.count += 1


cdef inline void insert_run(Runs* runs, Run run) noexcept nogil:
    """Quick where runs come nearly in order. Their totals are out of date until `add_up_runs`."""
    cdef int place = runs.count
    while place and runs.items[place - 1].first > run.first:
        runs.items[place], place = runs.items[place - 1], place - 1
    runs.items[place] = run
    runs.count += 1


cdef inline void add_up_runs(Runs* runs) noexcept nogil:
    cdef int place, count = runs.count
    cdef Run run
    runs.count = 0
    for place in range(count):
        run = runs.items[place]
        append_run(runs, run.first, run.step, run.quantity, run.count, run.owner)
