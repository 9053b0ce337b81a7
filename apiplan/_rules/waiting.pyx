"""The stock of one product, batch by batch."""

from libc.math cimport INFINITY

from apiplan._plant.records cimport TOLERANCE, Product, Run, Runs
from apiplan._plant.runs cimport time_of
from apiplan._rules.ledger cimport slack_of

# In usual jobs' times: what any wait counts for besides its length, and how long after the horizon an endless one ends.
cdef double WAIT_FLOOR = 0.15
cdef double BEYOND = 0.8


# The receipts and the made batches of a product, merged in order of time.
cdef struct Supply:
    const Movement* received
    const Movement* made
    double total            # of those that have been passed
    double time             # of the last of them


# The draws and the claims on a product, merged in the same way.
cdef struct Outflow:
    const Movement* draw
    const Claim* claim
    double drawn
    double owed
    double time


cdef double waiting_fault(Gauge* gauge, const Store* store, const Ledger* ledger) noexcept nogil:
    cdef double slack = 0.1 * slack_of(ledger)
    _merge(gauge.made, 0, &ledger.made)
    _merge(gauge.drawn, _merge(gauge.drawn, 0, &ledger.used), &ledger.expired)
    cdef double fault = _shortage(gauge, store, slack)
    if ledger.product.max_stock < INFINITY and not ledger.product.purchased:
        fault += _overflow(gauge, store, ledger.product, slack)
    return store.per_lot * fault


cdef int _merge(Movement* movements, int count, const Runs* runs) noexcept nogil:
    """Runs come nearly in order, so each batch has few to pass. Returns the new count."""
    cdef const Run* run
    cdef int batch, place
    for run in runs.items[:runs.count]:
        for batch in range(run.count):
            place, count = count, count + 1
            while place and movements[place - 1].time > time_of(run, batch):
                movements[place], place = movements[place - 1], place - 1
            movements[place] = Movement(time_of(run, batch), run.quantity)
    movements[count] = Movement(INFINITY, 0)
    return count


cdef inline void _pass_receipt(Supply* supply, double early) noexcept nogil:
    """Made batches count so much earlier than their release. The last receipt is more than can ever be needed."""
    if supply.made.time - early < supply.received.time:
        supply.total, supply.time = supply.total + supply.made.quantity, supply.made.time - early
        supply.made += 1
    else:
        supply.total, supply.time = supply.total + supply.received.quantity, supply.received.time
        supply.received += 1


cdef inline double _pass_exit(Outflow* outflow) noexcept nogil:
    """Returns what must have come by then. After the last exit, the time is infinite."""
    if outflow.draw.time < outflow.claim.time:
        outflow.drawn, outflow.time = outflow.drawn + outflow.draw.quantity, outflow.draw.time + TOLERANCE / 2
        outflow.draw += 1
        return outflow.drawn + outflow.owed
    outflow.time = outflow.claim.time
    if outflow.time == INFINITY:
        return 0
    cdef const Claim* claim = outflow.claim
    outflow.owed = claim.owed
    outflow.claim += 1
    return outflow.drawn + claim.required


cdef inline double _waiting(
    const Gauge* gauge, const Store* store, double quantity, double since, double until
) noexcept nogil:
    cdef double wait = min((until - since) / gauge.duration, BEYOND + max(gauge.end - since, 0.0) / gauge.duration)
    return weigh(gauge, store.weights, since, quantity * (WAIT_FLOOR + wait))


cdef double _shortage(const Gauge* gauge, const Store* store, double slack) noexcept nogil:
    """Needs are served in their order, and each part of one waits for the receipt that covers it."""
    cdef Supply supply = Supply(store.receipts, gauge.made, 0, 0)
    cdef Outflow outflow = Outflow(gauge.drawn, store.claims, 0, 0, 0)
    cdef double served = 0, fault = 0, needed, reached
    while outflow.time < INFINITY:
        needed = _pass_exit(&outflow)
        while served < needed - slack:
            while supply.total <= served + slack:
                _pass_receipt(&supply, 0)
            reached = min(needed, supply.total)
            if supply.time > outflow.time:
                fault += _waiting(gauge, store, reached - served, outflow.time, supply.time)
            served = reached
    return fault


cdef double _overflow(const Gauge* gauge, const Store* store, const Product* product, double slack) noexcept nogil:
    """Each part of a receipt waits for the exit that makes room for it. The initial stock is no receipt."""
    cdef Supply supply = Supply(store.receipts + 1, gauge.made, store.receipts.quantity, 0)
    cdef Outflow outflow = Outflow(gauge.drawn, store.claims, 0, 0, 0)
    cdef double housed = product.max_stock, fault = 0, reached
    _pass_receipt(&supply, product.qc_time)
    while supply.time < INFINITY:
        while housed < supply.total - slack:
            while outflow.time < INFINITY and product.max_stock + outflow.drawn + outflow.owed <= housed + slack:
                _pass_exit(&outflow)
            reached = supply.total
            if outflow.time < INFINITY:
                reached = min(reached, product.max_stock + outflow.drawn + outflow.owed)
            if outflow.time > supply.time + 1.25 * TOLERANCE:  # exits carry up to one tolerance
                fault += _waiting(gauge, store, reached - housed, supply.time, outflow.time)
            housed = reached
        _pass_receipt(&supply, product.qc_time)
    return fault
