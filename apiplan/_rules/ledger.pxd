# The stock of one product over time, computed from runs of batches without visiting each batch.

from apiplan._plant.records cimport Horizon, Product, Run, Runs
from apiplan._plant.runs cimport total_of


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

# The first draw that finds too little.
cdef Shortage first_short_draw(const Ledger* ledger) noexcept nogil

# The latest time at which `run`, which is not in the ledger, can begin to supply it, so that no draw is short and
# net stock stays at `floor` (if given). Where the whole run is too little, it must have been released by then.
cdef double latest_supply(const Ledger* ledger, const Run* run, const double* net, const double* floor) noexcept nogil


cdef inline double stock_slack(const Product* product, double planned_flow) noexcept nogil:
    """By how much a stock may miss its limit."""
    return 1e-6 + 1e-9 * (product.fixed_flow + planned_flow)


cdef inline double slack_of(const Ledger* ledger) noexcept nogil:
    return stock_slack(ledger.product, total_of(&ledger.made) + total_of(&ledger.used) + total_of(&ledger.expired))
