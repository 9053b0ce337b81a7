from apiplan._rules.ledger cimport Ledger


# `plan_orders` for a raw material with a shelf life or a storage limit. The ledger has neither orders nor expiries.
# It may leave a draw short or overflow, so its result has to be checked. `net` and `need` are scratch.
# Without `for_safety`, nothing is bought for the safety stock.
cdef void plan_fresh_orders(
    const Ledger* ledger, double* net, double* need, double* ordered, bint for_safety
) noexcept nogil
