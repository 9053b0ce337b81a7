# The stock of one product over time, computed from runs of batches without visiting each batch.

from libc.math cimport INFINITY

from apiplan._plant.records cimport TOLERANCE, Horizon, Product, Run, Runs


cdef struct Ledger:
    const Horizon* horizon
    const Product* product
    Runs made
    Runs used
    Runs expired         # see lots.pxd


# A moment at which stock is lower than it must be. Its time is infinite if there is none.
cdef struct Shortage:
    double time
    double amount
    int run              # index of the run in `used` that finds too little, or -1 at a period's end
    int period           # at a period's end


# For qsort: by the first movement.
cdef int compare_runs(const void* left, const void* right) noexcept nogil

# Adds to `moved[k]` the run's quantity in period k, times `sign`. Index K + 1 takes what comes later.
cdef void spread_run(const Horizon* horizon, const Run* run, double sign, double* moved) noexcept nogil

# Writes the net stock at each period's end to `net`, which has K + 2 places.
cdef void net_stock(const Ledger* ledger, double* net) noexcept nogil

# The stock that the material rule sees at `time`.
cdef double stock_at(const Ledger* ledger, double time) noexcept nogil

# The first batch of the run `used[index]` that finds too little, or -1.
cdef int first_short_batch(const Ledger* ledger, int index, double slack) noexcept nogil

# The first draw that finds too little.
cdef Shortage first_short_draw(const Ledger* ledger) noexcept nogil

# The latest time at which `run`, which is not in the ledger, can begin to supply it, so that no draw is short and
# net stock stays at `floor` (if given). Where the whole run is too little, it must have been released by then.
cdef double latest_supply(const Ledger* ledger, const Run* run, const double* net, const double* floor) noexcept nogil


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
    return whole_up((time - TOLERANCE) * horizon.per_time, horizon.periods + 1)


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


cdef inline double stock_slack(const Product* product, double planned_flow) noexcept nogil:
    """By how much a stock may miss its limit."""
    return 1e-6 + 1e-9 * (product.fixed_flow + planned_flow)


cdef inline double slack_of(const Ledger* ledger) noexcept nogil:
    return stock_slack(ledger.product, total_of(&ledger.made) + total_of(&ledger.used) + total_of(&ledger.expired))
