"""Start times. Jobs are visited in the order of their keys, so most are computed once in each pass."""

from libc.math cimport INFINITY, fabs

from apiplan._plant.clocks cimport out_of_pause
from apiplan._plant.records cimport TOLERANCE
from apiplan._rules.demand cimport due_time, wished_start
from apiplan._rules.lanes cimport EAGER, FIRM, FIXED, JUST_IN_TIME, NOT_BEFORE, Entry, Stock, is_held, through
from apiplan._rules.material cimport earliest_for_input, is_regular, latest_for_users
from apiplan._rules.resources cimport FIRST, SETTLED
from apiplan._rules.shutdowns cimport between_shutdowns
from apiplan._rules.stability cimport has_pinned_start
from apiplan._rules.storage cimport earliest_for_demand
from apiplan._rules.times cimport last_move, latest_to_be_done, moves_at
from apiplan._rules.units cimport earliest_on_units, latest_on_units, start_after
from apiplan._solve.search.edits cimport put_on_units, set_wish
from apiplan._solve.search.holding cimport find_room, take_room
from apiplan._solve.search.state cimport beside, nudge, outdate, pop, queue_backward, queue_forward, reorder, touch

# A job that one move changes more often than this waits for itself, through other jobs.
cdef int MOST_VISITS = 12
# Starts that differ by less than this differ only by rounding.
cdef double ROUNDING = TOLERANCE / 100


cdef void retime(State* state) noexcept nogil:
    cdef Job* job
    while (state.backward.size or state.forward.size) and not state.failed:
        pass_backward(state, False)
        reorder(&state.forward, -1)
        while state.forward.size and not state.failed:
            job = <Job*> pop(&state.forward)
            job.in_forward = 0
            if job.now.batches:
                _find_start(state, job)


cdef void pass_backward(State* state, bint in_place) noexcept nogil:
    cdef Job* job
    reorder(&state.backward, 1)
    while state.backward.size and not state.failed:
        job = <Job*> pop(&state.backward)
        job.in_backward = 0
        if job.now.batches:
            _find_latest(state, job, in_place)


cdef void aim_in_place(State* state) noexcept nogil:
    cdef Job* job
    state.deferred_count = 0
    for job in state.touched[:state.touched_count]:
        job.now.latest = max(job.now.latest, job.now.start)


cdef inline bint _may_change(State* state, Job* job) noexcept nogil:
    """Counts a change of the job's times."""
    touch(state, job)
    job.visits += 1
    state.visits += 1
    state.failed |= not state.lenient and (job.visits > MOST_VISITS or state.touched_count > state.reach)
    return job.visits <= MOST_VISITS * MOST_VISITS


cdef inline double _aim(const Job* job) noexcept nogil:
    return job.now.wish if job.now.mode == FIRM else min(job.now.limit, wished_start(job))


cdef double find_limit(State* state, Job* job) noexcept nogil:
    cdef double limit = latest_to_be_done(job, state.horizon.end)
    cdef double due = limit, soonest = 0, wished = wished_start(job)
    cdef Entry* entry
    for entry in job.outputs[:job.output_count]:
        if entry.stock.users.next.job != NULL:
            limit = min(limit, latest_for_users(entry))
        if entry.stock.product.watched:
            due = min(due, due_time(entry))
        if entry.stock.product.max_stock < INFINITY and entry.stock.users.next.job == NULL:
            soonest = max(soonest, earliest_for_demand(entry))
    due = max(due, soonest)
    if soonest != job.now.soonest:
        touch(state, job)
        job.now.soonest = soonest
        queue_forward(state, job)
    if limit != job.now.limit or due != job.now.due:
        touch(state, job)
        if job.now.start > min(limit, job.now.limit):  # its users may have to wait for it, or no longer
            _wake_users(state, job)
        job.now.limit, job.now.due = limit, due
    if job.touched == state.move and (wished != wished_start(job) or job.wakes_earlier):
        for entry in job.outputs[:job.output_count]:
            if entry.stock.product.watched:
                _wake_maker_beside(state, entry, min(wished, wished_start(job), job.old.start))
    return _aim(job)


cdef inline void _wake_maker_beside(State* state, const Entry* maker, double start) noexcept nogil:
    """The due time of a maker depends on the next one if the two run side by side."""
    cdef const Entry* earlier = maker.previous
    if earlier.job != NULL and earlier.job.units.use.unit != maker.job.units.use.unit and (
        last_move(earlier, earlier.job.now.due) + state.horizon.length >= moves_at(maker, start, 0)
    ) and _may_change(state, maker.job):
        outdate(state, earlier.job)


cdef inline void _keep_in_place(State* state, Job* job, double room) noexcept nogil:
    touch(state, job)
    if job.now.start > job.now.due + TOLERANCE:
        job.now.wish = job.now.start - job.now.due
    elif job.now.start < min(job.now.due, job.now.limit, room) - TOLERANCE:
        job.now.mode, job.now.wish = FIXED, job.now.start


cdef inline double _own_latest(State* state, Job* job, double room, bint in_place) noexcept nogil:
    """The aim that its mode, its users and the `room` on its units give a job."""
    if job.outdated == state.move:
        job.outdated = 0
        if job.now.mode == NOT_BEFORE and state.releasing and not state.lenient:
            touch(state, job)
            job.now.mode, job.now.wish = JUST_IN_TIME, 0
            queue_forward(state, job)
        find_limit(state, job)
    if in_place and job.now.mode == JUST_IN_TIME:
        _keep_in_place(state, job, room)
    if job.now.mode == FIRM and state.bold and min(job.now.limit, room) < job.now.wish - TOLERANCE:
        touch(state, job)
        job.now.mode = FIRM if has_pinned_start(job) else FIXED
    return _aim(job) if job.now.mode == FIRM else min(_aim(job), room)


cdef void _find_latest(State* state, Job* job, bint in_place) noexcept nogil:
    cdef double room = latest_on_units(state.units, job), was = job.now.latest, with_resources = -INFINITY
    cdef double latest = _own_latest(state, job, room, in_place)
    cdef bint is_moved = job.touched == state.move and job.wakes_earlier
    cdef Job* blocker
    if not is_moved:
        latest = latest if (state.later_aims if latest > was else state.earlier_aims) > 0 else was
        if latest == was and (job.crowded != state.move or state.earlier_aims <= 0):
            return
    latest = between_shutdowns(state.units, job, latest, job.now.mode == FIRM)
    if job.hold_count and job.now.mode != FIRM and not in_place and (is_moved or not is_held(job)):
        with_resources = find_room(state, job, latest, False, SETTLED if state.polite else FIRST, &blocker)
        latest = with_resources if with_resources > -INFINITY else latest
    if state.yielding and not state.thorough and 0 <= latest < min(was, room) - TOLERANCE and (
        not is_held(job) and job.key == job.now.start and _passes_previous(state, job, latest)
    ):
        put_on_units(state, job, beside(state, latest, True))
        return
    if not is_moved:
        if fabs(latest - was) < ROUNDING:
            return
        if job.now.start > max(latest, was) + 0.5 * state.duration and not state.thorough:
            state.deferred[state.deferred_count] = job
            state.deferred_count += state.deferred_count < state.room - 1
            return
        state.later_aims -= latest > was
        state.earlier_aims -= latest < was
    if _may_change(state, job):
        _set_latest(state, job, latest)
        if with_resources > -INFINITY and not state.lenient:
            job.crowded, job.wakes_later = state.move, True
            take_room(state, job, False)
            queue_forward(state, job)


cdef inline void _set_latest(State* state, Job* job, double latest) noexcept nogil:
    cdef double was = job.now.latest
    cdef Entry* entry
    if job.now.start <= max(latest, was):
        queue_forward(state, job)
    job.now.latest, job.wakes_earlier = latest, False
    for entry in job.units[:job.unit_count]:
        if entry.previous.job != NULL and _may_follow(state, entry.previous, latest):
            queue_backward(state, entry.previous.job)
    for entry in job.inputs[:job.input_count]:
        if not entry.stock.product.purchased:
            _wake_makers(state, entry, min(was, latest, job.old.latest), max(was, latest, job.old.latest))


cdef inline bint _may_follow(const State* state, const Entry* entry, double latest) noexcept nogil:
    """Whether a job's aim can change, now that the next on its unit aims at `latest`."""
    cdef const Job* job = entry.job
    if state.later_aims > 0 and job.now.latest < _aim(job):
        return True
    return start_after(state.units, entry, job.now.latest, entry.next) > latest


cdef inline void _wake_makers(State* state, const Entry* user, double early, double late) noexcept nogil:
    """The user's aim has moved between these two times."""
    cdef const Stock* stock = user.stock
    cdef const Entry* maker = user.partner
    if stock.step_count == 1:
        while maker.job != NULL and maker.before < through(user) - stock.outside:
            if not stock.recycled or maker.job.key < user.job.key:
                outdate(state, maker.job)
            maker = maker.next
        if not stock.product.watched:
            return
    maker, early, late = stock.makers.next, moves_at(user, early, 0), last_move(user, late) + state.horizon.length
    while maker.job != NULL:
        if moves_at(maker, min(maker.job.now.due, maker.job.now.limit), 0) <= late and (
            last_move(maker, max(maker.job.now.due, maker.job.now.limit)) >= early
        ) and (not stock.recycled or maker.job.key < user.job.key):
            outdate(state, maker.job)
        maker = maker.next


cdef inline bint _passes_next(const State* state, const Job* job, double start, double free) noexcept nogil:
    """Whether the next job on a unit would be done before this one gets under way."""
    cdef const Entry* entry
    cdef const Job* other
    for entry in job.units[:job.unit_count]:
        other = entry.next.job
        if other != NULL and other.key + entry.next.offset < start + entry.offset - 2 * nudge(state) and (
            start_after(state.units, entry.next, max(other.now.start, free), entry) < start
        ):
            return True
    return False


cdef inline bint _passes_previous(const State* state, const Job* job, double aim) noexcept nogil:
    cdef const Entry* entry
    cdef const Job* other
    for entry in job.units[:job.unit_count]:
        other = entry.previous.job
        if other != NULL and other.key + entry.previous.offset > aim + entry.offset + 2 * nudge(state) and (
            start_after(state.units, entry, aim, entry.previous) < other.now.latest
        ):
            return True
    return False


cdef void find_blocker(State* state, Job* job) noexcept nogil:
    cdef Entry* entry
    cdef double start = earliest_on_units(state.units, job, max(job.now.latest, 0.0), &job.now.blocker)
    for entry in job.inputs[:job.input_count if is_held(job) else 0]:
        start = earliest_for_input(entry, start, &job.now.blocker)
    if job.hold_count and start < job.now.start:
        find_room(state, job, start, True, FIRST, &job.now.blocker)


cdef inline double _own_start(const Job* job) noexcept nogil:
    """The start that its aim and its mode give a job."""
    cdef double start = 0.0 if job.now.mode == EAGER else max(job.now.latest, 0.0)
    if job.now.mode != FIXED and job.now.mode != FIRM:
        start = max(start, job.now.soonest)
    return max(start, job.now.wish) if job.now.mode == NOT_BEFORE else start


cdef void _find_start(State* state, Job* job) noexcept nogil:
    cdef Job* blocker = NULL
    cdef Entry* entry
    cdef bint is_moved = job.touched == state.move and job.wakes_later
    cdef bint may_stay = job.touched != state.move or not is_moved and (
        job.now.latest == job.old.latest or job.old.start > job.old.latest
    )
    cdef bint stays = may_stay and state.earlier_starts <= 0
    cdef double start = max(_own_start(job), job.now.start) if stays else _own_start(job)
    cdef double free = earliest_on_units(state.units, job, start, &blocker)
    start = free
    for entry in job.inputs[:job.input_count]:
        start = earliest_for_input(entry, start, &blocker)
    if fabs(start - job.now.latest) < ROUNDING and job.now.latest >= 0:
        start, blocker = job.now.latest, NULL
    else:
        start = between_shutdowns(state.units, job, start, True)
    if job.hold_count and (is_moved or job.crowded == state.move or start != job.now.start):
        start = find_room(state, job, start, True, SETTLED if state.polite else FIRST, &blocker)
    if stays and start == job.now.start:
        return
    if start != job.now.latest:
        start = out_of_pause(job.now.clock, start)
    if state.yielding and start > max(free, job.now.start) + TOLERANCE and _passes_next(state, job, start, free):
        if _may_change(state, job):
            put_on_units(state, job, beside(state, start, False))
        return
    if blocker != job.now.blocker:
        touch(state, job)
        job.now.blocker = blocker
    if (is_moved or fabs(start - job.now.start) >= ROUNDING) and _may_change(state, job):
        state.earlier_starts -= may_stay and start < job.now.start
        _set_start(state, job, start)


cdef inline void _set_start(State* state, Job* job, double start) noexcept nogil:
    cdef Entry* entry
    if state.has_limits and state.releasing and start < job.now.start:
        _release_makers(state, job)
    job.now.start, job.wakes_later = start, False
    if job.hold_count:
        take_room(state, job, True)
    state.failed |= start - job.now.latest > state.tolerated and start - job.now.latest > job.old.start - job.old.latest
    for entry in job.units[:job.unit_count]:
        if entry.next.job != NULL and (
            (state.earlier_starts > 0 and is_held(entry.next.job))
            or start_after(state.units, entry, start, entry.next) > entry.next.job.now.start
        ):
            queue_forward(state, entry.next.job)
    _wake_users(state, job)


cdef void _release_makers(State* state, const Job* job) noexcept nogil:
    """Makers that were held back for this user may follow it to an earlier time."""
    cdef const Entry* user
    cdef const Entry* maker
    for user in job.inputs[:job.input_count]:
        maker = user.partner if user.stock.product.limited else NULL
        while maker != NULL and maker.job != NULL and maker.before < through(user) - user.stock.outside:
            if maker.job.now.mode == NOT_BEFORE:
                set_wish(state, maker.job, JUST_IN_TIME, 0)
            maker = maker.next


cdef inline void _wake_users(State* state, const Job* job) noexcept nogil:
    """Queues the users whose start may depend on this job's, which has changed."""
    cdef Entry* maker
    cdef const Entry* user
    cdef double first, last, start
    for maker in job.outputs[:job.output_count]:
        if is_regular(maker.stock):
            user = maker.partner
            while user.job != NULL and user.before < through(maker) + maker.stock.outside:
                if job.now.start > job.now.limit or is_held(user.job):
                    queue_forward(state, user.job)
                user = user.next
            continue
        user, first = maker.stock.users.next, moves_at(maker, min(job.now.start, job.old.start), 0) - TOLERANCE
        last = last_move(maker, max(job.now.start, job.old.start)) + TOLERANCE
        while user.job != NULL:
            start = user.job.now.start
            if moves_at(user, start, 0) <= last and last_move(user, start) >= first and user.job != job and (
                maker.twin == NULL or maker.twin.before < user.before
            ):
                queue_forward(state, user.job)
            user = user.next
