"""Lifted jobs take their places one after another, along their recipe chains."""

from libc.limits cimport INT_MAX
from libc.math cimport INFINITY, fabs

from apiplan._plant.records cimport TOLERANCE
from apiplan._rules.expiry cimport lost_before
from apiplan._rules.lanes cimport FIXED, MAKES, NOT_BEFORE, Entry, Job, Stock, is_held, quantity_of, through
from apiplan._rules.material cimport latest_for_user, material_lag, noise_in, outside_at
from apiplan._rules.storage cimport earliest_for_limits
from apiplan._rules.times cimport last_move
from apiplan._solve.rng cimport chance
from apiplan._solve.search.edits cimport lift, put_on_units, set_wish, sort_by_key
from apiplan._solve.search.places cimport take_place
from apiplan._solve.search.sizing cimport open_stock, resize
from apiplan._solve.search.state cimport beside, queue_stock, set_number
from apiplan._solve.search.timing cimport find_limit, retime

# Expiry changes sizes, sizes change times, and times change what expires. What is open after these rounds is scored.
cdef int LIMIT_ROUNDS = 2, THOROUGH_LIMIT_ROUNDS = 10
# The jobs that a local move may add or lift beyond its reach.
cdef int LOCAL_LIFTS = 20


cdef inline bint _is_new(const State* state, const Job* job) noexcept nogil:
    return job.touched == state.move and not job.old.batches


cdef void _lift_chains(State* state) noexcept nogil:
    """Adds the makers that are there for the lifted jobs and, if these are late, the users that wait for them."""
    cdef int index = 0
    cdef Job* job
    cdef Entry* own
    cdef Entry* other
    while index < state.lifted_count and state.forwards and state.with_users:
        job, index = state.lifted[index], index + 1
        if job.lifted and job.main != NULL:
            other = job.main.partner
            while other.job != NULL and other.before < through(job.main) + other.stock.outside - job.main.size:
                if (is_held(other.job) or _is_new(state, other.job)) and chance(&state.random, 0.9):
                    lift(state, other.job)
                other = other.next
    index = 0
    while index < state.lifted_count and state.with_makers:
        job, index = state.lifted[index], index + 1
        for own in job.inputs[:job.input_count if job.lifted else 0]:
            other = own.partner
            while other != NULL and other.job != NULL and other.before < through(own) - own.stock.outside:
                if other.job.main == other and _begins_with(other, own) and chance(&state.random, state.with_makers):
                    lift(state, other.job)
                other = other.next


cdef inline bint _begins_with(const Entry* maker, const Entry* user) noexcept nogil:
    """Whether no earlier user takes more than the rest of a batch from the maker."""
    return user.before - user.stock.outside < maker.before + maker.size


cdef void size_and_place(State* state) noexcept nogil:
    cdef int reach = state.reach, touched = state.touched_count
    cdef bint is_local = state.is_local and reach < INT_MAX
    state.reach += LOCAL_LIFTS * is_local
    resize(state)
    while state.lifted_count and not state.failed:
        _lift_chains(state)
        state.failed |= state.lifted_count > state.reach
        state.visits += 3 * state.lifted_count
        if not state.failed:
            _place_lifted(state)
            resize(state)
    if state.keeps_order and not state.failed:
        _keep_order(state)
    if is_local:  # the jobs that it has sized and placed do not count
        state.reach = reach + state.touched_count - touched


cdef void complete_move(State* state) noexcept nogil:
    cdef int rounds_left = THOROUGH_LIMIT_ROUNDS if state.thorough else LIMIT_ROUNDS
    cdef Job* job
    while True:
        size_and_place(state)
        retime(state)
        if state.failed or not state.has_limits or not rounds_left or not _follow_limits(state):
            return
        state.releasing, rounds_left = False, rounds_left - 1
        for job in state.touched[:state.touched_count]:
            job.visits = 0


cdef void _keep_order(State* state) noexcept nogil:
    """A user whose key is before its maker's could come to wait for itself. Placed jobs are queued, and so checked."""
    cdef int index = 0, count = state.backward.size
    cdef Job* job
    for index in range(count):
        state.lifted[index] = <Job*> state.backward.items[index].subject
    cdef long long left = 20 * (count + 10)
    cdef Entry* own
    cdef Entry* other
    while count and left:
        count, left = count - 1, left - 1
        job = state.lifted[count]
        for own in job.inputs[:job.input_count + job.output_count if job.now.batches else 0]:
            other = own.partner if not own.stock.recycled else NULL
            while other != NULL and other.job != NULL and count < state.room:
                if own.role == MAKES:
                    if other.before >= through(own) + own.stock.outside:
                        break
                    state.lifted[count] = _put_in_order(state, own, other) if other.job.key < job.key else NULL
                else:
                    if other.before >= through(own) - own.stock.outside:
                        break
                    state.lifted[count] = _put_in_order(state, other, own) if other.job.key > job.key else NULL
                count += state.lifted[count] != NULL
                other = other.next


cdef Job* _put_in_order(State* state, const Entry* maker, const Entry* user) noexcept nogil:
    """Returns the job that has moved, if any."""
    cdef double lag = material_lag(maker, user, outside_at(user.stock, last_move(user, user.job.key)))
    if user.job.key >= maker.job.key + min(lag, 0.0) - TOLERANCE * (lag < 0):
        return NULL
    lag = min(lag, state.spacing * lag)
    if state.forwards:
        put_on_units(state, user.job, beside(state, maker.job.key + lag, True))
        return user.job
    put_on_units(state, maker.job, beside(state, user.job.key - lag, False))
    return maker.job


cdef bint _follow_limits(State* state) noexcept nogil:
    """Looks at the limited products that the move has reached. Returns whether sizes or times must follow."""
    cdef Job* job
    cdef Entry* entry
    cdef Stock* stock
    for job in state.touched[:state.touched_count]:
        if job.now.start != job.old.start or (job.wakes_later if state.lenient else job.now.batches != job.old.batches):
            for entry in job.inputs[:job.input_count + job.output_count]:
                stock = entry.stock
                if stock.product.limited and not stock.product.purchased and stock.reviewed != state.visits:
                    stock.reviewed = state.visits
                    if not _close_gaps(state, stock):
                        find_losses(state, stock)
    return state.stale.size or state.forward.size or state.lifted_count  # a pinned job is lifted without being queued


cdef bint _close_gaps(State* state, Stock* stock) noexcept nogil:
    """Where a maker is too far ahead of a user, the user comes earlier or the maker later. Returns whether any is."""
    cdef const Entry* maker = stock.makers.next
    cdef const Entry* user
    cdef const Entry* waiting
    cdef double start, earliest, latest
    cdef bint found = False
    while maker.job != NULL and stock.step_count == 1:
        user, waiting, earliest, latest = stock.users.next, NULL, maker.job.now.start + TOLERANCE, INFINITY
        while user.job != NULL and user.before - stock.outside < through(maker):
            start = earliest_for_limits(maker, user)
            if start > earliest:
                earliest, waiting = start, user
            latest = min(latest, latest_for_user(maker, user, stock.outside, user.job.now.start))
            user = user.next
        if waiting != NULL and earliest <= latest + TOLERANCE:
            found = True
            if not is_held(waiting.job) and not is_held(maker.job) and chance(&state.random, 0.4):
                set_wish(state, waiting.job, FIXED, waiting.job.now.start - (earliest - maker.job.now.start))
            else:
                if state.thorough or chance(&state.random, 0.5):
                    lift(state, maker.job)
                    state.forwards, state.with_users, state.with_makers = True, False, 0
                set_wish(state, maker.job, NOT_BEFORE, earliest)
        maker = maker.next
    return found


cdef void find_losses(State* state, Stock* stock) noexcept nogil:
    cdef Entry* maker = stock.makers.next
    cdef double made = 0, lost = 0
    while maker.job != NULL and stock.product.perishable:
        lost = max(lost, lost_before(state.horizon, maker, made))
        if fabs(lost - maker.lost) > noise_in(made):
            if not state.lenient:
                open_stock(state, stock)
            queue_stock(state, stock)
            set_number(state, &maker.lost, lost)
        made += quantity_of(maker)
        maker = maker.next


cdef inline double _rank_of(const Job* job) noexcept nogil:
    return job.main.stock.rank if job.main != NULL else INFINITY


cdef void _sort_users_first(Job** jobs, int count) noexcept nogil:
    cdef Job* job
    cdef int index, place
    for index in range(1, count):
        job, place = jobs[index], index
        while place and (_rank_of(jobs[place - 1]) - _rank_of(job) or jobs[place - 1].key - job.key) < 0:
            jobs[place], place = jobs[place - 1], place - 1
        jobs[place] = job


cdef void _place_lifted(State* state) noexcept nogil:
    cdef Job* job
    cdef Entry* entry
    cdef int index, count = state.lifted_count
    cdef bint is_sorted = False
    _sort_users_first(state.lifted, count)
    for job in state.lifted[:count]:
        if job.lifted:
            job.now.start = state.earliest[job.recipe_index]
    for job in state.lifted[:count]:
        if job.lifted:
            job.now.latest = find_limit(state, job)
            if not state.forwards:
                take_place(state, job)
    for index in range(count - 1, -1, -1):
        if state.lifted[index].lifted:
            take_place(state, state.lifted[index])
    while not is_sorted and count > 1:  # each was sorted among others that did not have their keys yet
        is_sorted = True
        for job in state.lifted[:count]:
            for entry in job.inputs[:job.input_count + job.output_count if job.now.batches else 0]:
                if entry.stock.recycled or (entry.stock.product.purchased and not state.thorough):
                    is_sorted &= not sort_by_key(state, entry)
    state.lifted_count = 0
