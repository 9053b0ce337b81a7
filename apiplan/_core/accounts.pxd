# What a product's stock costs, and how far it is from its rules. Raw materials get their orders planned on the way.

from apiplan._core.ledger cimport Ledger
from apiplan._core.records cimport Horizon, Product


cdef struct Score:
    double cost
    double lateness      # backlog beyond its limits, in the product's `lateness_unit`
    double shortage      # material that batches lack


# Arrays of K + 2 places each.
cdef struct Workspace:
    double* net
    double* need
    double* ordered


# Leaves the net stock without orders in `net` (if it matters), and a raw material's total orders in `ordered`.
cdef Score assess(const Ledger* ledger, Workspace* work) noexcept nogil

# The same for a raw material whose `net` and `need` are filled in. It overwrites `need`.
cdef Score assess_purchases(
    const Horizon* horizon, const Product* product, Workspace* work, double slack
) noexcept nogil
