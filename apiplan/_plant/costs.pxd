# Every cost that depends on the plan. All heuristics call these, and the evaluator has its own.

from apiplan._plant.clocks cimport Batches, batches_from, next_run, time_in
from apiplan._plant.records cimport (
    BEGINS, ENDS, STARTS, Clock, Costs, Horizon, Pattern, Process, Product, Rates, Recipe, Run, Runs, Stage, Tier,
    total_cost,
)


cdef inline Costs no_costs() noexcept nogil:
    return Costs(0, 0, 0, 0, 0, 0, 0, 0, 0)


cdef inline double with_interest(const Horizon* horizon, double cost, double time) noexcept nogil:
    return cost * (1 + horizon.rate * (horizon.end - time))


cdef inline void _charge(
    Costs* costs, const Horizon* horizon, const Rates* rates, int batches, double start, double mean, double cleaning
) noexcept nogil:
    """A campaign, by its start, the mean of its batches' starts, and the start of its cleaning."""
    cdef double left_at_batches = batches * (horizon.end - mean)
    costs.production += batches * rates.per_batch
    costs.setup_cleaning += rates.per_campaign
    costs.raw_material += batches * rates.material
    costs.stock_change += batches * rates.value_lost
    costs.holding += rates.holding * left_at_batches
    costs.capital += horizon.rate * (
        rates.setup_cost * (horizon.end - start)
        + rates.batch_cost * left_at_batches
        + rates.cleaning_cost * (horizon.end - cleaning)
    )


cdef inline void charge_campaign(
    Costs* costs, const Horizon* horizon, const Process* process, double start, int batches
) noexcept nogil:
    cdef double first = start + process.rates.setup_time, span = (batches - 1) * process.pattern.cycle_time
    _charge(costs, horizon, &process.rates, batches, start, first + span / 2, first + span + process.rates.batch_time)


cdef inline void _charge_with_pauses(
    Costs* costs, const Horizon* horizon, const Rates* rates, const Clock* clock, const Pattern* pattern,
    double start, int batches, double offset,
) noexcept nogil:
    cdef Batches rest = batches_from(clock, pattern, start, batches)
    cdef double total = 0, done = offset + rates.setup_time + rates.batch_time
    cdef Run run
    while rest.left:
        run = next_run(clock, pattern, &rest, offset + rates.setup_time, BEGINS)
        total += run.count * (run.first + (run.count - 1) * run.step / 2)
    _charge(
        costs, horizon, rates, batches, time_in(clock, pattern, start, -1, offset, STARTS), total / batches,
        time_in(clock, pattern, start, batches - 1, done, BEGINS if rates.cleaning_time else ENDS),
    )


cdef inline double cost_of_job(
    const Horizon* horizon, const Process* processes, const Recipe* recipe, double start, int batches,
    const Clock* clock,
) noexcept nogil:
    cdef Costs costs = no_costs()
    cdef const Stage* stage
    for stage in recipe.stages[:recipe.stage_count if batches else 0]:
        if clock == NULL:
            charge_campaign(&costs, horizon, &processes[stage.process], start + stage.offset, batches)
        else:
            _charge_with_pauses(
                &costs, horizon, &processes[stage.process].rates, clock, &recipe.pattern, start, batches, stage.offset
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
    if not horizon.is_even:
        for period in range(1, horizon.periods):
            even += ordered[period] * (horizon.ends[period + 1] - horizon.ends[period])
        return even * product.carry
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
    cdef double ceiling, missing, share, paid = 0, overdue = 0, floor = max(net, 0.0)
    cdef const Tier* tier
    cdef int index
    if net < -slack:
        costs.backlog -= net * product.backlog_price
        paid -= net * product.backlog_cost
        if period < horizon.periods:  # demand that waits has not left the stock yet
            share = (horizon.ends[period + 1] - horizon.ends[period]) * horizon.per_time
            costs.holding -= net * product.holding_cost * share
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
    costs.capital += paid * (horizon.end - horizon.ends[period]) * horizon.rate
    return overdue
