"""Start times. Lots are visited in the order of their keys, so each is computed once in each pass."""

from libc.math cimport INFINITY

from apiplan._plant.costs cimport cost_of_time
from apiplan._plant.records cimport TOLERANCE
from apiplan._rules.shutdowns cimport clear_of_shutdowns
from apiplan._solve.annealing.changeovers cimport cost_of_changeovers, set_changeover
from apiplan._solve.annealing.deadlines cimport drawn_before, due_time, latest_for_users, lead_time
from apiplan._solve.annealing.homes cimport holds_start
from apiplan._solve.annealing.releases cimport earliest_with_deliveries
from apiplan._solve.annealing.squeezing cimport squeezed_start
from apiplan._solve.annealing.state cimport (
    MAKES, TAKES, Book, Heap, Tie, assign, assign_count, frees_at, pop, push, quantity_of, queue_forward, set_squeezed,
    touch
)
from apiplan._solve.rng cimport few

# A change of start reaches this many later users of a raw material.
cdef int REACH = 4
# Strain at the start of the horizon counts this much more than at its end, since it pushes all that follows.
cdef double EARLY_STRAIN = 6
# A move that reaches more lots than this has set off an avalanche, which hardly ever pays. Most are given up there.
cdef int FURTHEST = 75


cdef void retime(State* state) noexcept nogil:
    _retime(state, False)


cdef void retime_in_place(State* state) noexcept nogil:
    _retime(state, True)


cdef inline void _retime(State* state, bint in_place) noexcept nogil:
    cdef Lot* lot
    cdef int visits_left = 4 * (state.live_count + state.touched_count)  # more would take a cycle of equal keys
    cdef int furthest = FURTHEST * few(&state.random, 0.7 if state.fault else 0.2)
    if not state.lenient:
        visits_left = min(visits_left, furthest + 4 * state.touched_count)
    _order(&state.backward, 1)
    while state.backward.size and not state.failed:
        lot = <Lot*> pop(&state.backward)
        lot.in_backward = 0
        if lot.batches:
            _find_latest(state, lot, in_place)
        visits_left -= 1
        state.failed |= visits_left < 0
    _order(&state.forward, -1)
    while state.forward.size and not state.failed:
        lot = <Lot*> pop(&state.forward)
        lot.in_forward = 0
        if lot.batches:
            _find_start(state, lot)
        visits_left -= 1
        state.failed |= visits_left < 0


cdef inline void _order(Heap* heap, double sign) noexcept nogil:
    cdef int index, size = heap.size
    heap.size = 0
    for index in range(size):
        push(heap, sign * (<Lot*> heap.items[index].subject).key, heap.items[index].subject)


cdef inline void _push_backward(State* state, Lot* lot) noexcept nogil:
    if lot.in_backward != state.move:
        lot.in_backward = state.move
        push(&state.backward, lot.key, lot)


cdef inline void _push_forward(State* state, Lot* lot) noexcept nogil:
    if lot.in_forward != state.move:
        lot.in_forward = state.move
        push(&state.forward, -lot.key, lot)


cdef inline bint _is_held(const Lot* lot) noexcept nogil:
    """Whether its start depends on the lots before it."""
    return lot.start > lot.latest or lot.hurries


cdef inline void _strain(State* state, Lot* lot, double start) noexcept nogil:
    cdef const Book* book = &state.books[lot.ties[lot.purpose].lane]
    if not (book.is_strict and book.product.watched) or book.parallel:
        return
    cdef double strain = max(0.0, start - lot.due) * state.per_duration
    strain *= 1 + EARLY_STRAIN * max(0.0, 1 - lot.due / state.horizon.end)
    if strain != lot.strain:
        assign(state, &state.strain, state.strain + strain - lot.strain)
        assign(state, &lot.strain, strain)


cdef bint _takes_limited(const State* state, const Lot* lot) noexcept nogil:
    """Whether it may have to start early, before an input expires or overflows."""
    cdef int index
    for index in range(lot.first_input, lot.first_output):
        if state.books[lot.ties[index].lane].product.limited:
            return True
    return False


cdef void _find_limit(State* state, Lot* lot, double room, bint in_place) noexcept nogil:
    cdef double limit = state.horizon.end - lot.recipe.pattern.tail - lot.batches * lot.step
    cdef double due = limit
    cdef const Book* book
    cdef const Tie* tie
    cdef bint watched = False
    cdef int index
    for index in range(lot.first_output, lot.tie_count):
        tie = &lot.ties[index]
        book = &state.books[tie.lane]
        if book.users:
            limit = min(limit, latest_for_users(state, book, tie))
        if book.product.watched and not book.parallel:
            due, watched = min(due, due_time(state, book, tie)), True
    due = due if watched else limit
    if state.books[lot.ties[lot.purpose].lane].parallel:
        due = 0
        lot.delay = lot.start if in_place else lot.delay
    elif in_place and (watched or _takes_limited(state, lot)) and (
        lot.start > due + TOLERANCE or lot.start < min(due, limit, room) - TOLERANCE
    ):
        lot.delay = 0.0 if lot.hurries and lot.start < due else lot.start - due
    assign(state, &lot.due, due)
    _strain(state, lot, lot.start)
    if holds_start(lot):
        limit = min(limit, lot.home.start)
        if not state.bold or lot.home.pin_start:
            due = INFINITY
    assign(state, &lot.limit, min(limit, due + lot.delay))


cdef void _find_latest(State* state, Lot* lot, bint in_place) noexcept nogil:
    cdef double room = INFINITY
    cdef const Tie* tie
    cdef int index
    for index in range(lot.first_input):
        tie = &lot.ties[index]
        if tie.next.lot != NULL:
            room = min(room, tie.next.lot.latest + tie.next.offset - frees_at(state, tie, 0))
    if lot.outdated == state.move:
        _find_limit(state, lot, room, in_place)
    cdef double latest = clear_of_shutdowns(
        state.units, &lot.recipe.pattern, <int> lot.batches, min(lot.limit, room), False
    )
    if state.bold and lot.stays and latest < lot.home.start - TOLERANCE:
        assign_count(state, &lot.stays, False)
        queue_forward(state, lot)
    cdef bint edited = lot.touched == state.move, stays_held = lot.start > max(latest, lot.latest)
    if edited or (latest != lot.latest and not stays_held) or (lot.repegged == state.move and _is_held(lot)):
        queue_forward(state, lot)
    if latest == lot.latest and not edited:
        return
    assign(state, &lot.latest, latest)
    for index in range(lot.first_output):
        tie = &lot.ties[index]
        if index >= lot.first_input:
            _outdate_suppliers(state, &state.books[tie.lane], tie)
        elif tie.previous.lot != NULL and _may_move(state, tie.previous, latest + tie.offset):
            _push_backward(state, tie.previous.lot)


cdef inline bint _may_move(const State* state, const Tie* tie, double until) noexcept nogil:
    """Whether a lot's latest start can change, now that it has the unit until then."""
    return tie.lot.latest < tie.lot.limit or frees_at(state, tie, tie.lot.latest) > until


cdef inline void _outdate_suppliers(State* state, const Book* book, const Tie* user) noexcept nogil:
    if book.product.purchased:
        return
    cdef const Tie* maker = user.previous
    while maker.lot != NULL:
        if maker.role == MAKES:
            if not book.cumulative and maker.before + quantity_of(maker) <= user.before - book.product.initial:
                return
            maker.lot.outdated = state.move
            _push_backward(state, maker.lot)
        maker = maker.previous


cdef double _earliest_for_makers(State* state, const Book* book, Tie* user, double start) noexcept nogil:
    """A maker that starts by its latest start is in time for a user that does not start before its own."""
    cdef const Tie* maker = user.previous
    cdef double safe = max(start, user.ready), drawn = drawn_before(state, book, user)
    while maker.lot != NULL:
        if maker.role == MAKES:
            if maker.before + quantity_of(maker) <= drawn:
                break
            if user.lot.hurries or maker.lot.start > maker.lot.latest:
                safe = max(safe, maker.lot.start + lead_time(maker, user, drawn))
        maker = maker.previous
    if safe > start + TOLERANCE and (book.whole or _runs_beside(user, start)):
        start = squeezed_start(state, book, user, start, safe)
    else:
        start = safe
    set_squeezed(state, user, start < safe)
    return start


cdef inline bint _runs_beside(const Tie* user, double start) noexcept nogil:
    """Whether the two lots before the user in its lane are makers that overlap, or one is a user that it overlaps."""
    cdef const Tie* later = user.previous
    cdef const Tie* earlier = later.previous
    if later.lot == NULL:
        return False
    if later.role == TAKES:
        return _last_move(later) > start + user.offset
    return earlier.lot != NULL and earlier.role == MAKES and _last_move(earlier) > later.lot.start + later.offset


cdef inline double _last_move(const Tie* tie) noexcept nogil:
    return tie.lot.start + tie.offset + (tie.lot.batches - 1) * tie.lot.step


cdef void _find_start(State* state, Lot* lot) noexcept nogil:
    cdef double start = 0.0 if lot.hurries else max(lot.latest, 0.0)
    cdef const Book* book
    cdef Tie* tie
    cdef int index
    if holds_start(lot):
        start = max(start, lot.home.start)
    for index in range(lot.first_output):
        tie = &lot.ties[index]
        if index < lot.first_input:
            if tie.previous.lot != NULL:
                start = max(start, frees_at(state, tie.previous, tie.previous.lot.start) - tie.offset)
            continue
        book = &state.books[tie.lane]
        if not book.product.purchased:
            start = _earliest_for_makers(state, book, tie, start)
        elif tie.ready > start:
            start = earliest_with_deliveries(book, tie, start)
    if -TOLERANCE / 100 < start - lot.latest < TOLERANCE / 100 and lot.latest >= 0:
        start = lot.latest
    else:
        start = clear_of_shutdowns(state.units, &lot.recipe.pattern, <int> lot.batches, start, True)
    _strain(state, lot, start)
    if state.has_changeovers:
        set_changeover(state, lot, cost_of_changeovers(state, lot, start))
    if start != lot.start:
        touch(state, lot)
        assign(state, &lot.start, start)
    elif lot.touched != state.move and not (start > lot.latest and lot.repegged == state.move):
        return
    _pass_on(state, lot)


cdef inline void _pass_on(State* state, Lot* lot) noexcept nogil:
    """Queues the later lots whose start may depend on this one's."""
    cdef const Tie* tie
    cdef const Tie* other
    cdef int index, _seen
    for index in range(lot.tie_count):
        tie = &lot.ties[index]
        other = tie.next
        if index < lot.first_input:
            if other.lot != NULL and (
                _is_held(other.lot)
                or frees_at(state, tie, lot.start) > other.lot.start + other.offset + TOLERANCE / 100
            ):
                _push_forward(state, other.lot)
        elif index >= lot.first_output or state.books[tie.lane].squeezed:
            _pass_on_to_users(state, &state.books[tie.lane], tie)
        elif state.books[tie.lane].product.purchased:
            for _seen in range(REACH):
                if other.lot == NULL:
                    break
                if other.ready > other.lot.latest and other.ready > 0:
                    _push_forward(state, other.lot)
                other = other.next


cdef inline void _pass_on_to_users(State* state, const Book* book, const Tie* maker) noexcept nogil:
    cdef const Tie* user = maker.next
    cdef double through = maker.before + quantity_of(maker) + book.product.initial
    while book.users and user.lot != NULL:
        if user.role == TAKES:
            if user.before >= through and not book.product.irregular and not book.squeezed:
                return
            if maker.lot.start > maker.lot.latest or _is_held(user.lot) or user.squeezed:
                _push_forward(state, user.lot)
        user = user.next


cdef bint gains_by_hurrying(const State* state, const Lot* lot) noexcept nogil:
    cdef const Book* book
    cdef double cost = 0
    cdef int index
    for index in range(lot.recipe.stage_count):
        cost += cost_of_time(state.horizon, &state.processes[lot.recipe.stages[index].process], <int> lot.batches)
    for index in range(lot.first_input, lot.first_output):
        book = &state.books[lot.ties[index].lane]
        if book.product.purchased:
            cost += quantity_of(&lot.ties[index]) * book.product.carry
    return cost < 0
