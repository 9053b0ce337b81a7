from libc.math cimport ceil, round

from apiplan._plant.records cimport Horizon, Product
from apiplan._rules.ledger cimport Ledger


# Writes to `need[k]` how much must have been ordered up to period k for the draws before the next delivery.
# `need` has K + 2 places.
cdef void need_for_draws(const Ledger* ledger, double* need) noexcept nogil

# Plans the latest orders that cover `need`, and keep `net` (the stock without orders) at the level worth keeping.
# Writes the total ordered up to each period to `ordered`, and overwrites `need`.
# Returns by how much the largest possible deliveries fall short of `need`.
cdef double plan_orders(
    const Horizon* horizon, const Product* product, const double* net, double* need, double* ordered
) noexcept nogil


cdef inline double most_ordered(const Product* product, int period) noexcept nogil:
    """The most that orders can have delivered by the end of a period."""
    return (period - product.lead) * product.max_order if period > product.lead else 0.0


cdef inline double in_packs(const Product* product, double quantity) noexcept nogil:
    """Rounded up. Noise does not count as one more pack."""
    return ceil((quantity * (1 - 1e-11) - 1e-7) / product.pack) * product.pack if product.pack else quantity


cdef inline double allowed_order(const Product* product, double quantity) noexcept nogil:
    """The nearest order that the terms allow: the next larger one, if there is any."""
    return min(max(in_packs(product, quantity), product.min_order), product.max_order) if quantity > 0 else 0.0


cdef inline double order_in(const Product* product, const double* ordered, int period) noexcept nogil:
    """One order, out of the totals up to each period. Rounding must not take it outside its limits."""
    cdef double quantity = ordered[period] - ordered[period - 1]
    if product.pack:
        quantity = round(quantity / product.pack) * product.pack
    return allowed_order(product, quantity)


cdef inline void add_to_order(double* ordered, int period, int last, double quantity) noexcept nogil:
    """Changes the totals from that period up to `last`."""
    for period in range(period, last + 1):
        ordered[period] += quantity
