"""Moves that change which sales are planned for, and with them how much is made."""

from libc.math cimport INFINITY, fabs

from apiplan._plant.records cimport Pattern, Sale, Source
from apiplan._plant.runs cimport whole_up
from apiplan._rules.demand cimport first_point_over
from apiplan._rules.lanes cimport Entry, Stock, quantity_of, through
from apiplan._rules.material cimport noise_in
from apiplan._rules.times cimport moves_at
from apiplan._solve.rng cimport chance, few, scatter, uniform
from apiplan._solve.search.choosing cimport along, any_unit, choose_short_stock, downstream
from apiplan._solve.search.edits cimport lift
from apiplan._solve.search.sizing cimport add_job, choose_source, next_main, open_stock
from apiplan._solve.search.state cimport beside, set_number
from apiplan._solve.search.wanting cimport renew_wanted


cdef inline double _nearness(const State* state, double distance) noexcept nogil:
    distance /= 3 * state.duration
    return 1 / (1 + distance * distance * distance * distance)


cdef int _choose_lost(State* state, const Stock* stock, double time) noexcept nogil:
    """A sale that is not planned for in full, or -1: the likelier the more it is worth and the nearer to a time."""
    cdef const Sale* sales = stock.product.sales
    cdef double weight, total = 0
    cdef int index, chosen = -1
    for index in range(stock.product.sale_count):
        if sales[index].quantity - stock.planned[index] > noise_in(sales[index].quantity) and sales[index].loss > 0:
            weight = sales[index].loss * sales[index].loss
            weight *= _nearness(state, sales[index].due - time) if time < INFINITY else 1.0
            total += weight
            chosen = index if uniform(&state.random) * total < weight else chosen
    return chosen


cdef double _plan_more(State* state, Stock* stock, int index, double quantity) noexcept nogil:
    """Plans for this sale, and for others around its time, up to about a quantity. Returns how much that is."""
    cdef const Sale* sale
    cdef double part, total = 0, time = stock.product.sales[index].due
    while index >= 0:
        sale = &stock.product.sales[index]
        part = min(sale.quantity - stock.planned[index], quantity - total if sale.period else INFINITY)
        if fabs(sale.due - time) > 12 * state.duration or (0 < total > quantity - part and chance(&state.random, 0.6)):
            break
        set_number(state, &stock.planned[index], stock.planned[index] + part)
        total += part
        index = _choose_lost(state, stock, time + state.duration) if total < quantity - noise_in(quantity) else -1
    renew_wanted(state, stock)
    return total


cdef Entry* _maker_before(Stock* stock, double time) noexcept nogil:
    """The last that begins to release by a time, or NULL."""
    cdef Entry* maker = next_main(&stock.makers, False)
    while maker != NULL and moves_at(maker, maker.job.now.start, 0) > time:
        maker = next_main(maker, False)
    return maker


cdef bint _serve(State* state, Stock* stock, double time) noexcept nogil:
    """A maker before the sales, or else after them, grows by whole batches. Or they get a new one."""
    cdef int index = _choose_lost(state, stock, time) if stock.selling != NULL and stock.product.source_count else -1
    if index < 0:
        return False
    open_stock(state, stock)
    time = max(stock.product.sales[index].due, 0.0)
    cdef Entry* maker = _maker_before(stock, time)
    if maker == NULL or chance(&state.random, 0.3):
        maker = next_main(maker if maker != NULL else &stock.makers, True)
    if maker != NULL and chance(&state.random, 0.6):
        maker.need += _plan_more(state, stock, index, max(maker.spare, 0.0) + few(&state.random, 0.5) * maker.size)
        if chance(&state.random, 0.4):
            lift(state, maker.job)
        return True
    cdef Source source = choose_source(state, stock, NULL, time)
    cdef const Pattern* pattern = &state.recipes[source.recipe].pattern
    cdef double size = pattern.outputs[source.output].quantity
    cdef int batches = whole_up(stock.lot_size * scatter(&state.random, 2) / size, pattern.max_batches)
    cdef double need = _plan_more(state, stock, index, max(batches, pattern.min_batches) * size)
    if chance(&state.random, 0.7):
        state.pushing, state.places, state.polite = 100, 12, state.resources.count > 0
    return add_job(state, source, beside(state, time - pattern.tail - pattern.cycle_time, False), need, NULL) != NULL


cdef bint serve_sales(State* state, Job* job) noexcept nogil:
    cdef Stock* stock
    if job == NULL or chance(&state.random, 0.5):
        stock = choose_short_stock(state)
        return stock != NULL and _serve(state, stock, INFINITY)
    job = downstream(job)
    return job.main != NULL and _serve(state, job.main.stock, job.key + state.duration)


cdef int _choose_planned(State* state, const Stock* stock, int first, int last) noexcept nogil:
    """A sale between two points that may be given up, or -1: the likelier the less it is worth."""
    cdef const Sale* sales = stock.product.sales
    cdef double weight, total = 0
    cdef int index, chosen = -1
    for index in range(stock.product.sale_count):
        if first <= sales[index].point <= last and stock.planned[index] and not sales[index].is_firm:
            weight = 1 / max(sales[index].loss * sales[index].loss * sales[index].loss, 1e-100)
            total += weight
            chosen = index if uniform(&state.random) * total < weight else chosen
    return chosen


cdef bint give_up_sales(State* state, Job* job) noexcept nogil:
    """A maker loses some batches or all, with sales that it serves."""
    cdef Entry* maker = downstream(job).main
    if maker == NULL or maker.stock.selling == NULL:
        return False
    cdef Stock* stock = maker.stock
    open_stock(state, stock)
    cdef double part, total = 0, quantity = few(&state.random, 0.5) * maker.size
    quantity = (quantity if chance(&state.random, 0.8) else quantity_of(maker)) - max(maker.spare, 0.0)
    cdef int first = first_point_over(stock, maker.before), last = first_point_over(stock, through(maker))
    cdef int index = _choose_planned(state, stock, first, last)
    while index >= 0 and total < quantity - noise_in(quantity):
        part = min(stock.planned[index], quantity - total if stock.product.sales[index].period else INFINITY)
        set_number(state, &stock.planned[index], stock.planned[index] - part)
        total, index = total + part, _choose_planned(state, stock, first, last)
    renew_wanted(state, stock)
    maker.need -= total
    return total > 0


cdef bint trade_sales(State* state, Job* job) noexcept nogil:
    """The time on a unit goes from the sales of one job to those of a neighbour there."""
    cdef Job* other = along(any_unit(state, job), chance(&state.random, 0.5), few(&state.random, 0.5)).job
    if other == NULL:
        return False
    other = downstream(other)
    if other.main == NULL or not give_up_sales(state, job):
        return False
    return _serve(state, other.main.stock, other.key + state.duration)
