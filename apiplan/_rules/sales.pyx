"""From a ledger to the stock at each point, and from the bookings at the points back to a ledger."""

from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy, memmove

from apiplan._plant.records cimport TOLERANCE, Runs, Sale
from apiplan._plant.runs cimport add_up_runs, count_by, insert_run, periods_by, time_of, total_by
from apiplan._rules.booking cimport Booking, Outcome, book_sales, is_overdue_order
from apiplan._rules.ledger cimport slack_of
from apiplan._rules.levels cimport Levels
from apiplan._rules.lots cimport expire
from apiplan._rules.orders cimport most_ordered

# What can be ordered where there is no limit.
cdef double PLENTY = 1e30


cdef Selling* new_selling(const Horizon* horizon, const Product* product, Memory memory) except NULL:
    cdef Selling* selling = <Selling*> memory.take(1, sizeof(Selling))
    cdef int index, size = 2, sales = product.sale_count, points = product.point_count + 1
    while size < points:
        size *= 2
    cdef double* numbers = <double*> memory.take(6 * size + 2 * points + 2 * (horizon.periods + 1), sizeof(double))
    selling.stock = Levels(numbers, numbers + 2 * size, size)
    selling.expired = Levels(numbers + 3 * size, numbers + 5 * size, size)
    selling.level, selling.kept = numbers + 6 * size, numbers + 6 * size + points
    selling.due, selling.base = selling.kept + points, selling.kept + points + horizon.periods + 1
    selling.bookings = <Booking*> memory.take(2 * sales, sizeof(Booking))
    selling.trial = selling.bookings + sales
    selling.order = <int*> memory.take(2 * sales + points, sizeof(int))
    selling.pending, selling.barrier = selling.order + sales, selling.order + 2 * sales
    selling.exits = <Run*> memory.take(product.exits.count, sizeof(Run))
    for index in range(sales):
        selling.order[index] = product.sales[index].by_value
    return selling


cdef void sell(Ledger* ledger, Selling* selling, Run* expired, long long trials) noexcept nogil:
    cdef const Product* product = ledger.product
    cdef Outcome best = Outcome(0, 0, 0, 0, INFINITY)
    cdef int index
    selling.noise = 0.3 * slack_of(ledger)
    _find_levels(ledger, selling, expired)
    _try(ledger, selling, False, &best)
    if product.sale_count > 1 and _may_gain(product, selling):
        _try(ledger, selling, True, &best)
    _reorder(ledger, selling, trials, &best)
    selling.outcome = best
    _give_up(ledger.horizon, product, selling, selling.bookings)
    ledger.product = &selling.product
    for index in range(product.sale_count):
        if selling.bookings[index].served and not product.sales[index].period:
            insert_run(&ledger.used, Run(selling.bookings[index].time, 1, product.sales[index].quantity, 1, -1, 0, 0))
    add_up_runs(&ledger.used)


cdef inline bint _is_missed(const Product* product, const Selling* selling, int index) noexcept nogil:
    cdef const Booking* booking = &selling.bookings[index]
    return booking.served < product.sales[index].quantity or booking.time > product.times[product.sales[index].point]


cdef bint _may_gain(const Product* product, const Selling* selling) noexcept nogil:
    """Whether some sales are served, but not all when they are due."""
    cdef bint is_any_served = False, is_any_missed = False
    cdef int index
    for index in range(product.sale_count):
        is_any_served |= selling.bookings[index].served > 0
        is_any_missed |= _is_missed(product, selling, index)
    return is_any_missed and (is_any_served or product.limited)


cdef bint _try(const Ledger* ledger, Selling* selling, bint patient, Outcome* best) noexcept nogil:
    """Books all sales, and keeps that if it is the best so far."""
    cdef const Product* product = ledger.product
    cdef Outcome* outcome = &selling.outcome
    cdef int point
    for point in range(product.point_count + 1):  # only draws have left a barrier beyond all points
        selling.barrier[point] *= selling.barrier[point] > product.point_count
    outcome[0] = Outcome(0, 0, 0, 0, 0)
    outcome.backlog = book_sales(ledger.horizon, product, selling, patient)
    _ship(ledger, selling)
    cdef double gain = best.unserved - outcome.unserved
    gain = gain if fabs(gain) > selling.noise else best.waited - outcome.waited
    if fabs(gain) <= selling.noise:
        gain = best.cost + best.backlog - outcome.cost - outcome.backlog - 1e-9 * (1 + fabs(best.cost))
    if gain > 0:
        best[0] = outcome[0]
        memcpy(selling.bookings, selling.trial, product.sale_count * sizeof(Booking))
    return gain > 0


cdef void _reorder(const Ledger* ledger, Selling* selling, long long trials, Outcome* best) noexcept nogil:
    """A sale that is late or lost is booked before some others of its kind, wherever that costs less."""
    cdef int* order = selling.order
    cdef int place, index, distance
    cdef bint has_gained = True
    while has_gained and trials > 0:
        has_gained = False
        for place in range(1, ledger.product.sale_count):
            index, distance = order[place], 1
            while trials > 0 and distance < 2 * place and _is_missed(ledger.product, selling, index):
                trials -= 2
                if _try_earlier(ledger, selling, place, min(distance, place), best):
                    has_gained = True
                    break
                distance *= 2


cdef bint _try_earlier(const Ledger* ledger, Selling* selling, int place, int distance, Outcome* best) noexcept nogil:
    cdef int* first = selling.order + place - distance
    cdef int index = first[distance]
    if ledger.product.sales[first[0]].is_firm and ledger.product.sales[first[0]].period:
        return False  # its faults are not part of the outcome
    memmove(first + 1, first, distance * sizeof(int))
    first[0] = index
    if _try(ledger, selling, False, best) + _try(ledger, selling, True, best):
        return True
    memmove(first, first + 1, distance * sizeof(int))
    first[distance] = index
    return False


cdef inline double _supply(const Ledger* ledger, double time) noexcept nogil:
    cdef const Product* product = ledger.product
    cdef double supply = product.initial + total_by(&product.received, time) + total_by(&ledger.made, time)
    if product.purchased:
        supply += min(most_ordered(product, periods_by(ledger.horizon, time)), PLENTY)
    return supply


cdef inline double _used(const Ledger* ledger, double time) noexcept nogil:
    return total_by(&ledger.used, time) + total_by(&ledger.product.written_off, time)


cdef void _find_levels(const Ledger* ledger, Selling* selling, Run* expired) noexcept nogil:
    cdef const Product* product = ledger.product
    cdef const double* times = product.times
    cdef Ledger unsold = ledger[0]
    cdef const Run* draws
    cdef double time
    cdef int point, batch
    unsold.expired = Runs(expired, 0)
    if product.perishable and not product.purchased:
        _give_up(ledger.horizon, product, selling, NULL)
        unsold.product = &selling.product
        expire(&unsold)
    selling.level[0] = INFINITY
    for point in range(1, product.point_count + 1):
        selling.level[point], selling.barrier[point] = _supply(ledger, times[point]) - _used(ledger, times[point]), 0
        selling.kept[point] = -total_by(&unsold.expired, times[point] - 2 * TOLERANCE)
    for draws in ledger.used.items[:ledger.used.count]:
        point = 0
        for batch in range(draws.count):
            time = time_of(draws, batch)
            while point < product.point_count and times[point + 1] < time - TOLERANCE:
                point += 1
            selling.level[point] = min(selling.level[point], _supply(ledger, time) - _used(ledger, time))
            selling.barrier[point] = product.point_count + 1


cdef inline double _next_after(const Runs* runs, double time, double soonest) noexcept nogil:
    cdef const Run* run
    for run in runs.items[:runs.count]:
        if run.first >= soonest:
            break
        if run.reach > time + TOLERANCE and count_by(run, time) < run.count:
            soonest = min(soonest, time_of(run, count_by(run, time)))
    return soonest


cdef double _time_supplied(const Ledger* ledger, double time, double until, double quantity) noexcept nogil:
    """The first time between two at which so much has come."""
    while time < until and _supply(ledger, time) < quantity:
        time = _next_after(&ledger.made, time, _next_after(&ledger.product.received, time, until))
    return time


cdef void _ship(const Ledger* ledger, Selling* selling) noexcept nogil:
    """Follows the stock from point to point, with all demand gone when it is due. Adds up the outcome.

    A sales order leaves as soon as it can after the point before its own. It also waits while there is a backlog.
    """
    cdef const Product* product = ledger.product
    cdef const Sale* sale
    cdef Booking* booking
    cdef double gone, lack, sold = 0, expired = 0
    cdef int point, index, first, count, pending = 0, due = 0
    for point in range(1, product.point_count + 1):
        first, expired = due, max(expired, -selling.kept[point] - sold)
        while due < product.sale_count and product.sales[due].point == point:
            selling.pending[pending] = due
            pending, due = pending + (selling.trial[due].served > 0 and not product.sales[due].period), due + 1
        count, pending = pending, 0
        for index in selling.pending[:count]:
            sale, booking = &product.sales[index], &selling.trial[index]
            gone = sold + expired + sale.quantity - 2 * selling.noise
            if booking.point <= point and selling.level[point] >= gone:
                sold, booking.time = sold + sale.quantity, product.times[point]
                if point > sale.point:
                    gone += _used(ledger, booking.time)
                    booking.time = _time_supplied(ledger, product.times[point - 1], booking.time, gone)
            elif point < (product.point_count if sale.is_firm else sale.last_point):
                selling.pending[pending], pending = index, pending + 1
            else:
                booking.served, lack = 0, min(gone - selling.level[point], sale.quantity)
                selling.outcome.unserved += sale.is_firm * lack
                sold += sale.is_firm * (sale.quantity - lack)
        for index in range(first, due):
            sold += selling.trial[index].served if product.sales[index].period else 0.0
    _add_up(product, selling.trial, &selling.outcome)


cdef void _add_up(const Product* product, const Booking* bookings, Outcome* outcome) noexcept nogil:
    cdef const Sale* sale
    cdef const Booking* booking
    for sale in product.sales[:product.sale_count]:
        booking = &bookings[sale - product.sales]
        outcome.cost += (sale.quantity - booking.served) * sale.loss
        if sale.period:
            continue
        outcome.cost += booking.served * sale.late_rate * (booking.time - sale.due)
        if is_overdue_order(product, sale, booking):
            outcome.misses += 1
            outcome.waited += booking.served * (booking.time - product.times[sale.last_point])


cdef void _give_up(
    const Horizon* horizon, const Product* product, Selling* selling, const Booking* bookings
) noexcept nogil:
    """Fills `selling.product`. Without bookings, all demand is given up."""
    cdef const Sale* sale
    cdef Run* leaving
    cdef double lost = 0
    cdef int period
    selling.product = product[0]
    selling.product.due, selling.product.base, selling.product.exits.items = selling.due, selling.base, selling.exits
    for period in range(horizon.periods + 1):
        selling.due[period] = 0
    for sale in product.sales[:product.sale_count]:
        if sale.period:
            selling.due[sale.period] = sale.quantity - (bookings[sale - product.sales].served if bookings else 0.0)
    memcpy(selling.exits, product.exits.items, product.exits.count * sizeof(Run))
    leaving = selling.exits
    for period in range(horizon.periods + 1):
        lost += selling.due[period]
        selling.due[period], selling.base[period] = product.due[period] - lost, product.base[period] + lost
        while leaving < selling.exits + product.exits.count and (
            period == horizon.periods or leaving.first < horizon.ends[period + 1] - TOLERANCE
        ):
            leaving.through -= lost
            leaving += 1
