# Demand and safety stock, which count at the ends of periods, and the due times that they and sales give makers.
#
# A fault is counted in batches that are late by the time that a usual job takes.

from apiplan._plant.records cimport Horizon
from apiplan._rules.lanes cimport FIRM, FIXED, NOT_BEFORE, Entry, Job, Stock


# The latest start at which a maker keeps the stock worth keeping.
cdef double due_time(const Entry* maker) noexcept nogil

# What the changed entries add to the stock at each period's end: it fills `stock.difference`.
cdef void find_difference(const Horizon* horizon, Stock* stock) noexcept nogil

# What `stock.difference` adds to the cost of backlog and safety stock. Sets `is_overdue` if it leaves any so.
cdef double cost_of_difference(const Horizon* horizon, const Stock* stock, bint* is_overdue) noexcept nogil

# The fault of the demand that is overdue under this net stock: how much it is, and for how long.
cdef double overdue_fault(
    const Horizon* horizon, const Stock* stock, const double* net, double slack, double duration
) noexcept nogil

# The same for the firm sales orders that `sell` has last left too late.
cdef double shipment_fault(const Stock* stock, double duration) noexcept nogil


cdef inline double wished_start(const Job* job) noexcept nogil:
    """When the job would start if no other job were there."""
    if job.now.mode == NOT_BEFORE:
        return max(job.now.due, job.now.wish)
    return job.now.wish if job.now.mode == FIXED or job.now.mode == FIRM else job.now.due + job.now.wish


cdef inline int first_point_over(const Stock* stock, double total) noexcept nogil:
    """The first point at which more than `total` is wanted; one after the last if there is none."""
    cdef int middle, low = 1, high = stock.product.point_count + 1
    while low < high:
        middle = (low + high) >> 1
        if stock.wanted_peak[middle] <= total:
            low = middle + 1
        else:
            high = middle
    return low
