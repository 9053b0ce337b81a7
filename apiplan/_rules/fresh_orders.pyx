"""Orders that replace what expires, and that buy safety stock only as far as there is room for it."""

from libc.math cimport INFINITY

from apiplan._plant.records cimport TOLERANCE, Product, Run
from apiplan._plant.runs cimport count_by, periods_by, time_of, total_by, total_of
from apiplan._rules.ledger cimport net_stock
from apiplan._rules.lots cimport left_by
from apiplan._rules.orders cimport add_to_order, allowed_order, in_packs, need_for_draws


# How far the lots have been followed to their expiry.
cdef struct Ageing:
    int receipt
    int period
    double lost


# The latest order.
cdef struct Latest:
    int period
    double room          # by how much it can grow


cdef void _age(const Ledger* ledger, const double* ordered, int period, double until, Ageing* ageing) noexcept nogil:
    """Lets the lots expire whose time is up by `until`. Orders are known for the periods before `period`."""
    cdef const Product* product = ledger.product
    cdef double time, oldest = min(until, ledger.horizon.end) + TOLERANCE - product.shelf_life
    while ageing.receipt < product.lots.count and product.lots.items[ageing.receipt].first <= oldest:
        time = product.lots.items[ageing.receipt].first
        _lose_rest(ledger, time, ordered[min(periods_by(ledger.horizon, time), period - 1)], ageing)
        ageing.receipt += 1
    while ageing.period < period and ledger.horizon.ends[ageing.period] <= oldest:
        if ordered[ageing.period] > ordered[ageing.period - 1]:
            _lose_rest(ledger, ledger.horizon.ends[ageing.period], ordered[ageing.period], ageing)
        ageing.period += 1


cdef inline void _lose_rest(const Ledger* ledger, double time, double ordered, Ageing* ageing) noexcept nogil:
    cdef double arrived = total_by(&ledger.product.lots, time) + ordered
    ageing.lost = max(ageing.lost, arrived - left_by(ledger, time + ledger.product.shelf_life))


cdef inline double _worth_keeping(const Ledger* ledger, int period) noexcept nogil:
    cdef const Product* product = ledger.product
    cdef double time = ledger.horizon.ends[period], lasting = product.lasting * product.target[period]
    if product.keep[period] <= lasting or time + product.shelf_life > ledger.horizon.end + TOLERANCE:
        return product.keep[period]
    return min(product.keep[period], max(lasting, left_by(ledger, time + product.shelf_life) - left_by(ledger, time)))


cdef double _room_from(const Ledger* ledger, double time) noexcept nogil:
    """The room for all orders up to a time, expiry aside. Fixed receipts must fit too, while those orders last."""
    cdef const Product* product = ledger.product
    cdef const Run* receipt
    cdef double left = left_by(ledger, time), room = left - total_by(&product.lots, time)
    for receipt in product.lots.items[:product.lots.count]:
        if receipt.first >= time + product.shelf_life or left - total_of(&product.lots) >= room:
            break
        if receipt.first > time and left - receipt.through < room:
            left = left_by(ledger, receipt.first)
            room = min(room, left - receipt.through)
    return product.max_stock + room


cdef void _order_earlier(const Product* product, double* ordered, int period, double missing) noexcept nogil:
    """What one order cannot hold goes into those before it."""
    cdef double size, more
    cdef int earlier = period - 1
    while earlier > product.lead and missing > 0:
        size = ordered[earlier] - ordered[earlier - 1]
        more = allowed_order(product, size + missing) - size
        add_to_order(ordered, earlier, period, more)
        missing, earlier = missing - more, earlier - 1


cdef double _last_draw(const Ledger* ledger, double begin, double end) noexcept nogil:
    """The time of the last draw before `end`, but at least `begin`."""
    cdef const Run* run
    for run in ledger.used.items[:ledger.used.count]:
        if run.first >= end - TOLERANCE:
            break
        if run.reach > begin:
            begin = max(begin, time_of(run, count_by(run, end - 2 * TOLERANCE) - 1))
    return begin


cdef void plan_fresh_orders(
    const Ledger* ledger, double* net, double* need, double* ordered, bint for_safety, bint joins
) noexcept nogil:
    cdef const Product* product = ledger.product
    cdef double time, until, room, needed, wanted, noise
    cdef const double* ends = ledger.horizon.ends
    cdef Ageing ageing = Ageing(0, 1, 0)
    cdef Latest latest = Latest(0, 0)
    cdef int period
    net_stock(ledger, net)
    need_for_draws(ledger, need)
    ordered[0] = 0
    for period in range(1, ledger.horizon.periods + 1):
        time, ordered[period] = ends[period], ordered[period - 1]
        _age(ledger, ordered, period, time, &ageing)
        needed = ageing.lost - net[period] - product.late_limit[period] - ordered[period]
        wanted = ageing.lost - net[period] + _worth_keeping(ledger, period) - ordered[period] if for_safety else 0.0
        room = _room_from(ledger, time) + ageing.lost - ordered[period] if product.max_stock < INFINITY else INFINITY
        until = time
        if product.perishable and need[period] > -INFINITY:
            until = _last_draw(ledger, time, ends[period + 1])
        _age(ledger, ordered, period, until - 3 * TOLERANCE, &ageing)
        needed = max(needed, need[period] + ageing.lost - ordered[period])
        wanted, noise = max(needed, min(wanted, room, product.max_order)), 1e-7 + 1e-11 * ordered[period]
        latest.room = min(latest.room, room)
        if period <= product.lead or wanted <= noise:
            continue
        wanted = max(in_packs(product, wanted), product.pack)
        if product.pack and wanted > room + noise and wanted - product.pack >= needed - noise:
            wanted -= product.pack  # the safety stock gets only the packs that there is room for
        if joins and wanted < product.min_order and wanted <= latest.room + noise and (
            ends[latest.period] + product.shelf_life >= until - TOLERANCE
        ):
            add_to_order(ordered, latest.period, period, wanted)
            latest.room -= wanted
        elif needed > noise or product.min_order <= room + noise:
            _order_earlier(product, ordered, period, wanted - product.max_order)
            wanted = allowed_order(product, wanted)
            ordered[period] += wanted
            latest = Latest(period, min(product.max_order, room) - wanted)
