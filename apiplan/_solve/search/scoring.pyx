"""Scores in two steps. What is dear to work out is first estimated, and most moves fail on the estimate."""

from libc.math cimport fabs
from libc.string cimport memcpy

from apiplan._plant.clocks cimport Batches
from apiplan._plant.costs cimport cost_of_job, cost_of_orders
from apiplan._plant.records cimport TOLERANCE, Runs
from apiplan._plant.runs cimport add_up_runs, insert_run, total_of
from apiplan._rules.accounts cimport Score as Account, assess
from apiplan._rules.demand cimport cost_of_difference, find_difference, overdue_fault, shipment_fault
from apiplan._rules.lanes cimport Balance, Entry, Job, Stock, Timing
from apiplan._rules.ledger cimport Ledger, first_short_draw, slack_of, stock_at, stock_slack
from apiplan._rules.sales cimport sell
from apiplan._rules.stability cimport cost_of_change, pin_fault
from apiplan._rules.times cimport batches_of, done_at, moves_under, take_run
from apiplan._rules.units cimport cost_of_changeovers
from apiplan._solve.search.state cimport grow_ledger
from apiplan._solve.search.wanting cimport keep_bookings

# Sums of faults that have come and gone leave less than this.
cdef double NO_FAULT = 1e-7
# What any damage counts for besides its size, so that the search does not settle for a slight one.
cdef double LEAST_DAMAGE = 0.1
# A batch that is lacking or overflows counts as so many late ones.
cdef double DAMAGE_WEIGHT = 5


cdef inline double _overrun(const State* state, const Job* job, const Timing* timing) noexcept nogil:
    cdef double overrun = done_at(job, timing) - state.horizon.end if timing.batches else 0.0
    return LEAST_DAMAGE + overrun / state.duration if overrun > TOLERANCE / 2 else 0.0


cdef inline double _damage(const Stock* stock, double quantity) noexcept nogil:
    return DAMAGE_WEIGHT * (LEAST_DAMAGE + quantity * stock.per_batch) if quantity else 0.0


cdef inline double _lack(const Ledger* ledger, double first) noexcept nogil:
    """What the first short draw lacks, or the last draw if that is more."""
    if not first or ledger.product.purchased:
        return first
    return max(first, -stock_at(ledger, ledger.used.items[ledger.used.count - 1].reach))


cdef inline double _cost_of(const State* state, const Job* job) noexcept nogil:
    if not job.now.batches:
        return 0
    cdef double cost = cost_of_job(
        state.horizon, state.processes, job.recipe, job.now.start, job.now.batches, job.now.clock
    )
    if state.has_changeovers:
        cost += cost_of_changeovers(state.horizon, state.units, job)
    if state.change_prices != NULL:
        cost += cost_of_change(job, state.change_prices[job.recipe_index])
    return cost


cdef inline bint _needs_ledger(const Stock* stock) noexcept nogil:
    """Whether its cost depends on more than what jobs have moved by the ends of periods."""
    return stock.product.purchased or stock.product.limited or stock.selling != NULL


cdef inline double _change_of(const Stock* stock, double price) noexcept nogil:
    cdef const Balance* old = &stock.balance
    cdef const Balance* new = &stock.new_balance
    return new.cost - old.cost + price * stock.weight * (new.overdue + new.damage - old.overdue - old.damage)


cdef bint score_move(State* state, double price, double allowance, Score* score) noexcept nogil:
    cdef double lack, cost = 0, overrun = 0, pins = 0, doubt = 0
    cdef bint has_moved
    cdef Job* job
    cdef Stock* stock
    for job in state.touched[:state.touched_count]:
        has_moved = job.now.batches != job.old.batches or (
            job.now.batches and (job.now.start != job.old.start or job.now.choice != job.old.choice)
        )
        job.new_cost = _cost_of(state, job) if has_moved or state.has_changeovers else job.cost
        cost += job.new_cost - job.cost
        if has_moved:
            overrun += _overrun(state, job, &job.now) - _overrun(state, job, &job.old)
            if job.home != NULL:
                pins += pin_fault(state.horizon, job, &job.now) - pin_fault(state.horizon, job, &job.old)
            _list_changes(state, job)
    if pins > 0 and not state.lenient:
        return False

    cdef double change = cost + price * (state.overrun_weight * overrun + pins)
    for stock in state.changed[:state.changed_count]:
        if _needs_ledger(stock):
            _estimate(state, stock)
        elif stock.product.watched:
            _score_periods(state, stock)
        change += _change_of(stock, price)
        doubt += stock.doubt
    for stock in state.changed[:state.changed_count]:
        if change - doubt > allowance:
            return False
        if _needs_ledger(stock):
            change, doubt = change - _change_of(stock, price), doubt - stock.doubt
            _score_ledger(state, stock)
            change += _change_of(stock, price)
    for stock in state.changed[:state.changed_count]:
        if change > allowance:
            return False
        if not _needs_ledger(stock) and stock.users.next.job != NULL:
            gather(state, stock)
            lack = _lack(&state.ledger, first_short_draw(&state.ledger).amount)
            stock.new_balance.damage = _damage(stock, lack)
            change += price * stock.weight * stock.new_balance.damage
    score[0] = state.score
    score.cost += cost
    score.damage += overrun + pins
    score.overrun += overrun
    for stock in state.changed[:state.changed_count]:
        _add_balance(score, &stock.balance, -1)
        _add_balance(score, &stock.new_balance, 1)
    _clear_rounding(score)
    return change <= allowance


cdef inline void _add_balance(Score* score, const Balance* balance, double sign) noexcept nogil:
    score.cost += sign * balance.cost
    score.overdue += sign * balance.overdue
    score.damage += sign * balance.damage


cdef inline void _clear_rounding(Score* score) noexcept nogil:
    score.overdue = score.overdue if score.overdue > NO_FAULT else 0.0
    score.damage = score.damage if score.damage > NO_FAULT else 0.0
    score.overrun = score.overrun if score.overrun > NO_FAULT else 0.0


cdef void book_move(State* state, Score score) noexcept nogil:
    cdef Job* job
    cdef Stock* stock
    cdef int period
    for job in state.touched[:state.touched_count]:
        job.cost = job.new_cost
    for stock in state.changed[:state.changed_count]:
        stock.balance = stock.new_balance
        if stock.selling != NULL:
            keep_bookings(state, stock)
        if stock.net != NULL and _needs_ledger(stock):
            memcpy(stock.net, stock.difference.totals, (state.horizon.periods + 1) * sizeof(double))
        elif stock.net != NULL:
            for period in range(stock.difference.first, stock.difference.last + 1):
                stock.net[period] += stock.difference.totals[period]
    state.score = score


cdef inline void _list_changes(State* state, Job* job) noexcept nogil:
    """Until a stock's ledger is checked, its damage is hoped to be gone."""
    cdef Entry* entry
    cdef Stock* stock
    for entry in job.inputs[:job.input_count + job.output_count]:
        stock = entry.stock
        if stock.listed != state.move:
            stock.listed, stock.changed, stock.new_balance, stock.doubt = state.move, NULL, stock.balance, 0
            stock.new_balance.damage = 0
            state.changed[state.changed_count] = stock
            state.changed_count += 1
        stock.new_balance.flow += (job.now.batches - job.old.batches) * entry.size
        entry.next_changed, stock.changed = stock.changed, entry


cdef void _score_periods(State* state, Stock* stock) noexcept nogil:
    cdef bint is_overdue = stock.balance.overdue > 0
    cdef double* net = state.work.net
    cdef int period
    find_difference(state.horizon, stock)
    stock.new_balance.cost += cost_of_difference(state.horizon, stock, &is_overdue)
    if is_overdue:
        memcpy(net, stock.net, (state.horizon.periods + 1) * sizeof(double))
        for period in range(stock.difference.first, stock.difference.last + 1):
            net[period] += stock.difference.totals[period]
        stock.new_balance.overdue = overdue_fault(
            state.horizon, stock, net, stock_slack(stock.product, stock.new_balance.flow), state.duration
        )


cdef void _estimate(State* state, Stock* stock) noexcept nogil:
    """As if orders moved exactly as the draws do. The move may also end what expiry and shortfalls cost."""
    cdef double carry = stock.product.carry if stock.product.purchased else 0.0
    cdef const Entry* entry = stock.changed
    cdef const Job* job
    cdef double shifted = stock.product.min_order
    while entry != NULL and carry:
        job = entry.job
        stock.new_balance.cost += carry * (_held(state, entry, &job.now) - _held(state, entry, &job.old))
        shifted += entry.size * min(
            <double> max(job.now.batches, job.old.batches),
            fabs(job.now.batches - job.old.batches) + fabs(job.now.start - job.old.start) * job.per_step + 1,
        )
        entry = entry.next_changed
    stock.new_balance.overdue = 0
    stock.doubt = fabs(stock.balance.avoidable) + shifted * carry * state.horizon.length
    if stock.product.holding_cost and stock.product.perishable:  # expiry may pay, by ending that cost
        stock.doubt += stock.product.holding_cost * state.horizon.periods * stock.new_balance.flow


cdef inline double _held(const State* state, const Entry* user, const Timing* timing) noexcept nogil:
    """What a job draws, times the time from then to the end of the horizon."""
    cdef double first = moves_under(user, timing, 0), last = moves_under(user, timing, timing.batches - 1)
    return timing.batches * user.size * (state.horizon.end - 0.5 * (first + last))


cdef inline void _gather_lane(State* state, const Entry* head, Runs* runs) noexcept nogil:
    """The order of time is nearly that of the lane. There is room left for the product's shipments."""
    cdef const Entry* entry = head.next
    cdef Batches batches
    cdef int needed = head.stock.product.sale_count + 1
    runs.count = 0
    while needed <= state.run_room or grow_ledger(state, needed):
        if entry.job == NULL:
            break
        batches, needed = batches_of(entry.job, &entry.job.now, entry.job.now.start), needed + 1
        while batches.left and (needed <= state.run_room or grow_ledger(state, needed)):
            insert_run(runs, take_run(entry, &entry.job.now, &batches))
            needed += batches.left > 0
        entry = entry.next
    add_up_runs(runs)


cdef void gather(State* state, const Stock* stock) noexcept nogil:
    state.ledger.product = stock.product
    _gather_lane(state, &stock.makers, &state.ledger.made)
    _gather_lane(state, &stock.users, &state.ledger.used)


cdef void _score_ledger(State* state, Stock* stock) noexcept nogil:
    """Fills `new_balance`. A product that is watched and made also gets its net stock, in `difference.totals`."""
    gather(state, stock)
    if stock.selling != NULL:
        sell(&state.ledger, stock.selling, state.work.expired, 0)
    cdef Account account = assess(&state.ledger, &state.work)
    cdef double overdue = account.lateness * stock.product.lateness_unit * stock.per_batch
    if account.lateness and stock.net != NULL:
        overdue = overdue_fault(state.horizon, stock, state.work.net, slack_of(&state.ledger), state.duration)
    elif account.lateness:
        overdue += LEAST_DAMAGE
    if stock.selling != NULL:
        account.cost += stock.selling.outcome.cost
        overdue += shipment_fault(stock, state.duration)
    if stock.net != NULL:
        memcpy(stock.difference.totals, state.work.net, (state.horizon.periods + 1) * sizeof(double))
    stock.new_balance = Balance(
        cost=account.cost,
        avoidable=account.cost,
        overdue=overdue,
        damage=_damage(stock, _lack(&state.ledger, account.shortage) + account.excess),
        flow=total_of(&state.ledger.made) + total_of(&state.ledger.used),
    )
    if stock.product.purchased and (stock.product.watched or stock.product.limited):
        stock.new_balance.avoidable -= cost_of_orders(state.horizon, stock.product, state.work.ordered)
    elif stock.product.purchased:
        stock.new_balance.avoidable = 0


cdef Score score_all(State* state, bint keep) noexcept nogil:
    cdef Score score = Score(cost=state.fixed_cost, overdue=0, damage=state.lost_pins, overrun=0)
    cdef Job* job
    cdef Stock* stock
    for job in state.jobs[:state.job_count]:
        job.new_cost = _cost_of(state, job)
        job.cost = job.new_cost if keep else job.cost
        score.cost += job.new_cost
        score.overrun += _overrun(state, job, &job.now)
        score.damage += pin_fault(state.horizon, job, &job.now)
    score.damage += score.overrun
    for stock in state.stocks[:state.stock_count]:
        if stock.absent:
            stock.balance = Balance(0, 0, 0, 0, 0)
        elif not stock.product.zero_wait:
            _score_ledger(state, stock)
            _add_balance(&score, &stock.new_balance, 1)
            if keep:
                stock.balance = stock.new_balance
            if keep and stock.selling != NULL:
                keep_bookings(state, stock)
            if keep and stock.net != NULL:
                memcpy(stock.net, stock.difference.totals, (state.horizon.periods + 1) * sizeof(double))
    _clear_rounding(&score)
    if keep:
        state.score = score
    return score
