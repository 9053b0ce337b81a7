from apiplan._rules.accounts cimport Workspace
from apiplan._rules.ledger cimport Ledger


# Lowers the cost of the orders that `assess` has left in `work.ordered`, with at most so many trials.
cdef void improve_orders(const Ledger* ledger, Workspace* work, long long trials) noexcept nogil
