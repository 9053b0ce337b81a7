# Books a product's sales at its points, for sales.pyx.

from apiplan._plant.records cimport Horizon, Product
from apiplan._rules.sales cimport Selling


# Fills `selling.trial`, and returns an estimate of the cost of backlog.
# If `patient`, all sales are first booked at their deadlines, so that more of them fit.
cdef double book_sales(const Horizon* horizon, const Product* product, Selling* selling, bint patient) noexcept nogil
