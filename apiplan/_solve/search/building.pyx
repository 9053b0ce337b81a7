"""Builds a first plan. A job stays where it is put until all have their places."""

from libc.math cimport INFINITY, pow, round, sqrt
from libc.stdlib cimport free, malloc

from apiplan._plant.records cimport Pattern, Sale, Source
from apiplan._plant.runs cimport whole_up
from apiplan._rules.booking cimport Booking
from apiplan._rules.demand cimport first_point_over
from apiplan._rules.lanes cimport FIRM, Entry, Job, Stock, through
from apiplan._rules.material cimport noise_in, total_of_lane
from apiplan._rules.times cimport moves_at
from apiplan._solve.rng cimport Random, chance, scatter, uniform
from apiplan._solve.search.edits cimport begin_move, keep_move, undo_move
from apiplan._solve.search.placing cimport complete_move
from apiplan._solve.search.releasing cimport release_all
from apiplan._solve.search.scoring cimport book_move, score_all, score_move
from apiplan._solve.search.sizing cimport add_job, choose_source
from apiplan._solve.search.state cimport Heap, Item, Score, beside, fault_of, harms_stocks, pop, push
from apiplan._solve.search.wanting cimport renew_wanted

# The insertions of which the least harmful is taken, and those that may fail before a product is given up.
cdef int CHOICES = 8, ATTEMPTS = 20
# How much worse it is to push a job aside than to wait, and the places that a job tries on each side.
cdef double PUSHING = 1000
cdef int PLACES = 1000
# The share of the time until its deadline by which a sale is served late, rather than given up.
cdef double PATIENCE = 0.4


cdef inline double _covered(const Stock* stock) noexcept nogil:
    cdef const Entry* last = stock.makers.previous
    return (through(last) if last.job != NULL else 0.0) - total_of_lane(&stock.users)


cdef inline int _first_short_point(const Stock* stock) noexcept nogil:
    cdef double covered = _covered(stock)
    return first_point_over(stock, covered + noise_in(covered))


cdef inline double _sold_by(const Stock* stock, int point) noexcept nogil:
    """What makers must have released by a point for demand and sales alone."""
    return stock.wanted[point] - stock.keep[point]


cdef int _first_late_point(const Stock* stock, double covered, int point) noexcept nogil:
    while point <= stock.product.point_count and _sold_by(stock, point) <= covered + noise_in(covered):
        point += 1
    return point


cdef inline double _time_of(const State* state, const Stock* stock, int point) noexcept nogil:
    if point > stock.product.point_count:
        return state.horizon.end + state.horizon.length
    return stock.product.times[point]


cdef void _plan_sales(State* state, Stock* stock, double least_loss) noexcept nogil:
    cdef const Sale* sales = stock.product.sales
    cdef int index
    for index in range(stock.product.sale_count):
        stock.planned[index] = sales[index].quantity
        if not sales[index].is_firm and sales[index].loss <= least_loss:
            stock.planned[index] = 0
    renew_wanted(state, stock)


cdef const Sale* _first_to_give_up(const Stock* stock) noexcept nogil:
    """A planned sale at the first point that is short, if it is not firm. Or NULL."""
    cdef const Sale* sales = stock.product.sales
    cdef int index, point = _first_short_point(stock)
    for index in range(stock.product.sale_count):
        if sales[index].point == point and stock.planned[index] and not sales[index].is_firm:
            return &sales[index]
    return NULL


cdef void build(State* state, Budget budget, const Outline* outline) noexcept nogil:
    cdef Heap turns = Heap(<Item*> malloc((state.watched_count + 1) * sizeof(Item)), 0)
    cdef Stock* stock
    if turns.items == NULL:
        return
    state.is_building = True
    for stock in state.watched[:state.watched_count]:
        if stock.selling != NULL:
            _plan_sales(state, stock, outline.least_losses[stock - state.stocks])
        _queue_turn(state, &turns, stock, outline)
    while turns.size and not budget.spent():
        stock = <Stock*> pop(&turns)
        if _cover_next(state, budget, stock, outline):
            _queue_turn(state, &turns, stock, outline)
    free(turns.items)
    state.is_building = False
    if state.has_sales:
        score_all(state, True)
    release_all(state, budget)


cdef void _queue_turn(const State* state, Heap* turns, Stock* stock, const Outline* outline) noexcept nogil:
    cdef int point = _first_short_point(stock)
    cdef double deadline = _time_of(state, stock, _first_late_point(stock, _covered(stock), point))
    cdef double turn = min(_time_of(state, stock, point) + outline.patience, deadline)
    if point <= stock.product.point_count and stock.product.source_count:
        push(turns, outline.leads[stock - state.stocks] - turn, stock)


cdef bint _cover_next(State* state, Budget budget, Stock* stock, const Outline* outline) noexcept nogil:
    """Tries insertions until one does no harm, or else repeats the least harmful. A sale may be given up instead."""
    cdef double harm, least = INFINITY
    cdef const Sale* sale = _first_to_give_up(stock)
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
        if sale != NULL and harm < INFINITY and _is_too_late(state, stock, sale, &score):
            harm = INFINITY
        undo_move(state)
        if harm < least:
            least, best, best_attempt = harm, random, attempt
        if (least < INFINITY or sale != NULL) and attempt + 1 >= CHOICES:
            break
    if least == INFINITY and sale != NULL:
        stock.planned[sale - stock.product.sales] = 0
        renew_wanted(state, stock)
    if least == INFINITY:
        return sale != NULL
    random, state.random = state.random, best
    harm = _insert(state, stock, outline, best_attempt, &score)
    state.random = random
    if harm == INFINITY:
        undo_move(state)
        return False
    _keep_in_place(state, score)
    return True


cdef bint _is_too_late(const State* state, const Stock* stock, const Sale* sale, const Score* score) noexcept nogil:
    """Whether the move does harm, or serves the sale so late that those after it would be late too."""
    cdef const Booking* booking = &stock.selling.bookings[sale - stock.product.sales]
    cdef double due = stock.product.times[sale.point], deadline = stock.product.times[sale.last_point]
    return fault_of(score) > fault_of(&state.score) + 1e-6 or not booking.served or (
        booking.time > due + PATIENCE * (deadline - due)
    )


cdef void _keep_in_place(State* state, Score score) noexcept nogil:
    cdef Job* job
    book_move(state, score)
    for job in state.touched[:state.touched_count]:
        job.now.mode, job.now.wish, job.now.latest = FIRM, job.now.start, job.now.start
    keep_move(state)


cdef double _choose_manner(State* state, int attempt, double time, double deadline) noexcept nogil:
    """Each further attempt strays more from the first. Returns the share of a usual job that it is to make."""
    state.thorough = state.forwards = state.yielding = state.eager = True
    state.polite = state.resources.count > 0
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
    cdef int point = _first_short_point(stock)
    cdef double covered = _covered(stock), time = _time_of(state, stock, point)
    cdef double size = outline.sizes[stock - state.stocks]
    cdef double deadline = _time_of(state, stock, _first_late_point(stock, covered, point))
    begin_move(state)
    if point > stock.product.point_count:
        return INFINITY
    state.any_recipe = outline.any_recipe
    cdef double share = _choose_manner(state, attempt, time, deadline)
    cdef Source source = choose_source(state, stock, NULL, state.time_of_need)
    cdef const Pattern* pattern = &state.recipes[source.recipe].pattern
    cdef double need = stock.wanted_peak[max(point, first_point_over(stock, covered + size) - 1)] - covered
    need = min(need, max(need / max(round(need / size), 1.0), _sold_by(stock, point) - covered))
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
    harm += _lateness(job.main, covered) * need * stock.per_batch / state.duration
    return harm / sqrt(share) if harm > 1e-6 else 0.0


cdef double _lateness(const Entry* maker, double covered) noexcept nogil:
    """The longest that demand waits for the maker, after others have covered so much."""
    cdef double missing, lateness = 0
    cdef int batch, point
    for point in range(_first_late_point(maker.stock, covered, 1), maker.stock.product.point_count + 1):
        missing = _sold_by(maker.stock, point) - covered - noise_in(covered)
        batch = whole_up(missing * maker.per_size, maker.job.now.batches) - 1
        lateness = max(lateness, moves_at(maker, maker.job.now.start, batch) - maker.stock.product.times[point])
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
