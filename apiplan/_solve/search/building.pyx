"""Builds a first plan. A job stays where it is put until all have their places."""

from libc.math cimport INFINITY, pow, round, sqrt
from libc.stdlib cimport free, malloc

from apiplan._plant.records cimport Pattern, Source
from apiplan._plant.runs cimport whole_up
from apiplan._rules.lanes cimport FIRM, Entry, Job, Stock, moves_at, through
from apiplan._rules.material cimport noise_in, total_of_lane
from apiplan._rules.sales cimport first_period_over
from apiplan._solve.rng cimport Random, chance, scatter, uniform
from apiplan._solve.search.edits cimport begin_move, keep_move, undo_move
from apiplan._solve.search.placing cimport complete_move
from apiplan._solve.search.releasing cimport release_all
from apiplan._solve.search.scoring cimport book_move, score_move
from apiplan._solve.search.sizing cimport add_job, choose_source
from apiplan._solve.search.state cimport Heap, Item, Score, beside, fault_of, harms_stocks, pop, push

# The insertions of which the least harmful is taken, and those that may fail before a product is given up.
cdef int CHOICES = 8, ATTEMPTS = 20
# How much worse it is to push a job aside than to wait, and the places that a job tries on each side.
cdef double PUSHING = 1000
cdef int PLACES = 1000


cdef inline double _covered(const Stock* stock) noexcept nogil:
    cdef const Entry* last = stock.makers.previous
    return (through(last) if last.job != NULL else 0.0) - total_of_lane(&stock.users)


cdef inline int _first_short_period(const State* state, const Stock* stock) noexcept nogil:
    cdef double covered = _covered(stock)
    return first_period_over(stock, state.horizon.periods, covered + noise_in(covered))


cdef inline double _demand_left(const Stock* stock, int period) noexcept nogil:
    return -stock.product.base[period] - _covered(stock)


cdef int _first_late_period(const State* state, const Stock* stock, double covered, int period) noexcept nogil:
    while period <= state.horizon.periods and stock.product.base[period] + covered >= -noise_in(covered):
        period += 1
    return period


cdef void build(State* state, Budget budget, const Outline* outline) noexcept nogil:
    cdef Heap turns = Heap(<Item*> malloc((state.watched_count + 1) * sizeof(Item)), 0)
    cdef Stock* stock
    if turns.items == NULL:
        return
    for stock in state.watched[:state.watched_count]:
        _queue_turn(state, &turns, stock, outline)
    while turns.size and not budget.spent():
        stock = <Stock*> pop(&turns)
        if _cover_next(state, budget, stock, outline):
            _queue_turn(state, &turns, stock, outline)
    free(turns.items)
    release_all(state, budget)


cdef void _queue_turn(const State* state, Heap* turns, Stock* stock, const Outline* outline) noexcept nogil:
    cdef int period = _first_short_period(state, stock)
    cdef double deadline = _first_late_period(state, stock, _covered(stock), period) * state.horizon.length
    cdef double turn = min(period * state.horizon.length + outline.patience, deadline)
    if period <= state.horizon.periods and stock.product.source_count:
        push(turns, outline.leads[stock - state.stocks] - turn, stock)


cdef bint _cover_next(State* state, Budget budget, Stock* stock, const Outline* outline) noexcept nogil:
    """Tries insertions until one does no harm, or else repeats the least harmful."""
    cdef double harm, least = INFINITY
    cdef Random random, best = state.random
    cdef Score score
    cdef int attempt, best_attempt = 0
    for attempt in range(ATTEMPTS):
        budget.work += 1
        random = state.random
        harm = _insert(state, stock, outline, attempt, &score)
        if harm <= 0:
            _keep_in_place(state, score)
            return True
        undo_move(state)
        if harm < least:
            least, best, best_attempt = harm, random, attempt
        if least < INFINITY and attempt + 1 >= CHOICES:
            break
    if least == INFINITY:
        return False
    random, state.random = state.random, best
    harm = _insert(state, stock, outline, best_attempt, &score)
    state.random = random
    if harm == INFINITY:
        undo_move(state)
        return False
    _keep_in_place(state, score)
    return True


cdef void _keep_in_place(State* state, Score score) noexcept nogil:
    cdef Job* job
    book_move(state, score)
    for job in state.touched[:state.touched_count]:
        job.now.mode, job.now.wish, job.now.latest = FIRM, job.now.start, job.now.start
    keep_move(state)


cdef double _choose_manner(State* state, int attempt, double time, double deadline) noexcept nogil:
    """Each further attempt strays more from the first. Returns the share of a usual job that it is to make."""
    state.thorough = state.forwards = state.yielding = state.eager = True
    state.pushing, state.places, state.time_of_need, state.margin = PUSHING, PLACES, time, 10 * state.duration
    if not attempt:
        return 1
    state.any_recipe += 0.02 * attempt
    state.time_of_need += uniform(&state.random) * max(0.0, deadline - time)
    state.margin *= scatter(&state.random, 2)
    state.eager = chance(&state.random, 0.9)
    state.forwards = state.eager or chance(&state.random, 0.3)
    state.pushing = pow(PUSHING, uniform(&state.random))
    state.modest &= chance(&state.random, 0.5)
    return pow(0.5, attempt * (0.6 + 0.4 * uniform(&state.random)) if attempt < CHOICES else 6 * uniform(&state.random))


cdef double _insert(State* state, Stock* stock, const Outline* outline, int attempt, Score* score) noexcept nogil:
    """Begins a move that covers the product's next need. Returns the fault that it causes, or leaves of that need."""
    cdef int period = _first_short_period(state, stock), periods = state.horizon.periods
    cdef double covered = _covered(stock), time = period * state.horizon.length
    cdef double size = outline.sizes[stock - state.stocks]
    cdef double deadline = _first_late_period(state, stock, covered, period) * state.horizon.length
    begin_move(state)
    if period > periods:
        return INFINITY
    state.any_recipe = outline.any_recipe
    cdef double share = _choose_manner(state, attempt, time, deadline)
    cdef Source source = choose_source(state, stock, NULL, state.time_of_need)
    cdef const Pattern* pattern = &state.recipes[source.recipe].pattern
    cdef double need = stock.wanted_peak[max(period, first_period_over(stock, periods, covered + size) - 1)] - covered
    need = min(need, max(need / max(round(need / size), 1.0), _demand_left(stock, period)))
    need = min(need, pattern.max_batches * pattern.outputs[source.output].quantity)
    cdef Job* job = add_job(state, source, beside(state, 4 * state.horizon.end, True), 0, NULL)  # after all others
    if job == NULL:
        return INFINITY
    job.main.need = share * need + _spare_of(stock)
    job.now.wish = min(0.03 * state.horizon.end, max(0.0, deadline - time))
    if attempt:
        job.now.wish = state.time_of_need - time + (uniform(&state.random) - 0.7) * attempt * state.duration
    complete_move(state)
    if state.failed or _covered(stock) <= covered or not score_move(state, 1, INFINITY, score):
        return INFINITY
    if job.now.start > 2 * state.horizon.end or harms_stocks(score, &state.score):
        return INFINITY
    cdef double harm = fault_of(score) - fault_of(&state.score) - stock.new_balance.overdue + stock.balance.overdue
    harm += _lateness(state, job.main, covered) * need * stock.per_batch / state.duration
    return harm / sqrt(share) if harm > 1e-6 else 0.0


cdef double _lateness(const State* state, const Entry* maker, double covered) noexcept nogil:
    """The longest that demand waits for the maker, after others have covered so much."""
    cdef double missing, lateness = 0
    cdef int batch, period
    for period in range(_first_late_period(state, maker.stock, covered, 1), state.horizon.periods + 1):
        missing = -maker.stock.product.base[period] - covered - noise_in(covered)
        batch = whole_up(missing * maker.per_size, maker.job.now.batches) - 1
        lateness = max(lateness, moves_at(maker, maker.job.now.start, batch) - period * state.horizon.length)
        if batch == maker.job.now.batches - 1:
            break
    return lateness


cdef inline double _spare_of(const Stock* stock) noexcept nogil:
    """What the makers cover beyond their needs. The new job is asked for that too, since it is rounded with them."""
    cdef const Entry* maker = stock.makers.next
    cdef double spare = -stock.makers.need
    while maker.job != NULL:
        if maker.job.main == maker and maker.spare < INFINITY:
            spare += maker.job.now.batches * maker.size - maker.need
        maker = maker.next
    return spare - (stock.makers.previous.lost if stock.makers.previous.job != NULL else 0.0)
