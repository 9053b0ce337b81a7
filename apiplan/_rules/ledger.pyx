"""Stock ledgers. A search over a run's batches halves the run, and skips each half that a bound shows to be safe."""

from libc.math cimport INFINITY

from apiplan._plant.records cimport TOLERANCE
from apiplan._plant.runs cimport period_of, time_of, total_by, whole, whole_up


cdef int compare_runs(const void* left, const void* right) noexcept nogil:
    cdef const Run* a = <const Run*> left
    cdef const Run* b = <const Run*> right
    return (a.first > b.first) - (a.first < b.first) or (a.owner > b.owner) - (a.owner < b.owner)


cdef void spread_run(const Horizon* horizon, const Run* run, double sign, double* moved) noexcept nogil:
    cdef int period, reached, done = 0, last = period_of(horizon, time_of(run, run.count - 1))
    cdef double quantity = sign * run.quantity, per_step = 1 / run.step
    for period in range(period_of(horizon, run.first), last):
        reached = whole((horizon.ends[period] + TOLERANCE - run.first) * per_step + 1, run.count)
        moved[period] += (reached - done) * quantity
        done = reached
    moved[last] += (run.count - done) * quantity


cdef void net_stock(const Ledger* ledger, double* net) noexcept nogil:
    cdef int index, period
    cdef double moved = 0
    for period in range(ledger.horizon.periods + 2):
        net[period] = 0
    for index in range(ledger.made.count):
        spread_run(ledger.horizon, &ledger.made.items[index], 1, net)
    for index in range(ledger.used.count):
        spread_run(ledger.horizon, &ledger.used.items[index], -1, net)
    for index in range(ledger.expired.count):
        spread_run(ledger.horizon, &ledger.expired.items[index], -1, net)
    for period in range(ledger.horizon.periods + 1):
        moved += net[period]
        net[period] = ledger.product.base[period] + moved


cdef inline double _inflow(const Ledger* ledger, double time) noexcept nogil:
    return ledger.product.initial + total_by(&ledger.product.received, time) + total_by(&ledger.made, time)


cdef inline double _outflow(const Ledger* ledger, double time) noexcept nogil:
    cdef double total = total_by(&ledger.used, time)
    if ledger.product.irregular:
        total += ledger.product.due[max(0, period_of(ledger.horizon, time) - 1)]
        total += total_by(&ledger.product.written_off, time)
    return total + total_by(&ledger.expired, time) if ledger.expired.count else total


cdef double stock_at(const Ledger* ledger, double time) noexcept nogil:
    return _inflow(ledger, time) - _outflow(ledger, time)


cdef inline double _least_stock(const Ledger* ledger, const Run* draws, int low, int high) noexcept nogil:
    """A lower bound on the stock after each of the draws `low` to `high`. It is exact for a single draw."""
    return _inflow(ledger, time_of(draws, low)) - _outflow(ledger, time_of(draws, high))


cdef int _first_short(const Ledger* ledger, const Run* draws, int low, int high, double slack) noexcept nogil:
    """The first of the draws `low` to `high` that finds too little, or -1."""
    if _least_stock(ledger, draws, low, high) >= -slack:
        return -1
    if low == high:
        return low
    cdef int middle = (low + high) >> 1
    cdef int found = _first_short(ledger, draws, low, middle, slack)
    return found if found >= 0 else _first_short(ledger, draws, middle + 1, high, slack)


cdef Shortage first_short_draw(const Ledger* ledger) noexcept nogil:
    cdef Shortage first = Shortage(time=INFINITY, amount=0, run=-1, period=-1)
    cdef double time, slack = slack_of(ledger)
    cdef const Run* draws
    cdef int index, batch
    for index in range(ledger.used.count):
        draws = &ledger.used.items[index]
        if draws.first >= first.time:
            break
        batch = _first_short(ledger, draws, 0, draws.count - 1, slack)
        time = time_of(draws, batch)
        if batch >= 0 and time < first.time:
            first = Shortage(time=time, amount=-stock_at(ledger, time), run=index, period=-1)
    return first


cdef inline double _deadline(const Run* supply, double time, double missing) noexcept nogil:
    """When `supply` must begin, to have released `missing` by `time`."""
    if missing <= 0:
        return INFINITY
    return time - (whole_up(missing / supply.quantity, supply.count) - 1) * supply.step


cdef double _latest_for_draws(
    const Ledger* ledger, const Run* supply, const Run* draws, int low, int high, double slack, double latest
) noexcept nogil:
    cdef double bound = _deadline(supply, time_of(draws, low), -_least_stock(ledger, draws, low, high) - slack)
    if bound >= latest:
        return latest
    if low == high:
        return bound
    cdef int middle = (low + high) >> 1
    if supply.quantity / supply.step >= draws.quantity / draws.step:  # the early draws are the tight ones
        latest = _latest_for_draws(ledger, supply, draws, low, middle, slack, latest)
        return _latest_for_draws(ledger, supply, draws, middle + 1, high, slack, latest)
    latest = _latest_for_draws(ledger, supply, draws, middle + 1, high, slack, latest)
    return _latest_for_draws(ledger, supply, draws, low, middle, slack, latest)


cdef double latest_supply(const Ledger* ledger, const Run* run, const double* net, const double* floor) noexcept nogil:
    cdef double time, latest = INFINITY
    cdef double slack = slack_of(ledger), span = (run.count - 1) * run.step
    cdef const Run* draws
    cdef int index, period
    if floor != NULL:
        for period in range(1, ledger.horizon.periods + 1):
            time = ledger.horizon.ends[period]
            if time - span >= latest:
                break
            latest = min(latest, _deadline(run, time, floor[period] - net[period] - slack))
    for index in range(ledger.used.count):
        draws = &ledger.used.items[index]
        if draws.first - span >= latest:
            break
        latest = _latest_for_draws(ledger, run, draws, 0, draws.count - 1, slack, latest)
    return latest
