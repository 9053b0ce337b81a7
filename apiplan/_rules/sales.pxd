# Which sales a product's stock serves, and when. Like orders of raw material, that follows from the jobs.
#
# Sales are booked one after another, the most valuable first, each at the first point at which it takes nothing
# from those before it.

from apiplan._plant.memory cimport Memory
from apiplan._plant.records cimport Horizon, Product, Run
from apiplan._rules.ledger cimport Ledger
from apiplan._rules.levels cimport Levels


cdef struct Booking:
    double served        # the quantity
    double time          # when the last of it leaves
    int point


cdef struct Outcome:
    double cost          # of late and lost sales, besides backlog
    double backlog       # an estimate of what that costs
    # For firm sales orders: how many miss their deadline, the quantity times by how much, and what never comes.
    int misses
    double waited
    double unserved


cdef struct Selling:
    Booking* bookings    # by sale
    Outcome outcome
    Product product      # without the demand that is given up
    # The rest is scratch.
    Booking* trial
    int* order           # in which sales are booked
    int* pending
    double* level        # by point: the least stock until the next, if nothing were sold and nothing expired
    double* kept         # minus what has then expired before it
    int* barrier         # backlog from before this point must not last through the point of the index
    Levels stock
    Levels expired
    double* due
    double* base
    Run* exits
    double noise


cdef Selling* new_selling(const Horizon* horizon, const Product* product, Memory memory) except NULL

# Books the sales. The ledger gets the shipments as draws, for which it has room, and `selling.product` as its product.
# `expired` has room for all that can expire. Up to so many `trials` look for a better order of booking.
cdef void sell(Ledger* ledger, Selling* selling, Run* expired, long long trials) noexcept nogil
