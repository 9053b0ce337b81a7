"""Moves that add a job or replace one."""

from libc.math cimport pow

from apiplan._plant.records cimport Flow, Pattern, Sale, Source
from apiplan._plant.runs cimport whole_up
from apiplan._rules.booking cimport is_overdue_order
from apiplan._rules.lanes cimport FIXED, Entry, Stock, quantity_of
from apiplan._rules.material cimport noise_in
from apiplan._rules.stability cimport fewest_batches, is_pinned, most_batches
from apiplan._solve.rng cimport below, chance, few, scatter, uniform
from apiplan._solve.search.choosing cimport choose_short_stock
from apiplan._solve.search.edits cimport put_after, set_wish
from apiplan._solve.search.sizing cimport (
    add_for_lack, add_job, choose_source, next_main, open_stock, remove_job, set_batches,
)
from apiplan._solve.search.state cimport beside


cdef bint switch_recipe(State* state, Job* job) noexcept nogil:
    cdef Entry* own = job.main
    if own == NULL or own.stock.product.source_count < 2 or is_pinned(job):
        return False
    cdef Source source = own.stock.product.sources[below(&state.random, own.stock.product.source_count)]
    if source.recipe == job.recipe_index:
        return False
    open_stock(state, own.stock)
    if not chance(&state.random, 0.3):
        state.with_makers = 0
    cdef Job* new = add_job(state, source, beside(state, job.key, False), own.need, own.previous)
    if new == NULL:
        return False
    set_batches(state, new, max(whole_up(own.need * new.main.per_size, most_batches(new)), fewest_batches(new)))
    _share_makers(state, job, new)
    if job.now.mode <= FIXED and chance(&state.random, 0.5):
        set_wish(state, new, job.now.mode, job.now.wish)
    own.need = 0
    remove_job(state, job)
    return True


cdef bint rebuild(State* state, Job* job) noexcept nogil:
    """Some or all of a job's batches go to a new one before it, which has a chain of makers of its own."""
    cdef Entry* own = job.main
    if own == NULL or not job.input_count or not own.stock.product.source_count:
        return False
    open_stock(state, own.stock)
    cdef double need = own.need, key = min(job.key, job.now.latest)
    if chance(&state.random, 0.5) or is_pinned(job):
        need = min(need, own.size * <int> pow(job.now.batches, uniform(&state.random)))
    cdef Source source = choose_source(state, own.stock, own, key)
    if add_job(state, source, beside(state, key, False), need, own.previous) == NULL:
        return False
    own.need -= need
    return True


cdef void _share_makers(State* state, Job* old, Job* new) noexcept nogil:
    """The new job takes the place of the old one among the users of their common inputs."""
    cdef Entry* user
    cdef Entry* earlier
    for user in new.inputs[:new.input_count]:
        for earlier in old.inputs[:old.input_count]:
            if earlier.stock == user.stock and user.source == NULL:
                put_after(state, user, earlier)
                if not user.stock.product.purchased:
                    user.source = earlier.source
                    user.source.need += quantity_of(user)


cdef double _short_in_period(State* state, const Stock* stock, double* time) noexcept nogil:
    """What lacks at the end of some period, or 0. The time is that of a period since which it lacks."""
    cdef const double* keep = stock.product.keep
    cdef double weight, total = 0, noise = noise_in(stock.balance.flow)
    cdef int period, chosen = 0
    for period in range(1, state.horizon.periods + 1):
        if stock.net[period] + noise < (-stock.product.late_limit[period] if stock.balance.overdue else keep[period]):
            weight = (keep[period] - stock.net[period]) ** 2
            total += weight
            chosen = period if uniform(&state.random) * total < weight else chosen
    if not chosen:
        return 0
    period = chosen
    while period > 1 and stock.net[period - 1] + noise < keep[period - 1]:
        period -= 1
    time[0] = state.horizon.ends[period + below(&state.random, chosen - period + 1)]
    return keep[chosen] - stock.net[chosen]


cdef double _overdue_order(State* state, const Stock* stock, double* time) noexcept nogil:
    """The quantity and the deadline of some sales order that is overdue, or 0."""
    cdef const Sale* sale
    cdef double quantity = 0, total = 0
    for sale in stock.product.sales[:stock.product.sale_count]:
        if is_overdue_order(stock.product, sale, &stock.bookings[sale - stock.product.sales]):
            total += sale.quantity
            if uniform(&state.random) * total < sale.quantity:
                quantity, time[0] = sale.quantity, stock.product.times[sale.last_point]
    return quantity


cdef double _lacking_in_all(const State* state, const Stock* stock) noexcept nogil:
    """At the end of the horizon, with the firm sales that are never served."""
    cdef double lacking = stock.product.keep[state.horizon.periods] - stock.net[state.horizon.periods]
    cdef int index
    for index in range(stock.product.sale_count):
        lacking += stock.planned[index] - stock.bookings[index].served
    return max(lacking, 0.0)


cdef bint cover_shortfall(State* state, Job* _job) noexcept nogil:
    """A new job for demand that is overdue or, if none is, for stock that is lacking."""
    cdef Stock* stock = choose_short_stock(state)
    if stock == NULL or not stock.product.source_count:
        return False
    cdef double time = 0, need = _overdue_order(state, stock, &time) or _short_in_period(state, stock, &time)
    if not need:
        return False
    state.forwards = chance(&state.random, 0.5)
    if chance(&state.random, 0.5):
        state.pushing, state.places = 100, 50
    cdef Source source = choose_source(state, stock, NULL, time)
    cdef const Pattern* pattern = &state.recipes[source.recipe].pattern
    need = min(need, 2 * stock.lot_size)
    need *= 1.0 if chance(&state.random, 0.5) else scatter(&state.random, 2)
    need = min(need, pattern.max_batches * pattern.outputs[source.output].quantity)
    cdef Job* job = add_job(state, source, beside(state, time - pattern.tail - pattern.cycle_time, False), need, NULL)
    if job == NULL:
        return False
    cdef Entry* giver = next_main(job.main, chance(&state.random, 0.8))
    if giver != NULL and chance(&state.random, 0.9):  # unless more is wanted in all, another makes that much less
        giver.need -= max(0.0, need - _lacking_in_all(state, stock))
    return True


cdef bint cover_lack(State* state, Job* job) noexcept nogil:
    """A new maker just before a job, for material that batches lack. Sizing alone would add it to the last maker."""
    cdef Entry* entry
    for entry in job.inputs[:job.input_count + job.output_count]:
        if entry.stock.balance.damage and entry.stock.product.source_count:
            if add_for_lack(state, entry.stock, job.key):
                return not state.failed
    return False


cdef bint _relieves(const State* state, const Pattern* pattern) noexcept nogil:
    """Whether it takes a product that overflows, expires or is dear to hold."""
    cdef const Flow* flow
    cdef const Stock* stock
    for flow in pattern.inputs[:pattern.input_count]:
        stock = &state.stocks[flow.product]
        if stock.balance.damage or (stock.product.limited and stock.balance.avoidable > 0):
            return True
    return False


cdef bint add_any(State* state, Job* job) noexcept nogil:
    """What no demand asks for can pay: it may save a changeover, empty a store or be valued highly."""
    cdef int recipe = 0, _attempt
    for _attempt in range(few(&state.random, 0.8)):
        recipe = below(&state.random, state.recipe_count)
        if _relieves(state, &state.recipes[recipe].pattern):
            break
    cdef const Pattern* pattern = &state.recipes[recipe].pattern
    cdef double time = uniform(&state.random) * state.horizon.end
    if job != NULL and chance(&state.random, 0.5):
        time = job.key
    cdef int batches = min(pattern.min_batches - 1 + few(&state.random, 0.6), pattern.max_batches)
    cdef double need = batches * pattern.outputs[0].quantity if pattern.output_count else 0.0
    cdef Job* new = add_job(state, Source(recipe, 0), beside(state, time, False), need, NULL)
    if new == NULL or (new.main != NULL and new.main.stock.absent):
        return False
    set_batches(state, new, max(min(batches, most_batches(new)), fewest_batches(new)))
    if chance(&state.random, 0.7):
        set_wish(state, new, FIXED, time)
    return True
