# Where a move begins.

from apiplan._rules.lanes cimport Job, Stock
from apiplan._solve.search.state cimport State


# A made product with a fault or, if there is none, with a cost for missing stock: the likelier the more. Or NULL.
cdef Stock* choose_short_stock(State* state) noexcept nogil

# A job on the critical path of something that is late, or at a product that overflows. Or NULL.
cdef Job* choose_critical_job(State* state, double at_end) noexcept nogil
