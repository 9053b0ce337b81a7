# What a product's stock costs, and how far it is from its rules. Raw materials get their orders planned on the way.

from libc.math cimport fabs

from apiplan._plant.memory cimport Memory
from apiplan._plant.plant cimport Plant
from apiplan._plant.records cimport Run
from apiplan._rules.ledger cimport Ledger


cdef struct Score:
    double cost
    double lateness      # backlog beyond its limits, in the product's `lateness_unit`
    double shortage      # material that batches lack
    double excess        # stock above its limit and, in a schedule's total, the time that changeovers lack
    double expired       # the quantity that is written off


cdef struct Workspace:
    double* net          # these five have K + 2 places
    double* need
    double* ordered
    double* kept
    Run* deliveries
    Run* expired


cdef open_workspace(Workspace* work, Plant plant, Memory memory)

# Leaves the net stock without orders in `net` (if it matters), and a raw material's total orders in `ordered`.
cdef Score assess(const Ledger* ledger, Workspace* work) noexcept nogil

# The same for a product with a shelf life or a storage limit, whose `need` and `ordered` are filled in.
cdef Score assess_lots(const Ledger* ledger, Workspace* work) noexcept nogil


cdef inline bint is_better(Score new, Score old) noexcept nogil:
    """Less late or, failing that, cheaper, and by more than rounding."""
    if new.shortage > old.shortage or new.excess > old.excess:
        return False
    if new.lateness != old.lateness:
        if new.lateness == 0 or new.lateness < old.lateness * (1 - 1e-9):
            return True
        if new.lateness > old.lateness:
            return False
    return new.cost < old.cost - 1e-12 * fabs(old.cost)
