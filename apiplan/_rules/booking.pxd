# Books a product's sales at its points, for sales.pyx.

from apiplan._plant.records cimport TOLERANCE, Horizon, Product, Run, Sale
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


# Fills `selling.trial`, and returns an estimate of the cost of backlog.
# If `patient`, all sales are first booked at their deadlines, so that more of them fit.
cdef double book_sales(const Horizon* horizon, const Product* product, Selling* selling, bint patient) noexcept nogil


cdef inline bint is_overdue_order(const Product* product, const Sale* sale, const Booking* booking) noexcept nogil:
    """Whether the sale is a firm sales order that misses its deadline."""
    return sale.is_firm and not sale.period and (
        booking.time - product.times[sale.last_point] > TOLERANCE / 2 or not booking.served or not sale.last_point
    )
