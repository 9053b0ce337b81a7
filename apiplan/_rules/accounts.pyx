"""The score of one product."""

from libc.string cimport memcpy

from apiplan._plant.costs cimport charge_expiry, charge_period, cost_of_orders, no_costs
from apiplan._plant.records cimport TOLERANCE, Costs, Horizon, Product, Runs, total_cost
from apiplan._plant.runs cimport append_run, total_by, total_of
from apiplan._rules.fresh_orders cimport plan_fresh_orders
from apiplan._rules.ledger cimport first_short_draw, net_stock, slack_of
from apiplan._rules.lots cimport expire, find_overflow
from apiplan._rules.orders cimport need_for_draws, plan_orders

from apiplan._model.limits import MAX_BATCHES


cdef open_workspace(Workspace* work, Plant plant, Memory memory):
    cdef size_t periods = plant.horizon.periods + 2
    cdef size_t lots = max([len(history.lots) for history in plant.tables.histories.values()], default=0)
    work.net = <double*> memory.take(periods, sizeof(double))
    work.need = <double*> memory.take(periods, sizeof(double))
    work.ordered = <double*> memory.take(periods, sizeof(double))
    work.kept = <double*> memory.take(periods, sizeof(double))
    work.deliveries = <Run*> memory.take(periods, sizeof(Run))
    work.expired = <Run*> memory.take(lots + periods + MAX_BATCHES if lots else 0, sizeof(Run))


cdef Score assess(const Ledger* ledger, Workspace* work) noexcept nogil:
    cdef const Product* product = ledger.product
    cdef double overdue = 0, slack = slack_of(ledger)
    cdef Costs costs = no_costs()
    cdef int period
    if product.limited:
        return _assess_fresh_orders(ledger, work) if product.purchased else assess_lots(ledger, work)
    if product.purchased or product.watched:
        net_stock(ledger, work.net)
    if product.purchased:
        need_for_draws(ledger, work.need)
        return _assess_purchases(ledger.horizon, product, work, slack)
    for period in range(1, ledger.horizon.periods + 1 if product.watched else 0):
        overdue += charge_period(&costs, ledger.horizon, product, period, work.net[period], slack)
    return Score(total_cost(&costs), overdue / product.lateness_unit, first_short_draw(ledger).amount, 0, 0)


cdef Score _assess_fresh_orders(const Ledger* ledger, Workspace* work) noexcept nogil:
    """With a smallest order, one that is placed or enlarged now may spoil a later one. So other rules are tried too."""
    cdef size_t size = (ledger.horizon.periods + 1) * sizeof(double)
    cdef int rule
    plan_fresh_orders(ledger, work.net, work.need, work.ordered, True, True)
    cdef Score score, best = assess_lots(ledger, work)
    if not (ledger.product.min_order and (best.excess or best.shortage or best.expired)):
        return best
    for rule in range(1, 4 if best.excess and ledger.product.tier_count else 2):
        memcpy(work.kept, work.ordered, size)
        plan_fresh_orders(ledger, work.net, work.need, work.ordered, rule < 2, rule == 2)
        score = assess_lots(ledger, work)
        if score.shortage + score.excess < best.shortage + best.excess or is_better(score, best):
            best = score
        else:
            memcpy(work.ordered, work.kept, size)
    return best


cdef Score assess_lots(const Ledger* ledger, Workspace* work) noexcept nogil:
    cdef const Product* product = ledger.product
    cdef Ledger lots = ledger[0]
    cdef Costs costs = no_costs()
    cdef double quantity, overdue = 0
    cdef int period
    if product.purchased:
        lots.made = Runs(work.deliveries, 0)
        costs.capital = cost_of_orders(lots.horizon, product, work.ordered)
        for period in range(1, lots.horizon.periods + 1):
            quantity = work.ordered[period] - work.ordered[period - 1]
            if quantity > 0:
                append_run(&lots.made, lots.horizon.ends[period], 1, quantity, 1, -1)
    lots.expired.items = work.expired
    expire(&lots)
    charge_expiry(&costs, lots.horizon, product, &lots.expired)
    net_stock(&lots, work.net)
    cdef double slack = slack_of(&lots)
    for period in range(1, lots.horizon.periods + 1):
        overdue += charge_period(&costs, lots.horizon, product, period, work.net[period], slack)
    cdef double shortage = 0.0 if product.purchased and _is_covered(&lots, work) else first_short_draw(&lots).amount
    return Score(
        total_cost(&costs),
        overdue / product.lateness_unit,
        shortage,
        find_overflow(&lots).total,
        total_of(&lots.expired),
    )


cdef bint _is_covered(const Ledger* ledger, const Workspace* work) noexcept nogil:
    """True only if no draw is short. It is much quicker than a search, for which late orders leave no margin."""
    cdef double lost, slack = slack_of(ledger)
    cdef int period
    for period in range(ledger.horizon.periods + 1):
        lost = total_by(&ledger.expired, ledger.horizon.ends[period + 1] - 3 * TOLERANCE)
        if work.need[period] + lost > work.ordered[period] + slack:
            return False
    return True


cdef Score _assess_purchases(
    const Horizon* horizon, const Product* product, Workspace* work, double slack
) noexcept nogil:
    """For a raw material without a shelf life or a storage limit, whose `net` and `need` are filled in."""
    cdef double overdue = 0, shortage = plan_orders(horizon, product, work.net, work.need, work.ordered)
    cdef Costs costs = no_costs()
    cdef int period
    for period in range(1, horizon.periods + 1 if product.watched else 0):
        overdue += charge_period(&costs, horizon, product, period, work.net[period] + work.ordered[period], slack)
    return Score(
        total_cost(&costs) + cost_of_orders(horizon, product, work.ordered),
        overdue / product.lateness_unit,
        shortage if shortage > slack else 0.0,
        0,
        0,
    )
