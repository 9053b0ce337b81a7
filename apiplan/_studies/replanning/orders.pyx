"""Orders that cover the jobs of a plan and differ little from the earlier ones.

Between two changed orders, the total that has been delivered differs from the earlier plan's by a constant surplus.
A shortest path over these stretches weighs carrying that surplus against the price of each change.
"""

from libc.math cimport INFINITY, fabs

from apiplan._plant.memory cimport Memory
from apiplan._plant.records cimport Horizon, Product
from apiplan._rules.accounts cimport Score, assess, assess_lots
from apiplan._rules.ledger cimport Ledger
from apiplan._rules.orders cimport allowed_order, order_in
from apiplan._solve.ledgers cimport Ledgers

# Periods in one step of the path. A longer stretch takes several, at no further price.
cdef int LONGEST = 300


# The cheapest way to cover all periods before one.
cdef struct Label:
    double cost
    double surplus
    double quantity      # of the order with which its last stretch begins
    int since            # the period of that order


def steady_orders(Ledgers ledgers, old, double price):
    """(product, period, quantity). `old` holds the earlier orders by product and period."""
    cdef Memory memory = Memory()
    cdef const Horizon* horizon = &ledgers.plant.horizon
    cdef Label* labels = <Label*> memory.take(horizon.periods + 2, sizeof(Label))
    cdef const double* given = <double*> memory.hold(old)
    cdef double* earlier = <double*> memory.take(horizon.periods + 1, sizeof(double))
    cdef const Product* product
    cdef int index, period, end
    orders = []
    for index in range(ledgers.plant.product_count):
        product = &ledgers.plant.products[index]
        for period in range(1, horizon.periods + 1 if product.purchased else 0):
            earlier[period] = allowed_order(product, given[period]) if period > product.lead else 0.0
        if product.purchased and product.limited:
            _keep_or_renew(ledgers, index, earlier, price)
            for period in range(1, horizon.periods + 1):
                orders.append((index, period, order_in(product, ledgers.work.ordered, period)))
        elif product.purchased:
            with nogil:
                assess(&ledgers.ledgers[index], &ledgers.work)
                _find_path(horizon, product, ledgers.work.need, earlier, price, labels)
            end = horizon.periods + 1
            while end > product.lead + 1:
                orders.append((index, labels[end].since, labels[end].quantity))
                for period in range(labels[end].since + 1, end):
                    orders.append((index, period, earlier[period]))
                end = labels[end].since
        given += horizon.periods + 1
    return sorted([order for order in orders if order[2] > 0])


cdef void _keep_or_renew(Ledgers ledgers, int product, const double* old, double price) noexcept nogil:
    """A surplus may expire or overflow, so all orders stay or all are planned anew. Leaves them in `work.ordered`."""
    cdef const Ledger* ledger = &ledgers.ledgers[product]
    cdef double* ordered = ledgers.work.ordered
    cdef Score renewed = assess(ledger, &ledgers.work)
    cdef int period
    for period in range(1, ledger.horizon.periods + 1):
        renewed.cost += price * (fabs(ordered[period] - ordered[period - 1] - old[period]) > 1e-6)
    for period in range(1, ledger.horizon.periods + 1):
        ordered[period] = ordered[period - 1] + old[period]
    cdef Score kept = assess_lots(ledger, &ledgers.work)
    if kept.shortage or kept.excess or kept.lateness > renewed.lateness or kept.cost > renewed.cost:
        assess(ledger, &ledgers.work)


cdef void _find_path(
    const Horizon* horizon, const Product* product, double* need, const double* old, double price, Label* labels
) noexcept nogil:
    """`need` is the total that must have come by each period. It is overwritten."""
    cdef double quantity, peak, total = 0, noise = 5e-7 + 1e-10 * need[horizon.periods]
    cdef int first, last
    for first in range(product.lead + 1, horizon.periods + 1):
        total += old[first]
        need[first] -= total
        labels[first + 1] = Label(INFINITY, 0, old[first], first)
    labels[product.lead + 1] = Label(0, 0, 0, 0)
    for first in range(product.lead + 1, horizon.periods + 1):
        peak = -INFINITY
        for last in range(first, min(first + LONGEST, horizon.periods + 1)):
            peak = max(peak, need[last])
            quantity = old[first] + peak - labels[first].surplus
            if quantity > product.max_order + noise:
                break
            if quantity <= old[first] + noise:
                _offer(horizon, product, labels, first, last, old[first], 0, 0)
            quantity = 0.0 if quantity <= noise else allowed_order(product, quantity)
            if fabs(quantity - old[first]) > noise:
                _offer(horizon, product, labels, first, last, quantity, quantity - old[first], price)


cdef inline void _offer(
    const Horizon* horizon, const Product* product, Label* labels, int first, int last, double quantity,
    double change, double price,
) noexcept nogil:
    cdef double surplus = labels[first].surplus + change
    cdef double held = surplus * (horizon.ends[min(last + 1, horizon.periods)] - horizon.ends[first])
    cdef double cost = labels[first].cost + price + held * product.carry
    if cost < labels[last + 1].cost:
        labels[last + 1] = Label(cost, surplus, quantity, first)
