"""Changes to the lanes, and the beginning and end of a move."""

from libc.limits cimport INT_MAX
from libc.math cimport INFINITY, fabs
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from apiplan._plant.plant cimport clock_for
from apiplan._rules.lanes cimport EAGER, FIRM, JUST_IN_TIME, NOT_BEFORE, MAKES, Hold, Home, Timing
from apiplan._rules.stability cimport has_pinned_start
from apiplan._solve.rng cimport random_bits
from apiplan._solve.search.holding cimport let_go
from apiplan._solve.search.state cimport (
    give_back, outdate, queue_backward, queue_forward, queue_stock, remember, retime_around, take_job, touch,
)

from apiplan._model.limits import MAX_BATCHES

cdef long long MOST_BATCHES = MAX_BATCHES


cdef void begin_move(State* state) noexcept nogil:
    state.move += 1
    state.failed = state.lenient = state.thorough = state.shrinking = state.bold = False
    state.eager = state.with_users = state.yielding = state.forwards = state.polite = False
    state.touched_count = state.lifted_count = state.changed_count = state.log_size = 0
    state.stale.size = state.backward.size = state.forward.size = 0
    state.own_makers, state.tolerated, state.deferred_count = 1, INFINITY, 0
    state.any_recipe = state.margin = state.with_makers = state.spacing = 0
    state.keeps_order = state.releasing = True
    state.modest = state.has_limits
    state.pushing, state.places = 3, 5
    state.later_aims = state.earlier_starts = state.earlier_aims = INT_MAX


cdef void undo_move(State* state) noexcept nogil:
    cdef Job* job
    cdef int index
    for index in range(state.log_size - 1, -1, -1):
        memcpy(state.log[index].address, &state.log[index].value, 8)
    for job in state.touched[:state.touched_count]:
        job.now, job.key, job.lifted = job.old, job.old.start, False
        if not job.old.batches:
            give_back(state, job)


cdef void keep_move(State* state) noexcept nogil:
    cdef Job* job
    for job in state.touched[:state.touched_count]:
        job.key, job.lifted = job.now.start, False
        if not job.now.batches:
            give_back(state, job)
        if job.old.batches and not job.now.batches:
            state.job_count -= 1
            state.jobs[job.place] = state.jobs[state.job_count]
            state.jobs[job.place].place = job.place
        elif job.now.batches and not job.old.batches:
            job.place, state.jobs[state.job_count] = state.job_count, job
            state.job_count += 1


cdef Job* new_job(State* state, int recipe, int output, double key) noexcept nogil:
    cdef Job* job = NULL if state.failed else take_job(state, recipe)
    cdef Entry* entry
    cdef Hold* own
    if job == NULL:
        state.failed = True
        return NULL
    job.now = Timing(
        start=key, latest=key, limit=key, due=key, soonest=0, wish=0, blocker=NULL, choice=0, clock=NULL,
        batches=0, mode=JUST_IN_TIME,
    )
    for entry in job.units[:job.unit_count if job.recipe.pattern.has_pools else 0]:
        entry.use = &job.recipe.pattern.uses[entry - job.units]  # so that a plan does not depend on which job is free
    for own in job.holds[:job.hold_count]:
        own.next, own.waited = NULL, -INFINITY
    _follow_units(state, job)
    job.key, job.cost, job.home = key, 0, NULL
    job.now.mode = EAGER if state.eager else JUST_IN_TIME
    for entry in job.outputs[:job.output_count]:
        if entry.stock.product.limited and (
            not entry.stock.product.watched or entry.stock.product.shelf_life < 2 * state.margin
        ):
            job.now.mode = JUST_IN_TIME
    job.tag = <int> (random_bits(&state.random) >> 33) | 1
    job.main = &job.outputs[output] if job.output_count else NULL
    touch(state, job)
    job.lifted, state.lifted[state.lifted_count] = True, job
    state.lifted_count += 1
    for entry in job.inputs[:job.input_count + job.output_count]:
        entry.before, entry.partner, entry.source = -1, NULL, NULL
        entry.lost = entry.need = entry.spare = 0
        link(state, entry, find_in_lane(state, _head_of(entry), key))
        queue_stock(state, entry.stock)
    if state.home_count and not state.lenient:
        _adopt_home(state, job)
    return job


cdef void _follow_units(State* state, Job* job) noexcept nogil:
    """Gives a job the clock and the number of its units."""
    cdef uint64_t calendars = 0
    cdef const Use* use
    cdef int index
    job.now.choice = 0
    for index in range(job.unit_count - 1, -1, -1):
        use = job.units[index].use
        calendars |= state.units[use.unit].calendar
        if use.pool != NULL:
            job.now.choice = job.now.choice * use.pool_size + _digit_of(use)
    job.now.clock = clock_for(state.units, calendars) if calendars else NULL


cdef inline int _digit_of(const Use* use) noexcept nogil:
    cdef int digit = 0
    while use.pool[digit].unit != use.unit:
        digit += 1
    return digit


cdef bint set_unit(State* state, Entry* entry, const Use* use) noexcept nogil:
    cdef Entry* other
    for other in entry.job.units[:entry.job.unit_count]:
        if other.use.unit == use.unit:
            return other == entry
    remember(state, &entry.use)
    entry.use = use
    _follow_units(state, entry.job)
    return True


cdef void set_choice(State* state, Job* job, int64_t choice) noexcept nogil:
    cdef Entry* entry
    for entry in job.units[:job.unit_count]:
        if entry.use.pool != NULL:
            remember(state, &entry.use)
            entry.use, choice = &entry.use.pool[choice % entry.use.pool_size], choice // entry.use.pool_size
    job.keeps_units = state.move
    _follow_units(state, job)


cdef void _adopt_home(State* state, Job* job) noexcept nogil:
    """A new job takes the place of the nearest one of its recipe that has gone."""
    cdef double distance = INFINITY
    cdef Home* home
    for home in state.homes[state.first_home[job.recipe_index]:state.first_home[job.recipe_index + 1]]:
        if home.job == NULL and fabs(home.start - job.key) < distance:
            job.home, distance = home, fabs(home.start - job.key)
    if job.home != NULL:
        remember(state, &job.home.job)
        job.home.job = job
        if job.home.pin_start:
            job.now.mode, job.now.wish = FIRM, job.home.start
            set_choice(state, job, job.home.choice)


cdef inline Entry* _head_of(Entry* entry) noexcept nogil:
    return &entry.stock.makers if entry.role == MAKES else &entry.stock.users


cdef inline void _wake_neighbours(State* state, const Entry* entry) noexcept nogil:
    queue_backward(state, entry.previous.job)
    if entry.next.job != NULL:
        touch(state, entry.next.job)  # its changeover may cost something else
        queue_forward(state, entry.next.job)


cdef inline void _leave_units(State* state, Job* job) noexcept nogil:
    cdef Entry* entry
    for entry in job.units[:job.unit_count]:
        _wake_neighbours(state, entry)
        unlink(state, entry)


cdef void unlink_job(State* state, Job* job) noexcept nogil:
    cdef Entry* entry
    touch(state, job)
    if not job.lifted:
        _leave_units(state, job)
    job.lifted = False
    if job.hold_count:
        let_go(state, job)
    for entry in job.inputs[:job.input_count + job.output_count]:
        unlink(state, entry)
        queue_stock(state, entry.stock)
        if entry.role == MAKES:
            outdate(state, entry.previous.job)
        elif entry.partner != NULL:
            outdate(state, entry.partner.job)
    if job.home != NULL:
        remember(state, &job.home.job)
        job.home.job = NULL


cdef void lift(State* state, Job* job) noexcept nogil:
    if not job.lifted and job.now.batches and state.lifted_count < state.room // 2:
        touch(state, job)
        _leave_units(state, job)
        if job.now.mode == NOT_BEFORE or (job.now.mode == FIRM and job.home == NULL):
            job.now.mode, job.now.wish = JUST_IN_TIME, 0
        job.lifted, state.lifted[state.lifted_count] = True, job
        state.lifted_count += 1


cdef void put_on_units(State* state, Job* job, double key) noexcept nogil:
    cdef Entry* entry
    cdef Entry* previous
    touch(state, job)
    if not job.lifted:
        _leave_units(state, job)
    for entry in job.units[:job.unit_count]:
        if job.lifted:
            previous = find_in_lane(state, &state.lanes[entry.use.unit], key + entry.offset)
        else:
            previous = last_before(entry.previous, key + entry.offset)
        link(state, entry, previous)
        _wake_neighbours(state, entry)
    job.key, job.lifted = key, False
    retime_around(state, job)


cdef void put(State* state, Job* job, double key, bint in_stocks) noexcept nogil:
    cdef Entry* entry
    put_on_units(state, job, key)
    for entry in job.inputs[:job.input_count + job.output_count]:
        if in_stocks or (entry.stock.product.purchased and not state.thorough) or entry.stock.recycled:
            sort_by_key(state, entry)


cdef bint sort_by_key(State* state, Entry* entry) noexcept nogil:
    cdef Entry* previous = entry
    while previous.next.job != NULL and previous.next.job.key < entry.job.key:
        previous = previous.next
    if previous == entry:
        previous = entry.previous
        while previous.job != NULL and previous.job.key > entry.job.key:
            previous = previous.previous
    return put_after(state, entry, previous)


cdef bint put_after(State* state, Entry* entry, Entry* previous) noexcept nogil:
    if previous == entry or previous == entry.previous:
        return False
    unlink(state, entry)
    link(state, entry, previous)
    queue_stock(state, entry.stock)
    return True


cdef void add_batches(State* state, Job* job, int batches) noexcept nogil:
    touch(state, job)
    job.now.batches += batches
    remember(state, &state.batch_count)
    state.batch_count += batches
    state.failed |= state.batch_count > MOST_BATCHES
    retime_around(state, job)


cdef void set_wish(State* state, Job* job, Mode mode, double wish) noexcept nogil:
    if (job.now.mode != mode or job.now.wish != wish) and not has_pinned_start(job):
        touch(state, job)
        job.now.mode, job.now.wish = mode, wish
        retime_around(state, job)
