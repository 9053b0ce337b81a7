"""The cost of a move: only the products that it touches, and only in the periods that it changes."""

from libc.math cimport fabs
from libc.string cimport memcpy

from apiplan._plant.costs cimport charge_period, cost_of_job, cost_of_orders, no_costs
from apiplan._plant.records cimport TOLERANCE, Costs, Horizon, total_cost
from apiplan._plant.runs cimport period_of, total_of
from apiplan._rules.accounts cimport Score, assess, assess_purchases
from apiplan._rules.ledger cimport Ledger, stock_slack
from apiplan._rules.orders cimport need_for_draws
from apiplan._solve.annealing.changeovers cimport cost_of_changeovers
from apiplan._solve.annealing.homes cimport cost_of_change, fault_of_pin
from apiplan._solve.annealing.squeezing cimport gather_runs
from apiplan._solve.annealing.state cimport MAKES, Book, Change, Difference, Lot, Tie

# Sums of faults that have come and gone leave less than this.
cdef double NO_FAULT = 5e-10


cdef inline double _overrun(const State* state, const Lot* lot, double start, int batches) noexcept nogil:
    cdef double overrun = start + lot.recipe.pattern.tail + batches * lot.step - state.horizon.end
    return 0.3 + 3 * overrun * state.per_duration if batches and overrun > TOLERANCE / 2 else 0.0


cdef inline double _fault_of(const Book* book, Score score) noexcept nogil:
    cdef double fault = book.urgency * (score.lateness + (score.shortage + score.excess) / book.product.lateness_unit)
    return fault + 0.3 if score.shortage or score.excess else fault


cdef inline double _cost_of(const State* state, const Lot* lot, double start, int batches) noexcept nogil:
    cdef double cost = cost_of_job(state.horizon, state.processes, lot.recipe, start, batches)
    return cost + cost_of_change(state, lot, start, batches)


cdef bint score_move(State* state, double weight, double allowance, Outcome* outcome) noexcept nogil:
    cdef double cost = state.changeover - state.booked_changeover, fault = 0, doubt = 0, pins = 0
    cdef const Lot* lot
    cdef Book* book
    cdef int index
    for index in range(state.touched_count):
        lot = state.touched[index]
        if lot.batches != lot.old_batches or (lot.batches and lot.start != lot.old_start):
            cost += _cost_of(state, lot, lot.start, <int> lot.batches)
            cost -= _cost_of(state, lot, lot.old_start, lot.old_batches)
            fault += _overrun(state, lot, lot.start, <int> lot.batches)
            fault -= _overrun(state, lot, lot.old_start, lot.old_batches)
            if lot.home != NULL:
                pins += fault_of_pin(state, lot, lot.start, <int> lot.batches)
                pins -= fault_of_pin(state, lot, lot.old_start, lot.old_batches)
            _list_changes(state, lot)
    if pins > 0:
        return False
    fault += pins

    for index in range(state.changed_count):
        book = state.changed_books[index]
        book.new_cost, book.new_fault, book.pending = book.cost, book.fault, False
        if book.product.limited:
            _estimate_limited(state, book)
            doubt += book.doubt + weight * book.fault
        elif book.whole or not book.scored:
            _score_whole(state, book, False)
        elif book.product.purchased:
            _estimate_purchases(state, book)
            doubt += book.doubt + weight * book.fault if book.pending else 0.0
        else:
            _score_periods(state, book)
        cost += book.new_cost - book.cost
        fault += book.new_fault - book.fault

    for index in range(state.changed_count):
        book = state.changed_books[index]
        if book.pending:
            if cost + weight * fault - doubt > allowance:
                return False
            doubt -= book.doubt + weight * book.fault
            cost -= book.new_cost
            if book.product.limited:
                _score_whole(state, book, False)
            else:
                _score_purchases(state, book)
            cost += book.new_cost
            fault += book.new_fault - book.fault
    outcome.cost = state.cost + cost
    outcome.fault = state.fault + fault if state.fault + fault > NO_FAULT else 0.0
    return cost + weight * fault <= allowance


cdef void book_move(State* state, Outcome outcome) noexcept nogil:
    cdef Book* book
    cdef int index
    for index in range(state.changed_count):
        book = state.changed_books[index]
        if book.whole or not book.scored:
            _score_whole(state, book, True)
        elif book.product.purchased:
            _add_to_need(&book.draws, book.need)
        if book.product.watched and not book.whole:
            _add_to_net(&book.stock, book.net)
        book.cost, book.fault, book.flow = book.new_cost, book.new_fault, book.new_flow
    state.cost, state.fault, state.booked_changeover = outcome.cost, outcome.fault, state.changeover


cdef inline void _list_changes(State* state, const Lot* lot) noexcept nogil:
    cdef const Tie* tie
    cdef Book* book
    cdef int index
    for index in range(lot.first_input, lot.tie_count):
        tie = &lot.ties[index]
        book = &state.books[tie.lane]
        if not (book.scored or book.squeezed or book.fault):
            continue
        if book.listed != state.move:
            book.listed, book.changes, book.new_flow = state.move, NULL, book.flow
            state.changed_books[state.changed_count] = book
            state.changed_count += 1
        book.new_flow += (lot.batches - lot.old_batches) * tie.size
        state.changes[state.change_count] = Change(tie, book.changes, 0, 0)
        book.changes = &state.changes[state.change_count]
        state.change_count += 1


cdef inline void _note_periods(const Horizon* horizon, Change* change, double lag) noexcept nogil:
    """The lot, as it was and as it is, moves nothing before the period `first`, and is done by the period `done`."""
    cdef const Lot* lot = change.tie.lot
    cdef double start = lot.start if lot.batches else lot.old_start
    cdef double old_start = lot.old_start if lot.old_batches else lot.start
    cdef double last = max(start + lot.batches * lot.step, old_start + lot.old_batches * lot.step) - lot.step
    change.first = period_of(horizon, min(start, old_start) + change.tie.offset + lag)
    change.done = period_of(horizon, last + change.tie.offset + lag)


cdef inline void _add_change(const Horizon* horizon, const Change* change, double lag, Difference* to) noexcept nogil:
    cdef const Lot* lot = change.tie.lot
    cdef double quantity = change.tie.size if change.tie.role == MAKES else -change.tie.size
    cdef double per_period = horizon.length * lot.rate, batches = lot.batches, old_batches = lot.old_batches
    cdef double count = 1 + (TOLERANCE - lot.start - change.tie.offset - lag) * lot.rate
    cdef double old_count = 1 + (TOLERANCE - lot.old_start - change.tie.offset - lag) * lot.rate
    cdef double* totals = to.totals
    cdef int period
    for period in range(change.first, change.done):
        totals[period] += quantity * (
            <int> min(max(count + period * per_period, 0.0), batches)
            - <int> min(max(old_count + period * per_period, 0.0), old_batches)
        )
    for period in range(change.done, to.last + 1 if batches != old_batches else 0):
        totals[period] += quantity * (batches - old_batches)


cdef void _find_difference(State* state, const Book* book, double lag, Difference* difference) noexcept nogil:
    cdef int period, first = state.horizon.periods + 1, done = 0
    cdef double total = 0
    cdef Change* change = book.changes
    while change != NULL:
        _note_periods(state.horizon, change, lag)
        first, done = min(first, change.first), max(done, change.done)
        total += (change.tie.lot.batches - change.tie.lot.old_batches) * change.tie.size * (
            1 if change.tie.role == MAKES else -1
        )
        change = change.next
    difference.first = first
    difference.last = state.horizon.periods + 1 if fabs(total) > 1e-12 * book.new_flow else done - 1
    for period in range(first, difference.last + 1):
        difference.totals[period] = 0
    change = book.changes
    while change != NULL:
        _add_change(state.horizon, change, lag, difference)
        change = change.next


cdef inline void _add_to_net(const Difference* stock, double* net) noexcept nogil:
    cdef int period
    for period in range(stock.first, stock.last + 1):
        net[period] += stock.totals[period]


cdef inline void _add_to_need(const Difference* draws, double* need) noexcept nogil:
    """What a period draws is needed at the end of the one before."""
    cdef int period
    for period in range(max(draws.first, 1), draws.last + 1):
        need[period - 1] -= draws.totals[period]


cdef void _score_periods(State* state, Book* book) noexcept nogil:
    """A product that is made, where the period ends are all that can go wrong."""
    cdef double old_slack = stock_slack(book.product, book.flow), slack = stock_slack(book.product, book.new_flow)
    cdef double change, net, overdue = 0
    cdef Costs old = no_costs(), new = no_costs()
    cdef int period
    _find_difference(state, book, 0, &book.stock)
    for period in range(max(book.stock.first, 1), min(book.stock.last, state.horizon.periods) + 1):
        net, change = book.net[period], book.stock.totals[period]
        if net + min(change, 0.0) < book.product.target[period] and change:
            overdue -= charge_period(&old, state.horizon, book.product, period, net, old_slack)
            overdue += charge_period(&new, state.horizon, book.product, period, net + change, slack)
    book.new_cost += total_cost(&new) - total_cost(&old)
    book.new_fault += book.urgency * overdue / book.product.lateness_unit


cdef void _estimate_purchases(State* state, Book* book) noexcept nogil:
    """The cost if the orders moved exactly as the draws do. Order limits leave a doubt, which only planning settles."""
    cdef double change, need, held = 0, size = 0, carry = book.product.carry * state.horizon.length
    cdef int period
    _find_difference(state, book, 2 * TOLERANCE, &book.draws)
    for period in range(max(book.draws.first, 1), book.draws.last + 1):
        need, change = book.need[period - 1], -book.draws.totals[period]
        held += max(0.0, need + change) - max(0.0, need) if period <= state.horizon.periods else 0.0
        size += fabs(change)
    if book.product.watched:
        _find_difference(state, book, 0, &book.stock)
        size += book.stock.first <= book.stock.last
    book.pending = size > 1e-12 * book.new_flow
    book.new_cost += held * carry
    book.doubt = book.new_cost
    if not book.product.watched:
        book.doubt = min(book.doubt, (size + 4 * book.product.min_order) * carry)


cdef void _estimate_limited(State* state, Book* book) noexcept nogil:
    """The same for a product with a shelf life or a storage limit. The move may also end all its other costs."""
    cdef double carry = book.product.carry if book.product.purchased else 0.0
    cdef const Change* change = book.changes
    cdef const Lot* lot
    book.pending, book.doubt = True, fabs(book.avoidable) + 4 * book.product.min_order * carry * state.horizon.length
    while change != NULL and carry:
        lot = change.tie.lot
        book.new_cost += carry * _held(state, change.tie, lot.start, <int> lot.batches)
        book.new_cost -= carry * _held(state, change.tie, lot.old_start, lot.old_batches)
        book.doubt += carry * state.horizon.length * change.tie.size * min(
            <double> max(lot.batches, lot.old_batches),
            fabs(lot.batches - lot.old_batches) + fabs(lot.start - lot.old_start) * lot.rate + 1,
        )
        change = change.next
    if book.product.holding_cost and book.product.perishable:  # expiry may pay, by ending that cost
        book.doubt += book.product.holding_cost * state.horizon.periods * max(book.flow, book.new_flow)


cdef inline double _held(const State* state, const Tie* user, double start, int batches) noexcept nogil:
    """What a lot draws, times the time from then to the end of the horizon."""
    return batches * user.size * (state.horizon.end - start - user.offset - 0.5 * (batches - 1) * user.lot.step)


cdef void _score_purchases(State* state, Book* book) noexcept nogil:
    """A raw material that only batches take."""
    cdef size_t size = (state.horizon.periods + 2) * sizeof(double)
    cdef double slack = stock_slack(book.product, book.new_flow)
    memcpy(state.work.need, book.need, size)
    _add_to_need(&book.draws, state.work.need)
    if book.product.watched:
        memcpy(state.work.net, book.net, size)
        _add_to_net(&book.stock, state.work.net)
    cdef Score score = assess_purchases(state.horizon, book.product, &state.work, slack)
    book.new_cost, book.new_fault = score.cost, _fault_of(book, score)


cdef void _score_whole(State* state, Book* book, bint keep) noexcept nogil:
    cdef Ledger* ledger = &state.ledger
    ledger.product = book.product
    gather_runs(book, &book.head, True, &ledger.made)
    gather_runs(book, &book.head, False, &ledger.used)
    cdef Score score = assess(ledger, &state.work)
    book.new_cost, book.new_fault = score.cost, _fault_of(book, score)
    book.new_flow = total_of(&ledger.made) + total_of(&ledger.used)
    if keep:
        book.cost, book.fault, book.flow = book.new_cost, book.new_fault, book.new_flow
        book.avoidable = book.cost
        if book.product.purchased and book.product.limited:
            book.avoidable -= cost_of_orders(state.horizon, book.product, state.work.ordered)
        if book.scored:
            memcpy(book.net, state.work.net, (state.horizon.periods + 2) * sizeof(double))
        if book.product.purchased and not book.whole:
            need_for_draws(ledger, book.need)


cdef Outcome score_all(State* state, bint keep) noexcept nogil:
    cdef Outcome total = Outcome(state.fixed_cost, 0)
    cdef double pins = state.fixed_fault
    cdef const Lot* lot
    cdef Book* book
    cdef int index
    for index in range(state.live_count):
        lot = state.live[index]
        total.cost += _cost_of(state, lot, lot.start, <int> lot.batches)
        total.fault += _overrun(state, lot, lot.start, <int> lot.batches)
        pins += fault_of_pin(state, lot, lot.start, <int> lot.batches)
        total.cost += cost_of_changeovers(state, lot, lot.start) if state.has_changeovers else 0.0
    total.fault += pins
    for index in range(state.book_count):
        book = &state.books[index]
        if not book.absent and (book.scored or book.users or book.fault):
            _score_whole(state, book, keep)
            total.cost += book.new_cost
            total.fault += book.new_fault
    if keep:
        state.cost, state.fault, state.booked_changeover = total.cost, total.fault, state.changeover
    return total
