"""Due times, and the cost and fault of what is missing at the ends of periods."""

from libc.math cimport INFINITY, fabs

from apiplan._plant.clocks cimport Batches
from apiplan._plant.costs cimport charge_period, no_costs
from apiplan._plant.records cimport TOLERANCE, Costs, Run, total_cost
from apiplan._plant.runs cimport period_of, whole_up
from apiplan._rules.booking cimport Outcome
from apiplan._rules.lanes cimport MAKES, Difference, Timing
from apiplan._rules.ledger cimport stock_slack
from apiplan._rules.material cimport noise_in, taken_by
from apiplan._rules.times cimport (
    batches_by, batches_of, last_move, latest_to_move, moves_at, moves_under, take_run,
)

# Demand that is never met counts as late by so many usual jobs.
cdef double NEVER = 10
# What any overdue period counts for besides its amount, so that the search does not settle for slight faults.
cdef double LEAST_FAULT = 0.02


cdef int _first_short_point(const Entry* maker, double total) noexcept nogil:
    """As `first_point_over`, with what users have drawn."""
    cdef const Stock* stock = maker.stock
    cdef int middle, low = 1, high = first_point_over(stock, total)
    while stock.users.next.job != NULL and low < high:
        middle = (low + high) >> 1
        if stock.wanted_peak[middle] + taken_by(maker, stock.product.times[middle]) <= total:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline double _made_beside(const Entry* maker, double time) noexcept nogil:
    """What the next makers, as long as they run on other units, have released by a time if they have their wish."""
    cdef const Entry* later = maker.next
    cdef double made = 0
    cdef int batches = 1
    while batches and later.job != NULL and later.job.units.use.unit != maker.job.units.use.unit:
        batches = batches_by(later, max(wished_start(later.job), 0.0), time)
        made += batches * later.size
        later = later.next
    return made


cdef double due_time(const Entry* maker) noexcept nogil:
    cdef const Stock* stock = maker.stock
    cdef const Job* following = maker.next.job
    cdef int batches = maker.job.now.batches
    cdef double time, missing, due = INFINITY, covered = maker.before + noise_in(maker.before), alone_until = INFINITY
    cdef int point = _first_short_point(maker, covered), batch
    cdef const double* times = stock.product.times
    cdef double done = INFINITY, made = 0
    cdef bint is_taken = stock.users.next.job != NULL
    if following != NULL and following.units.use.unit != maker.job.units.use.unit:
        alone_until = moves_at(maker.next, wished_start(following), 0) - TOLERANCE
    while point <= stock.product.point_count and times[point] < done:
        time, missing = times[point], stock.wanted[point] - covered
        point += 1
        if is_taken:
            missing += taken_by(maker, time)
        if time >= alone_until:
            missing -= _made_beside(maker, time)
        if missing > made:
            batch = whole_up(missing * maker.per_size, batches) - 1
            due = min(due, latest_to_move(maker, batch, time))
            done = last_move(maker, due)
            if maker.job.now.clock != NULL:  # its times are dear to work out, so points that need no more are skipped
                made = (batch + 1) * maker.size
    return due


cdef inline void _add_runs(
    const Horizon* horizon, const Entry* entry, const Timing* timing, double quantity, Difference* to
) noexcept nogil:
    """Adds what a job moves up to each period, from `to.first` to `to.last`."""
    cdef Batches batches = batches_of(entry.job, timing, timing.start)
    cdef double count, most, per_step = entry.job.per_step
    cdef const double* ends = horizon.ends
    cdef double* totals = to.totals
    cdef int period
    cdef Run run
    while batches.left:
        run = take_run(entry, timing, &batches)
        count, most = 1 + (TOLERANCE - run.first) * per_step, run.count
        for period in range(to.first, to.last + 1):
            totals[period] += quantity * <int> min(max(count + ends[period] * per_step, 0.0), most)


cdef void find_difference(const Horizon* horizon, Stock* stock) noexcept nogil:
    cdef Difference* difference = &stock.difference
    cdef const Entry* entry = stock.changed
    cdef const Job* job
    cdef double quantity, total = 0, first = INFINITY, last = -INFINITY
    cdef int period
    while entry != NULL:
        job = entry.job
        if job.now.batches:
            first = min(first, moves_under(entry, &job.now, 0))
            last = max(last, moves_under(entry, &job.now, job.now.batches - 1))
        if job.old.batches:
            first = min(first, moves_under(entry, &job.old, 0))
            last = max(last, moves_under(entry, &job.old, job.old.batches - 1))
        total += (job.now.batches - job.old.batches) * (entry.size if entry.role == MAKES else -entry.size)
        entry = entry.next_changed
    difference.first = max(1, period_of(horizon, first))
    difference.last = min(period_of(horizon, last) - 1, horizon.periods)
    for period in range(difference.first, difference.last + 1):
        difference.totals[period] = 0
    entry = stock.changed
    while entry != NULL:
        quantity = entry.size if entry.role == MAKES else -entry.size
        _add_runs(horizon, entry, &entry.job.now, quantity, difference)
        _add_runs(horizon, entry, &entry.job.old, -quantity, difference)
        entry = entry.next_changed
    if fabs(total) > 1e-12 * stock.new_balance.flow:
        for period in range(max(difference.first, difference.last + 1), horizon.periods + 1):
            difference.totals[period] = total
        difference.last = horizon.periods


cdef double cost_of_difference(const Horizon* horizon, const Stock* stock, bint* is_overdue) noexcept nogil:
    cdef double change, net, old_slack = stock_slack(stock.product, stock.balance.flow)
    cdef double slack = stock_slack(stock.product, stock.new_balance.flow)
    cdef Costs old = no_costs(), new = no_costs()
    cdef int period
    for period in range(stock.difference.first, stock.difference.last + 1):
        net, change = stock.net[period], stock.difference.totals[period]
        if change and net + min(change, 0.0) < stock.product.target[period]:
            charge_period(&old, horizon, stock.product, period, net, old_slack)
            is_overdue[0] |= charge_period(&new, horizon, stock.product, period, net + change, slack) > 0
    return total_cost(&new) - total_cost(&old)


cdef inline double _time_overdue(const Stock* stock, double since, double missing, double longest) noexcept nogil:
    """The quantity that is missing at a time, times how long it waits for the next batches, up to `longest`."""
    cdef const Entry* maker
    cdef const Entry* soonest
    cdef double time, release, quantity, waited = 0, reached = since, noise = noise_in(missing)
    cdef int done, left = 0
    while missing > noise:
        maker, soonest, time = stock.makers.next, NULL, since + longest
        while maker.job != NULL:
            done = batches_by(maker, maker.job.now.start, reached)
            release = moves_at(maker, maker.job.now.start, done)
            if done < maker.job.now.batches and (
                release < time  # a tie goes by recipe, so that the fault does not depend on the order of the lane
                or (release == time and soonest != NULL and maker.job.recipe_index < soonest.job.recipe_index)
            ):
                soonest, time, left = maker, release, maker.job.now.batches - done
            maker = maker.next
        if soonest == NULL:
            break
        done, left = soonest.job.now.batches - left, whole_up((missing - noise) * soonest.per_size, left)
        quantity, reached = min(missing, left * soonest.size), moves_at(soonest, soonest.job.now.start, done + left - 1)
        waited, missing = waited + quantity * min(0.5 * (time + reached) - since, longest), missing - quantity
    return waited + missing * longest


cdef double overdue_fault(
    const Horizon* horizon, const Stock* stock, const double* net, double slack, double duration
) noexcept nogil:
    cdef double missing, longest, fault = 0
    cdef int period
    for period in range(1, horizon.periods + 1):
        missing = -net[period] - stock.product.late_limit[period]
        if missing > slack:
            longest = horizon.ends[period + 1] - horizon.ends[period] if period < horizon.periods else NEVER * duration
            fault += LEAST_FAULT
            fault += _time_overdue(stock, horizon.ends[period], missing, longest) * stock.per_batch / duration
    return fault


cdef double shipment_fault(const Stock* stock, double duration) noexcept nogil:
    cdef const Outcome* outcome = &stock.selling.outcome
    return LEAST_FAULT * outcome.misses + (outcome.waited / duration + NEVER * outcome.unserved) * stock.per_batch
