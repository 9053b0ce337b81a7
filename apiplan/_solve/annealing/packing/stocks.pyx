"""The stock of one product, batch by batch."""

from libc.math cimport INFINITY

from apiplan._plant.records cimport TOLERANCE
from apiplan._solve.annealing.packing.state cimport Claim, Movement, Visit, weigh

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


cdef double stock_fault(Shop* shop, const Store* store) noexcept nogil:
    _list_movements(shop, store)
    return store.per_lot * (_shortage(shop, store) + (_overflow(shop, store) if store.room < INFINITY else 0.0))


cdef double wait_for(Shop* shop, const Task* job, const Flow* flow) noexcept nogil:
    cdef const Store* store = &shop.stores[flow.product]
    _list_movements(shop, store)
    cdef Supply supply = Supply(store.receipts, shop.made, 0, 0)
    cdef Outflow outflow = Outflow(shop.drawn, store.claims, 0, 0, 0)
    cdef double longest = 0, time
    cdef int batch
    for batch in range(job.batches):
        time = job.start + flow.offset + batch * job.pattern.batch_time
        while min(outflow.draw.time, outflow.claim.time) <= time:
            _pass_exit(&outflow)
        while supply.total < outflow.drawn + outflow.owed - store.slack:
            _pass_receipt(&supply, 0)
        if supply.time < INFINITY:
            longest = max(longest, supply.time - time)
    return longest


cdef inline int _merge_run(Movement* sorted, int count, const Visit* visit) noexcept nogil:
    """Runs come nearly in order, so each batch has few to pass. Returns the new count."""
    cdef double first = visit.task.start + visit.flow.offset, time
    cdef int batch, place
    for batch in range(visit.task.batches):
        time, place = first + batch * visit.task.pattern.batch_time, count + batch
        while place and sorted[place - 1].time > time:
            sorted[place] = sorted[place - 1]
            place -= 1
        sorted[place] = Movement(time, visit.flow.quantity)
    return count + visit.task.batches


cdef void _list_movements(Shop* shop, const Store* store) noexcept nogil:
    cdef const Visit* visit = store.visits
    cdef int made = 0, drawn = 0
    while visit != NULL:
        if visit.is_output:
            made = _merge_run(shop.made, made, visit)
        else:
            drawn = _merge_run(shop.drawn, drawn, visit)
        visit = visit.next
    shop.made[made] = shop.drawn[drawn] = Movement(INFINITY, 0)
    shop.effort += made + drawn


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
    const Shop* shop, const Store* store, double quantity, double since, double until
) noexcept nogil:
    cdef double inside = min(since, shop.end)
    cdef double wait = min((until - since) / shop.duration, BEYOND + (shop.end - inside) / shop.duration)
    return weigh(shop, &store.weights[<int> (inside * shop.slices_per_time)], quantity * (WAIT_FLOOR + wait))


cdef double _shortage(Shop* shop, const Store* store) noexcept nogil:
    """Needs are served in their order, and each part of one waits for the receipt that covers it."""
    cdef Supply supply = Supply(store.receipts, shop.made, 0, 0)
    cdef Outflow outflow = Outflow(shop.drawn, store.claims, 0, 0, 0)
    cdef double served = 0, fault = 0, needed, reached
    while outflow.time < INFINITY:
        needed = _pass_exit(&outflow)
        while served < needed - store.slack:
            while supply.total <= served + store.slack:
                _pass_receipt(&supply, 0)
            reached = min(needed, supply.total)
            if supply.time > outflow.time:
                fault += _waiting(shop, store, reached - served, outflow.time, supply.time)
            served = reached
    shop.effort += (outflow.claim - store.claims) + (supply.received - store.receipts)
    return fault


cdef double _overflow(Shop* shop, const Store* store) noexcept nogil:
    """Each part of a receipt waits for the exit that makes room for it. The initial stock is no receipt."""
    cdef Supply supply = Supply(store.receipts + 1, shop.made, store.receipts.quantity, 0)
    cdef Outflow outflow = Outflow(shop.drawn, store.claims, 0, 0, 0)
    cdef double housed = store.room, fault = 0, reached
    _pass_receipt(&supply, store.qc_time)
    while supply.time < INFINITY:
        while housed < supply.total - store.slack:
            while outflow.time < INFINITY and store.room + outflow.drawn + outflow.owed <= housed + store.slack:
                _pass_exit(&outflow)
            reached = supply.total
            if outflow.time < INFINITY:
                reached = min(reached, store.room + outflow.drawn + outflow.owed)
            if outflow.time > supply.time + 1.25 * TOLERANCE:  # exits carry up to one tolerance
                fault += _waiting(shop, store, reached - housed, supply.time, outflow.time)
            housed = reached
        _pass_receipt(&supply, store.qc_time)
    shop.effort += (outflow.draw - shop.drawn) + (outflow.claim - store.claims) + (supply.made - shop.made)
    return fault
