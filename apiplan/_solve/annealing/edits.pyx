"""Inserting, removing and reordering lots, and taking it all back."""

from libc.limits cimport INT_MAX
from libc.math cimport INFINITY
from libc.string cimport memcpy

from apiplan._plant.records cimport Flow, Pattern, Use
from apiplan._solve.annealing.changeovers cimport set_changeover
from apiplan._solve.annealing.homes cimport adopt_home, is_pinned, set_tenant
from apiplan._solve.annealing.state cimport (
    HOLDS, MAKES, TAKES, Tie, assign, assign_count, neighbour_maker, outdate, queue_backward, queue_forward,
    queue_resize, remember, set_squeezed, touch
)
from apiplan._solve.rng cimport below, uniform


cdef inline void _join(State* state, Tie* first, Tie* second) noexcept nogil:
    remember(state, &first.next)
    remember(state, &second.previous)
    first.next, second.previous = second, first


cdef inline void _disturb(State* state, Tie* tie) noexcept nogil:
    """Queues what depends on the tie's being where it is."""
    if tie.role == HOLDS:
        queue_backward(state, tie.previous.lot)
        queue_forward(state, tie.next.lot)
    else:
        queue_resize(state, tie.lane)


cdef inline Tie* _place_for(Tie* tie, Tie* before) noexcept nogil:
    """The tie that `tie` belongs behind, searching from `before`."""
    while before.lot != NULL and before.lot.key > tie.lot.key:
        before = before.previous
    while before.next.lot != NULL and before.next.lot.key <= tie.lot.key:
        before = before.next
    return before


cdef inline void _link(State* state, Tie* tie, Tie* before) noexcept nogil:
    _join(state, tie, before.next)
    _join(state, before, tie)
    _disturb(state, tie)


cdef inline void _unlink(State* state, Tie* tie) noexcept nogil:
    _disturb(state, tie)
    _join(state, tie.previous, tie.next)


cdef Lot* insert_lot(State* state, Source source, double key, double start, int batches) noexcept nogil:
    if state.failed or state.spare_taken == state.spare_count:
        state.failed = True
        return NULL
    assign_count(state, &state.spare_taken, state.spare_taken + 1)
    cdef Lot* lot = state.spare[state.spare_count - state.spare_taken]
    cdef const Pattern* pattern = &state.recipes[source.recipe].pattern
    cdef const Use* use
    cdef const Flow* flow
    cdef Tie* tie
    cdef Tie* head
    cdef int index
    lot.ties = state.ties + (lot - state.lots) * state.stride
    lot.recipe, lot.recipe_index, lot.step = &state.recipes[source.recipe], source.recipe, pattern.batch_time
    lot.first_input = pattern.use_count
    lot.first_output = lot.first_input + pattern.input_count
    lot.tie_count = lot.first_output + max(pattern.output_count, 1)
    lot.purpose = lot.first_output + source.output
    lot.key, lot.start, lot.latest, lot.limit, lot.due = key, start, start, start, start
    lot.changeover, lot.share, lot.rate = 0, 0, 1 / pattern.batch_time
    lot.batches = lot.hurries = lot.stays = 0
    lot.home = NULL
    if state.home_count and not state.lenient:
        adopt_home(state, lot)
    lot.strain, lot.tag = 0, 1 + below(&state.random, INT_MAX)
    touch(state, lot)
    for index in range(lot.tie_count):
        tie = &lot.ties[index]
        if index < lot.first_input:
            use = &pattern.uses[index]
            head = &state.unit_heads[use.unit]
            tie.lane, tie.role, tie.offset, tie.size = use.unit, HOLDS, use.opens, use.closes
        elif index == lot.first_output and not pattern.output_count:
            head = &state.books[state.book_count - 1].head
            tie.lane, tie.role, tie.offset, tie.size = state.book_count - 1, MAKES, 0, 1
        else:
            flow = &pattern.inputs[index - lot.first_input]
            head = &state.books[flow.product].head
            tie.lane, tie.offset, tie.size = flow.product, flow.offset, flow.quantity
            tie.role = TAKES if index < lot.first_output else MAKES
            if tie.role == TAKES:
                assign_count(state, &state.books[flow.product].users, state.books[flow.product].users + 1)
        tie.squeezed = False
        tie.lot, tie.before, tie.ready, tie.per_unit = lot, -1, 0, 1 / tie.size if tie.size else 0.0
        _link(state, tie, _place_for(tie, head.previous if 2 * key > state.horizon.end else head))
    lot.delay = start if state.books[lot.ties[lot.purpose].lane].parallel else 0.0
    set_batches(state, lot, max(batches, pattern.min_batches))  # what an outage has left may be too few
    return lot


cdef void remove_lot(State* state, Lot* lot) noexcept nogil:
    state.failed |= is_pinned(lot) and not state.lenient
    if state.failed:
        return
    if lot.home != NULL:
        set_tenant(state, lot.home, NULL)
    cdef Tie* own = &lot.ties[lot.purpose]
    cdef Tie* heir = NULL
    cdef int index
    if lot.share and state.books[own.lane].cumulative and not state.books[own.lane].parallel:
        heir = neighbour_maker(own, True)
        heir = heir if heir != NULL else neighbour_maker(own, False)
    if heir != NULL:
        assign(state, &heir.lot.share, heir.lot.share + lot.share)
    set_batches(state, lot, 0)
    for index in range(lot.tie_count):
        own = &lot.ties[index]
        _unlink(state, own)
        if own.role == TAKES:
            assign_count(state, &state.books[own.lane].users, state.books[own.lane].users - 1)
            set_squeezed(state, own, False)
    assign(state, &state.strain, state.strain - lot.strain)
    set_changeover(state, lot, 0)


cdef void set_key(State* state, Lot* lot, double key) noexcept nogil:
    cdef Tie* tie
    cdef int index
    if state.failed:
        return
    touch(state, lot)
    assign(state, &lot.key, key)
    for index in range(lot.tie_count):
        tie = &lot.ties[index]
        if (tie.previous.lot != NULL and tie.previous.lot.key > key) or (
            tie.next.lot != NULL and tie.next.lot.key < key
        ):
            _unlink(state, tie)
            _link(state, tie, _place_for(tie, tie.previous))
            queue_backward(state, lot)


cdef void set_share(State* state, Lot* lot, double share) noexcept nogil:
    if not state.failed:
        assign(state, &lot.share, share)
        queue_resize(state, lot.ties[lot.purpose].lane)


cdef void set_batches(State* state, Lot* lot, int batches) noexcept nogil:
    cdef int index
    touch(state, lot)
    assign_count(state, &state.batch_total, state.batch_total + (batches - lot.batches) * lot.recipe.stage_count)
    assign_count(state, &lot.batches, batches)
    outdate(state, lot)
    for index in range(lot.first_input, lot.tie_count):
        if index != lot.purpose:
            queue_resize(state, lot.ties[index].lane)


cdef void begin_move(State* state) noexcept nogil:
    state.move += 1
    state.failed = state.bold = False
    state.log_size = state.touched_count = state.changed_count = state.change_count = 0
    state.resize.size = state.backward.size = state.forward.size = 0


cdef void undo_move(State* state) noexcept nogil:
    while state.log_size:
        state.log_size -= 1
        memcpy(state.log[state.log_size].address, &state.log[state.log_size].value, 8)


cdef void keep_move(State* state) noexcept nogil:
    cdef Lot* lot
    cdef int index
    state.spare_count -= <int> state.spare_taken
    state.spare_taken = state.log_size = 0
    for index in range(state.touched_count):
        lot = state.touched[index]
        if lot.batches and not lot.old_batches:
            lot.place = state.live_count
            state.live[lot.place] = lot
            state.live_count += 1
        elif not lot.batches:
            state.spare[state.spare_count] = lot
            state.spare_count += 1
            if lot.old_batches:
                state.live_count -= 1
                state.live[lot.place] = state.live[state.live_count]
                state.live[lot.place].place = lot.place
        if lot.batches:
            _align_key(state, lot)
    for index in range(state.touched_count - 1, -1, -1):
        if state.touched[index].batches and state.touched[index].key != state.touched[index].start:
            _align_key(state, state.touched[index])


cdef void _align_key(State* state, Lot* lot) noexcept nogil:
    cdef double low = -INFINITY, high = INFINITY
    cdef const Tie* tie
    cdef int index
    for index in range(lot.tie_count):
        tie = &lot.ties[index]
        if tie.previous.lot != NULL and tie.previous.lot != lot:
            low = max(low, tie.previous.lot.key)
        if tie.next.lot != NULL and tie.next.lot != lot:
            high = min(high, tie.next.lot.key)
    if low + state.nudge < lot.start < high - state.nudge:
        lot.key = lot.start
    elif high - low > 1000 * state.nudge:
        lot.key = min(max(lot.start, low + state.nudge * 400), high - state.nudge * 400)
        lot.key += state.nudge * 100 * (uniform(&state.random) - 0.5)
