# How far a stock is from its rules, batch by batch: how long each need waits for its material, and each receipt for
# room. Unlike the ledger's first shortage, this tells a search which way to go while many things are wrong.

from apiplan._rules.ledger cimport Ledger


# A fault weighs more the longer it has lasted.
cdef struct Weight:
    double factor
    bint is_broken


cdef struct Movement:
    double time
    double quantity


# Demand and write-offs, summed from time 0.
cdef struct Claim:
    double time
    double owed             # must have come before a later batch may draw
    double required         # must have come by this time


# What no plan changes about a product. Both lists end at an infinite time.
cdef struct Store:
    const Movement* receipts
    const Claim* claims
    double per_lot          # 1 / what a usual job makes or takes
    Weight* weights         # one for each slice of the horizon


cdef struct Gauge:
    double duration         # of a usual job
    double end
    double slices_per_time
    bint is_noting          # the weights of the faults are marked as broken
    Movement* made          # these two have room for the batches of any ledger, and one more
    Movement* drawn


cdef double waiting_fault(Gauge* gauge, const Store* store, const Ledger* ledger) noexcept nogil


cdef inline double weigh(const Gauge* gauge, Weight* weights, double time, double fault) noexcept nogil:
    """A fault that arises at a time, with the weight of that slice of the horizon."""
    cdef Weight* weight = &weights[<int> (min(max(time, 0.0), gauge.end) * gauge.slices_per_time)]
    weight.is_broken |= gauge.is_noting
    return weight.factor * fault
