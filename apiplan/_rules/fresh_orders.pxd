from apiplan._rules.ledger cimport Ledger


# `plan_orders` for a raw material with a shelf life or a storage limit. The ledger has neither orders nor expiries.
# It may leave a draw short or overflow, so its result has to be checked. `net` and `need` are scratch.
# Without `for_safety`, nothing is bought for the safety stock. With `joins`, a need below the smallest order is added
# to the order before it where that can hold it.
cdef void plan_fresh_orders(
    const Ledger* ledger, double* net, double* need, double* ordered, bint for_safety, bint joins
) noexcept nogil
