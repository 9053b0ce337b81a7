"""What can be promised at a point is the lowest stock from then on, in which what would expire later still counts."""

from apiplan._plant.records cimport Sale
from apiplan._rules.levels cimport add_from, lowest_around, set_levels


cdef inline double _expired_by(const Product* product, const Selling* selling, int point) noexcept nogil:
    if not selling.kept[product.point_count]:
        return 0
    return -lowest_around(&selling.expired, point, False)


cdef inline double _available(const Product* product, const Selling* selling, int point) noexcept nogil:
    return lowest_around(&selling.stock, point, True) - _expired_by(product, selling, point)


cdef inline void _take(const Product* product, Selling* selling, int point, double quantity) noexcept nogil:
    add_from(&selling.stock, point, -quantity)
    if selling.kept[product.point_count] and point < product.point_count:
        add_from(&selling.expired, point + 1, quantity)


cdef int _first_point_with(
    const Product* product, const Selling* selling, int point, int last, double quantity
) noexcept nogil:
    """One after `last` if there is none."""
    cdef double needed
    cdef int middle, high
    while point <= last:
        needed, high = quantity - selling.noise + _expired_by(product, selling, point), last + 1
        if lowest_around(&selling.stock, point, True) >= needed:
            break
        point = high if lowest_around(&selling.stock, last, True) < needed else point + 1
        while point < high:
            middle = (point + high) >> 1
            if lowest_around(&selling.stock, middle, True) < needed:
                point = middle + 1
            else:
                high = middle
    return point


cdef void _book_order(const Product* product, Selling* selling, int index, int first) noexcept nogil:
    """A firm order is booked even after its deadline. If it never fits, it takes the rest, which so counts once."""
    cdef const Sale* sale = &product.sales[index]
    cdef double rest
    cdef int last = product.point_count if sale.is_firm else sale.last_point
    cdef int point = _first_point_with(product, selling, first, last, sale.quantity)
    if point <= last:
        _take(product, selling, point, sale.quantity)
        selling.trial[index] = Booking(sale.quantity, product.times[point], point)
    elif sale.is_firm:
        rest = max(_available(product, selling, last), 0.0)
        _take(product, selling, last, rest)
        selling.outcome.unserved += sale.quantity - rest


cdef int _last_period(const Horizon* horizon, const Product* product, const Selling* selling, int index) noexcept nogil:
    """Nothing can be drawn or shipped during a backlog. So demand that may be given up does not wait past those."""
    cdef const Sale* sale = &product.sales[index]
    cdef int point, period = sale.period
    while period < horizon.periods and product.period_points[period + 1] <= sale.last_point:
        for point in range(product.period_points[period], product.period_points[period + 1] * (not sale.is_firm)):
            if selling.barrier[point] > sale.point:
                return period
        period += 1
    return period


cdef double _book_demand(
    const Horizon* horizon, const Product* product, Selling* selling, int index, double quantity
) noexcept nogil:
    """In parts, each as early as it can be. Returns what their waiting costs."""
    cdef const Sale* sale = &product.sales[index]
    cdef Booking* booking = &selling.trial[index]
    cdef double part, cost = 0
    cdef int period = sale.period, last = period
    booking.served = 0
    while period <= last and booking.served < quantity:
        part = _available(product, selling, product.period_points[period])
        if part < quantity - booking.served - selling.noise and period == sale.period:
            last = _last_period(horizon, product, selling, index)
        if part >= quantity - booking.served - selling.noise or (sale.is_firm and period == last):
            part = quantity - booking.served
        if part > selling.noise or part == quantity - booking.served:
            _take(product, selling, product.period_points[period], part)
            cost += part * sale.late_rate * (horizon.ends[period] - sale.due)
            booking.served = quantity if part == quantity - booking.served else booking.served + part
            booking.time = horizon.ends[period]
        period += 1
    return cost


cdef void _reserve_demand(const Horizon* horizon, const Product* product, Selling* selling, int index) noexcept nogil:
    """At its deadline. Firm demand that may still wait at the end of the horizon takes nothing yet."""
    cdef const Sale* sale = &product.sales[index]
    cdef int point = product.period_points[_last_period(horizon, product, selling, index)]
    cdef double quantity = sale.quantity if sale.is_firm else max(_available(product, selling, point), 0.0)
    quantity = sale.quantity if quantity >= sale.quantity - selling.noise else quantity
    if sale.last_point <= product.point_count:
        _take(product, selling, point, quantity)
        selling.trial[index] = Booking(quantity, product.times[point], point)


cdef double _advance(const Horizon* horizon, const Product* product, Selling* selling) noexcept nogil:
    """Books each sale anew as early as it can be, the most urgent first."""
    cdef const Sale* place
    cdef const Sale* sale
    cdef Booking booking
    cdef double cost = 0
    for place in product.sales[:product.sale_count]:
        sale, booking = &product.sales[place.by_urgency], selling.trial[place.by_urgency]
        if booking.served and booking.point > sale.point:
            _take(product, selling, booking.point, -booking.served)
            selling.trial[place.by_urgency].served = 0
            if sale.period:
                cost += _book_demand(horizon, product, selling, place.by_urgency, booking.served)
            else:
                _book_order(product, selling, place.by_urgency, sale.point)
        elif sale.last_point > product.point_count:
            selling.trial[place.by_urgency].served = sale.quantity
    return cost


cdef double book_sales(const Horizon* horizon, const Product* product, Selling* selling, bint patient) noexcept nogil:
    cdef const Sale* sale
    cdef double cost = 0
    cdef int index
    set_levels(&selling.stock, selling.level, product.point_count + 1)
    if selling.kept[product.point_count]:
        set_levels(&selling.expired, selling.kept, product.point_count + 1)
    for index in selling.order[:product.sale_count]:
        sale, selling.trial[index] = &product.sales[index], Booking(0, 0, 0)
        if not (sale.is_firm or sale.loss > 0 or (patient and product.limited)):  # it may save an expiry or overflow
            continue
        if sale.period and patient:
            _reserve_demand(horizon, product, selling, index)
        elif sale.period:
            cost += _book_demand(horizon, product, selling, index, sale.quantity)
        else:
            _book_order(product, selling, index, max(sale.point, sale.last_point if patient else 0))
            if sale.is_firm:
                selling.barrier[sale.last_point] = max(selling.barrier[sale.last_point], selling.trial[index].point)
    return _advance(horizon, product, selling) if patient else cost
