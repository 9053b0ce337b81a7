"""Batch counts, from the end products back."""

from libc.math cimport INFINITY, fabs

from apiplan._plant.records cimport Pattern
from apiplan._plant.runs cimport whole_up
from apiplan._rules.demand cimport first_point_over
from apiplan._rules.lanes cimport quantity_of
from apiplan._rules.material cimport noise_in, outside_at, total_of_lane
from apiplan._rules.shutdowns cimport clear_of_shutdowns
from apiplan._rules.stability cimport fewest_batches, is_pinned, most_batches
from apiplan._rules.storage cimport roomy_batches
from apiplan._rules.times cimport last_move
from apiplan._solve.rng cimport chance, uniform
from apiplan._solve.search.edits cimport add_batches, find_in_lane, new_job, put_after, unlink_job
from apiplan._solve.search.pegging cimport peg
from apiplan._solve.search.state cimport beside, pop, queue_stock

from apiplan._model.limits import MAX_CAMPAIGNS

cdef int MOST_JOBS = MAX_CAMPAIGNS
# The chance that a new maker has the recipe of its neighbour.
cdef double SAME_RECIPE = 0.7
# How often one move may size a stock. Only a recycle loop that needs ever more comes back so often.
cdef int MOST_ROUNDS = 8


cdef void open_stock(State* state, Stock* stock) noexcept nogil:
    if stock.opened == state.move:
        return
    stock.opened, stock.rounds = state.move, 0
    queue_stock(state, stock)
    cdef Entry* user = stock.users.next
    cdef Entry* maker = stock.makers.next
    cdef Entry* last = &stock.makers
    cdef Entry* following
    cdef double made = 0, by_products = 0, needed = 0, taken = -stock.outside, covered
    cdef bint ends_a_user
    last.need = 0
    while maker.job != NULL:
        made += quantity_of(maker)
        if maker.job.main != maker:
            by_products += quantity_of(maker)
        else:
            covered, following, ends_a_user = made - maker.lost, next_main(maker, True), False
            while user.job != NULL and (
                following == NULL or user.job.key < following.job.key
                if stock.product.watched else taken + quantity_of(user) <= covered + noise_in(covered)
            ):
                taken, user.source, user, ends_a_user = taken + quantity_of(user), maker, user.next, True
            if stock.product.watched:
                maker.spare = covered - _wanted_within(stock, covered, following == NULL)
                ends_a_user = following == NULL
            else:
                maker.spare, ends_a_user = covered - taken, ends_a_user or user.job == NULL
            if maker.spare < -noise_in(covered) or (
                maker.spare >= maker.size - noise_in(covered)
                and not (ends_a_user and maker.job.now.batches == fewest_batches(maker.job))
                and (following != NULL or stock.product.watched or stock.users.next.job == NULL or stock.recycled)
            ):
                maker.spare = 0.5 * maker.size  # it covers nothing in particular, so it is rounded to the nearest
            maker.need = covered - maker.spare - by_products - needed
            needed, last = needed + maker.need, maker
        maker = maker.next
    while user.job != NULL:
        user.source, user = last, user.next
    if last.job == NULL:
        last.need = min(0.0, _wanted_within(stock, INFINITY, True) - by_products)


cdef double _wanted_within(const Stock* stock, double covered, bint is_last) noexcept nogil:
    """What is wanted in all or, for a maker that is not the last, by the last point that it covers."""
    cdef int last = stock.product.point_count
    if is_last:
        return total_of_lane(&stock.users) + (stock.wanted_peak[last] if stock.product.watched else -stock.outside)
    if stock.users.next.job != NULL:
        return INFINITY
    return stock.wanted_peak[first_point_over(stock, covered + noise_in(covered)) - 1]


cdef inline Entry* _source_of(Entry* user) noexcept nogil:
    """A maker that was removed has left its heir as its own `source`."""
    while user.source.job != NULL and not user.source.job.now.batches:
        user.source = user.source.source
    return user.source


cdef void _add_need(Entry* maker, double quantity) noexcept nogil:
    """What a maker cannot give up is given up by those before it."""
    cdef Entry* earlier
    while quantity < 0 and maker.job != NULL and maker.need + quantity < 0:
        earlier = next_main(maker, False)
        if earlier == NULL:
            break
        quantity, maker.need = quantity + max(maker.need, 0.0), min(maker.need, 0.0)
        maker = earlier
    maker.need += quantity


cdef inline Entry* _nearest_main(Entry* maker, bint later) noexcept nogil:
    """The next maker on one side, or else on the other, or else the head."""
    cdef Entry* other = next_main(maker, later)
    other = other if other != NULL else next_main(maker, not later)
    return other if other != NULL else &maker.stock.makers


cdef void set_batches(State* state, Job* job, int batches) noexcept nogil:
    cdef Entry* entry
    cdef int more = batches - job.now.batches
    if not more:
        return
    for entry in job.inputs[:job.input_count + job.output_count]:
        queue_stock(state, entry.stock)
        if not entry.stock.product.purchased:
            open_stock(state, entry.stock)
    for entry in job.inputs[:job.input_count]:
        if entry.source != NULL and not entry.stock.product.purchased:
            _add_need(_source_of(entry), more * entry.size)
    for entry in job.outputs[:job.output_count]:
        if entry == job.main:
            continue
        if entry.twin != NULL or next_main(entry, True) != NULL or next_main(entry, False) == NULL:
            _add_need(_nearest_main(entry, entry.twin == NULL), -more * entry.size)
    add_batches(state, job, more)


cdef Job* add_job(State* state, Source source, double key, double need, Entry* previous) noexcept nogil:
    cdef const Pattern* pattern = &state.recipes[source.recipe].pattern
    cdef int index
    for index in range(pattern.input_count + pattern.output_count):
        if not state.stocks[pattern.inputs[index].product].product.purchased:
            open_stock(state, &state.stocks[pattern.inputs[index].product])
    state.failed |= state.job_count + state.lifted_count > MOST_JOBS
    state.failed |= state.lifted_count > min(state.most_lifted, state.reach)
    cdef Job* job = new_job(state, source.recipe, source.output, key)
    if job == NULL:
        return NULL
    if job.main != NULL:
        job.main.need, job.main.spare = need, INFINITY
        if previous != NULL:
            put_after(state, job.main, previous)
    set_batches(state, job, fewest_batches(job))
    return job


cdef void remove_job(State* state, Job* job) noexcept nogil:
    set_batches(state, job, 0)
    if job.main != NULL:
        _nearest_main(job.main, True).need += job.main.need
        job.main.source = _nearest_main(job.main, False)
    unlink_job(state, job)


cdef inline double _distance_to_room(const State* state, int recipe, double time) noexcept nogil:
    """How far from a time the recipe can run, if the units are free."""
    cdef const Pattern* pattern = &state.recipes[recipe].pattern
    cdef double earliest = state.earliest[recipe]
    time = min(time, state.horizon.end)
    cdef double start = clear_of_shutdowns(state.units, pattern, pattern.min_batches, time, False)
    if start < earliest:
        start = clear_of_shutdowns(state.units, pattern, pattern.min_batches, max(time, earliest), True)
    return fabs(start - time)


cdef Source choose_source(State* state, const Stock* stock, const Entry* like, double time) noexcept nogil:
    cdef const Source* source
    cdef Source chosen = stock.product.sources[0]
    cdef double distance, weight, total = 0
    if stock.product.source_count == 1:
        return chosen
    if like != NULL and chance(&state.random, SAME_RECIPE):
        return Source(like.job.recipe_index, <int> (like - like.job.outputs))
    for source in stock.product.sources[:stock.product.source_count]:
        distance = _distance_to_room(state, source.recipe, time) / (2 * state.duration)
        weight = state.shares[source.recipe] if not source.output or not stock.main_source_count else 0.0
        weight += state.any_recipe * (0.2 if source.output else 1.0)
        weight /= 1 + distance * distance * distance * distance
        total += weight
        chosen = source[0] if uniform(&state.random) * total < weight else chosen
    return chosen


cdef Entry* _add_makers(State* state, Stock* stock, Entry* previous, double key, double need) noexcept nogil:
    """As many makers of one recipe as the need takes. Returns the last."""
    cdef Entry* like = previous if previous.job != NULL and previous.job.main == previous else next_main(previous, True)
    cdef double time = state.time_of_need if state.thorough else key
    cdef Source source = choose_source(state, stock, NULL if state.thorough else like, time)
    cdef const Pattern* pattern = &state.recipes[source.recipe].pattern
    cdef double most = pattern.max_batches * pattern.outputs[source.output].quantity
    cdef int _maker, count = max(1, whole_up((need - noise_in(need)) / most, MOST_JOBS))
    cdef Job* job
    while previous.next.job != NULL and previous.next.job.main != previous.next and previous.next.job.key < key:
        previous = previous.next  # earlier users may count on these by-products
    key -= state.spacing * (pattern.tail + need / most * pattern.max_batches * pattern.cycle_time)
    state.failed |= count > 1 and need / most * pattern.max_batches * pattern.cycle_time > state.horizon.end
    for _maker in range(count):
        job = add_job(state, source, beside(state, key, False), need / count, previous)
        if job == NULL:
            break
        previous = job.main
    return previous


cdef void _supply(State* state, Stock* stock, Entry* user) noexcept nogil:
    """A new user shares the maker of the user before it, or gets its own, which then serves the later ones too."""
    cdef Entry* shared = _source_of(user.previous) if user.previous.job != NULL else &stock.makers
    cdef Entry* later = user.next
    cdef double need = quantity_of(user)
    if stock.product.watched:
        shared = next_main(&stock.makers, False)
        while shared != NULL and shared.job.key > user.job.key:
            shared = next_main(shared, False)
        shared = shared if shared != NULL else &stock.makers
    if not stock.main_source_count:  # by-products may cover a part of it
        need = min(need, _lack_of(state, stock))
    if not stock.product.source_count or not need or state.shrinking or user.twin != NULL or (
        shared.need + need <= 0 if shared.job == NULL else not chance(&state.random, state.own_makers)
    ):
        user.source = shared if shared.job != NULL else _nearest_main(shared, True)
        if not state.thorough and next_main(user.source, True) != NULL and chance(&state.random, 0.5):
            user.source = next_main(user.source, True)
        user.source.need += need
        return
    user.source = _add_makers(state, stock, shared, user.job.key, need)
    while shared.job != NULL and later.job != NULL and later.source != NULL and _source_of(later) == shared:
        pass_need(shared, user.source, quantity_of(later))
        later.source, later = user.source, later.next


cdef double _lack_of(const State* state, const Stock* stock) noexcept nogil:
    cdef const Entry* maker = stock.makers.next
    cdef const Entry* user = stock.users.previous
    if user.job == NULL:
        return 0
    cdef double outside = outside_at(stock, last_move(user, user.job.key)) if stock.product.watched else stock.outside
    outside = min(max(outside, stock.outside), stock.outside + stock.product.due[state.horizon.periods])
    cdef double lack = total_of_lane(&stock.users) - outside - stock.makers.need
    while maker.job != NULL:
        lack -= maker.need if maker.job.main == maker else quantity_of(maker)
        maker = maker.next
    return max(lack, 0.0)


cdef bint add_for_lack(State* state, Stock* stock, double key) noexcept nogil:
    open_stock(state, stock)
    cdef double lack = _lack_of(state, stock)
    if lack <= noise_in(stock.balance.flow):
        return False
    _add_makers(state, stock, find_in_lane(state, &stock.makers, key), key, lack)
    return True


cdef void _cover_users(State* state, Stock* stock) noexcept nogil:
    """Whatever else the makers are needed for, all batches must find their input in the end."""
    cdef Entry* last = _nearest_main(&stock.makers, False)
    cdef double missing
    last.need += _lack_of(state, stock)
    if last.job == NULL and last.need > noise_in(stock.outside) and stock.product.source_count:
        missing, last.need = last.need, 0
        _add_makers(state, stock, last, stock.users.previous.job.key, missing)


cdef inline int _largest(const State* state, const Job* job) noexcept nogil:
    if not state.modest:
        return most_batches(job)
    cdef int batches = job.old.batches if job.touched == state.move else job.now.batches
    return min(roomy_batches(job, max(batches, fewest_batches(job))), most_batches(job))


cdef void _size_makers(State* state, Stock* stock) noexcept nogil:
    cdef Entry* maker = next_main(&stock.makers, False)
    cdef Entry* other
    cdef double excess, missing = stock.makers.need, lost = 0
    while maker != NULL:  # what is too much for one job falls to the one before
        other = next_main(maker, False)
        excess = maker.need - most_batches(maker.job) * maker.size
        if other != NULL and excess > 0:
            pass_need(maker, other, excess)
        maker = other
    maker = next_main(&stock.makers, True)
    while maker != NULL and not state.failed:
        missing, lost = missing + maker.need + maker.lost - lost, maker.lost
        excess = missing - _largest(state, maker.job) * maker.size
        if excess > noise_in(missing) and stock.product.source_count and not state.shrinking:
            excess = max(excess, min(fewest_batches(maker.job) * maker.size, 0.5 * missing))
            _add_makers(state, stock, maker, beside(state, beside(state, maker.job.key, True), True), excess)
            maker.need, missing = maker.need - excess, missing - excess
        other = next_main(maker, True)
        if fabs(quantity_of(maker) - missing - maker.spare) <= noise_in(missing):  # nothing has changed for it
            missing -= quantity_of(maker)
        elif missing <= noise_in(stock.balance.flow) and not is_pinned(maker.job):
            missing -= maker.need
            remove_job(state, maker.job)
        else:
            _size_for(state, maker, missing - noise_in(stock.balance.flow))
            maker.spare, missing = quantity_of(maker) - missing, missing - quantity_of(maker)
        maker = other


cdef inline void _size_for(State* state, Entry* maker, double quantity) noexcept nogil:
    cdef int batches = max(whole_up(quantity * maker.per_size, most_batches(maker.job)), fewest_batches(maker.job))
    set_batches(state, maker.job, min(batches, maker.job.now.batches) if state.shrinking else batches)


cdef void resize(State* state) noexcept nogil:
    cdef Stock* stock
    cdef Entry* user
    while state.stale.size and not state.failed:
        stock = <Stock*> pop(&state.stale)
        if stock.opened == state.move and stock.rounds < MOST_ROUNDS:
            stock.rounds += 1
            user = stock.users.next
            while user.job != NULL and not state.failed:
                if user.source == NULL:
                    _supply(state, stock, user)
                user = user.next
            if stock.users.next.job != NULL and not state.shrinking:
                _cover_users(state, stock)
            if not state.shrinking or _lack_of(state, stock) <= noise_in(stock.balance.flow):
                _size_makers(state, stock)
        stock.queued = 0
        state.visits += 1
        peg(state, stock)
