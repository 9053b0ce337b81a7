# Which sales a product's stock serves, and when. Like orders of raw material, that follows from the jobs.
#
# Sales are booked one after another, the most valuable first, each at the first point at which it takes nothing
# from those before it.

from apiplan._plant.memory cimport Memory
from apiplan._plant.records cimport Horizon, Product, Run
from apiplan._rules.booking cimport Selling
from apiplan._rules.ledger cimport Ledger


cdef Selling* new_selling(const Horizon* horizon, const Product* product, Memory memory) except NULL

# Books the sales. The ledger gets the shipments as draws, for which it has room, and `selling.product` as its product.
# `expired` has room for all that can expire. Up to so many `trials` look for a better order of booking.
cdef void sell(Ledger* ledger, Selling* selling, Run* expired, long long trials) noexcept nogil
