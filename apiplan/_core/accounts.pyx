"""The score of one product."""

from apiplan._core.costs cimport charge_period, cost_of_orders, no_costs
from apiplan._core.ledger cimport first_short_draw, net_stock, slack_of
from apiplan._core.orders cimport need_for_draws, plan_orders
from apiplan._core.records cimport Costs, total_cost


cdef Score assess(const Ledger* ledger, Workspace* work) noexcept nogil:
    cdef const Product* product = ledger.product
    cdef double overdue = 0, slack = slack_of(ledger)
    cdef Costs costs = no_costs()
    cdef int period
    if product.purchased or product.watched:
        net_stock(ledger, work.net)
    if product.purchased:
        need_for_draws(ledger, work.need)
        return assess_purchases(ledger.horizon, product, work, slack)
    for period in range(1, ledger.horizon.periods + 1 if product.watched else 0):
        overdue += charge_period(&costs, ledger.horizon, product, period, work.net[period], slack)
    return Score(total_cost(&costs), overdue / product.lateness_unit, first_short_draw(ledger).amount)


cdef Score assess_purchases(
    const Horizon* horizon, const Product* product, Workspace* work, double slack
) noexcept nogil:
    cdef double overdue = 0, shortage = plan_orders(horizon, product, work.net, work.need, work.ordered)
    cdef Costs costs = no_costs()
    cdef int period
    for period in range(1, horizon.periods + 1 if product.watched else 0):
        overdue += charge_period(&costs, horizon, product, period, work.net[period] + work.ordered[period], slack)
    return Score(
        total_cost(&costs) + cost_of_orders(horizon, product, work.ordered),
        overdue / product.lateness_unit,
        shortage if shortage > slack else 0.0,
    )
