# Every cost that depends on the plan. The evaluator and all heuristics call these.

from apiplan._plant.records cimport Costs, Horizon, Process, Product, Rates, Recipe, Runs, Tier, total_cost


cdef inline Costs no_costs() noexcept nogil:
    return Costs(0, 0, 0, 0, 0, 0, 0, 0, 0)


cdef inline double with_interest(const Horizon* horizon, double cost, double time) noexcept nogil:
    return cost * (1 + horizon.rate * (horizon.end - time))


cdef inline void charge_campaign(
    Costs* costs, const Horizon* horizon, const Process* process, double start, int batches
) noexcept nogil:
    cdef const Rates* rates = &process.rates
    cdef double left = horizon.end - start
    cdef double left_at_first = left - rates.setup_time
    cdef double left_at_cleaning = left_at_first - batches * process.pattern.batch_time
    cdef double left_at_batches = batches * (left_at_first - 0.5 * (batches - 1) * process.pattern.batch_time)
    costs.production += batches * rates.per_batch
    costs.setup_cleaning += rates.per_campaign
    costs.raw_material += batches * rates.material
    costs.stock_change += batches * rates.value_lost
    costs.holding += rates.holding * left_at_batches
    costs.capital += horizon.rate * (
        rates.setup_cost * left + rates.batch_cost * left_at_batches + rates.cleaning_cost * left_at_cleaning
    )


cdef inline double cost_of_job(
    const Horizon* horizon, const Process* processes, const Recipe* recipe, double start, int batches
) noexcept nogil:
    cdef Costs costs = no_costs()
    cdef int index
    for index in range(recipe.stage_count if batches else 0):
        charge_campaign(
            &costs, horizon, &processes[recipe.stages[index].process], start + recipe.stages[index].offset, batches
        )
    if recipe.inner_cost and batches:
        costs.changeover = with_interest(horizon, recipe.inner_cost, start + recipe.inner_time)
    return total_cost(&costs)


cdef inline double cost_of_time(const Horizon* horizon, const Process* process, int batches) noexcept nogil:
    """By how much `charge_campaign` rises for each unit of time that the campaign starts earlier."""
    cdef const Rates* rates = &process.rates
    cdef double paid = rates.setup_cost + batches * rates.batch_cost + rates.cleaning_cost
    return batches * rates.holding + horizon.rate * paid


cdef inline double cost_of_orders(const Horizon* horizon, const Product* product, const double* ordered) noexcept nogil:
    """The capital and holding cost of orders that are given as totals up to each period."""
    cdef double even = 0, odd = 0
    cdef int period
    for period in range(horizon.periods - 1, 0, -2):
        odd += ordered[period]
        even += ordered[period - 1]
    return (even + odd) * product.carry * horizon.length


cdef inline void charge_expiry(
    Costs* costs, const Horizon* horizon, const Product* product, const Runs* expired
) noexcept nogil:
    cdef int index
    for index in range(expired.count):
        if product.purchased:
            costs.raw_material += product.value * expired.items[index].quantity
        else:
            costs.stock_change += product.value * expired.items[index].quantity
        costs.holding -= (
            product.holding_cost * expired.items[index].quantity * (horizon.end - expired.items[index].first)
        ) * horizon.per_time


cdef inline double charge_period(
    Costs* costs, const Horizon* horizon, const Product* product, int period, double net, double slack
) noexcept nogil:
    """Charges backlog and missing safety stock at a period's end. Returns the backlog beyond its limit."""
    cdef double target = product.target[period]
    if net >= target:
        return 0
    cdef double ceiling, missing, paid = 0, overdue = 0, floor = max(net, 0.0)
    cdef const Tier* tier
    cdef int index
    if net < -slack:
        costs.backlog -= net * product.backlog_price
        paid -= net * product.backlog_cost
        if period < horizon.periods:
            costs.holding -= net * product.holding_cost  # demand that waits has not left the stock yet
        if -net > product.late_limit[period] + slack:
            overdue = -net - product.late_limit[period]
    for index in range(product.tier_count):
        tier = &product.tiers[index]
        ceiling = tier.up_to * target
        if ceiling > floor:
            missing = horizon.check_every * (ceiling - floor)
            costs.safety_stock += missing * tier.price
            paid += missing * tier.cost
            floor = ceiling
    costs.capital += paid * (horizon.periods - period) * horizon.length * horizon.rate
    return overdue
