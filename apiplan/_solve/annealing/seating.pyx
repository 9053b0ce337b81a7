"""Where a lot goes, together with its chain of makers."""

from libc.math cimport INFINITY

from apiplan._plant.records cimport Pattern, Product
from apiplan._plant.runs cimport whole_up
from apiplan._rules.shutdowns cimport clear_of_shutdowns
from apiplan._solve.annealing.deadlines cimport drawn_before, due_time, latest_for_users, lead_time
from apiplan._solve.annealing.edits cimport insert_lot, set_key
from apiplan._solve.annealing.state cimport (
    MAKES, TAKES, Book, assign, decides_size, leaves_at, near, neighbour_maker, outdate, quantity_of, touch
)
from apiplan._solve.annealing.timing cimport gains_by_hurrying
from apiplan._solve.rng cimport below, chance, scatter, uniform

cdef int MAX_DEPTH = 100
cdef int MAX_NEW_LOTS = 150
# Places on a unit that are compared for one lot.
cdef int PLACES = 6


cdef void drag(State* state, Lot* lot, double key, double spacing) noexcept nogil:
    _drag(state, lot, key, spacing, 0)


cdef void _drag(State* state, Lot* lot, double key, double spacing, int depth) noexcept nogil:
    cdef bint later = key > lot.key
    cdef double gap, edge
    cdef const Tie* own
    cdef Tie* other
    cdef int index
    for index in range(lot.first_output if later else lot.first_input, lot.tie_count if later else lot.first_output):
        own, edge = &lot.ties[index], key
        if state.books[own.lane].product.purchased or depth == MAX_DEPTH:
            continue
        other = own.next if later else own.previous
        while not later and other.lot != NULL and other.role == TAKES and other.lot.key > key:
            other = other.previous
        if other.lot == NULL or other.lot == lot or other.role == own.role:
            continue
        if later:
            gap = spacing * (own.offset + lot.batches * lot.step)
            if other.lot.key < key + gap:
                _drag(state, other.lot, near(state, edge + gap, True), spacing, depth + 1)
        else:
            gap = spacing * (other.offset + other.lot.batches * other.lot.step)
            if other.lot.key > key - gap:
                _drag(state, other.lot, near(state, edge - gap, False), spacing, depth + 1)
    set_key(state, lot, key)


cdef void lift(State* state, Lot* lot, double following) noexcept nogil:
    cdef const Tie* maker
    cdef int index
    lot.lifted = state.move
    for index in range(lot.first_input, lot.first_output):
        maker = lot.ties[index].previous
        while maker.lot != NULL and decides_size(maker):
            if maker.lot.lifted != state.move and chance(&state.random, following):
                lift(state, maker.lot, following)
            maker = maker.previous


cdef void seat(State* state, Lot* lot) noexcept nogil:
    cdef const Tie* own = &lot.ties[lot.purpose]
    cdef const Book* book = &state.books[own.lane]
    cdef const Tie* user = own.next
    cdef double latest = latest_for_users(state, book, own)
    if book.product.watched:
        latest = min(latest, due_time(state, book, own) + (0.0 if book.parallel else lot.delay))
    while user.lot != NULL and user.role != TAKES:
        user = user.next
    _seat(state, lot, latest, user.lot.key if user.lot != NULL else INFINITY)


cdef void _seat(State* state, Lot* lot, double latest, double last_key) noexcept nogil:
    if state.failed:
        return
    latest = min(latest, state.horizon.end - lot.recipe.pattern.tail - lot.batches * lot.step)
    lot.lifted = 0
    _take_place(state, lot, max(latest, state.earliest[lot.recipe_index]), last_key)
    cdef int index
    for index in range(lot.first_input, lot.first_output):
        if not state.books[lot.ties[index].lane].product.purchased:
            _seat_makers(state, &lot.ties[index])


cdef void _seat_makers(State* state, const Tie* user) noexcept nogil:
    """The lane may be out of order by now, so the user's makers are known by their running totals."""
    cdef const Book* book = &state.books[user.lane]
    cdef double lead, drawn = drawn_before(state, book, user)
    cdef const Tie* maker = book.head.previous
    cdef const Tie* earlier
    while maker.lot != NULL and not state.failed:
        earlier = maker.previous
        if maker.role == MAKES and (maker.lot.lifted == state.move or maker.lot.key > user.lot.key):
            lead = lead_time(maker, user, drawn)
            if lead > -INFINITY and maker.lot.lifted == state.move:
                _seat(state, maker.lot, user.lot.start - lead, user.lot.key)
            elif lead > -INFINITY:
                drag(state, maker.lot, near(state, user.lot.key, False), uniform(&state.random))
        maker = earlier


cdef inline const Tie* _seated(const State* state, const Tie* tie, const Lot* own) noexcept nogil:
    """This tie or the nearest one before it whose lot stays where it is."""
    while tie.lot != NULL and (tie.lot == own or tie.lot.lifted == state.move):
        tie = tie.previous
    return tie


cdef void _take_place(State* state, Lot* lot, double latest, double last_key) noexcept nogil:
    """Weighs starting early against pushing others earlier, on one of the lot's units."""
    cdef const Tie* own = &lot.ties[below(&state.random, lot.first_input) if lot.first_input > 1 else 0]
    cdef double length = leaves_at(own, 0), push_weight = 1.5 * scatter(&state.random, 3)
    cdef double start, malus, least = INFINITY, best_start = latest, best_key = min(latest, last_key)
    cdef double bound = latest, high = last_key, low
    cdef const Tie* before = _seated(state, state.unit_heads[own.lane].previous, lot)
    cdef int _place
    while before.lot != NULL and (before.lot.key >= last_key or before.lot.start + before.offset >= latest + length):
        bound, high = min(latest, before.lot.start + before.offset - length), min(high, before.lot.key)
        before = _seated(state, before.previous, lot)
    for _place in range(PLACES):
        start = clear_of_shutdowns(state.units, &lot.recipe.pattern, <int> lot.batches, bound, False)
        malus, low = latest - start, -INFINITY
        if malus >= least:
            break
        if before.lot != NULL:
            malus += push_weight * max(0.0, leaves_at(before, before.lot.start) - start - own.offset)
            low = before.lot.key
        if malus < least and high - low > 20 * state.nudge:
            least, best_start = malus, start
            best_key = min(max(start, low + 10 * state.nudge), high - 10 * state.nudge)
        if before.lot == NULL or start < 0:
            break
        bound, high = min(bound, before.lot.start + before.offset - length), low
        before = _seated(state, before.previous, lot)
    touch(state, lot)
    assign(state, &lot.start, best_start)
    assign(state, &lot.latest, best_start)
    if state.books[lot.ties[lot.purpose].lane].parallel:
        assign(state, &lot.delay, best_start)
    outdate(state, lot)
    set_key(state, lot, near(state, best_key, False))


cdef Source choose_source(State* state, int product, const Tie* like) noexcept nogil:
    cdef const Product* made = state.books[product].product
    cdef Source source = Source(-1, -1)
    cdef int _attempt
    if like != NULL and (made.source_count == 1 or chance(&state.random, 0.7)):
        return Source(like.lot.recipe_index, like.lot.purpose - like.lot.first_output)
    for _attempt in range(3 if made.source_count else 0):  # a by-product is rarely the reason to run a process
        source = made.sources[below(&state.random, made.source_count)]
        if source.output == 0:
            break
    return source


cdef void supply(State* state, Lot* lot, double chance_of_own) noexcept nogil:
    _supply(state, lot, chance_of_own, 0)


cdef bint _has_supply(const Book* book, const Tie* user) noexcept nogil:
    """Whether a maker before the user will grow to serve it, or enough is there anyway."""
    cdef double left = book.steps[book.step_count - 1].total - quantity_of(user)
    cdef const Tie* tie = user.previous
    while tie.lot != NULL:
        if decides_size(tie):
            return True
        left += quantity_of(tie) if tie.role == MAKES else -quantity_of(tie)
        tie = tie.previous
    return left >= 0


cdef void _supply(State* state, Lot* lot, double chance_of_own, int depth) noexcept nogil:
    cdef const Pattern* pattern
    cdef const Book* book
    cdef Source source
    cdef Tie* user
    cdef Tie* like
    cdef Lot* maker
    cdef double missing, quantity
    cdef int index, batches
    assign_hurry(state, lot)
    for index in range(lot.first_input, lot.first_output):
        user = &lot.ties[index]
        book = &state.books[user.lane]
        if not book.product.source_count or book.supplying or depth == MAX_DEPTH:
            continue
        like = neighbour_maker(user, False)
        if not chance(&state.random, chance_of_own if book.has_own_maker else 0.2) and _has_supply(book, user):
            continue
        source = choose_source(state, user.lane, like if like != NULL else neighbour_maker(user, True))
        pattern = &state.recipes[source.recipe].pattern
        missing, quantity = quantity_of(user), pattern.outputs[source.output].quantity
        state.books[user.lane].supplying = True  # a recycle loop ends here
        while missing > 1e-9 * quantity and state.spare_taken < MAX_NEW_LOTS:
            batches = max(whole_up(missing / quantity, pattern.max_batches), pattern.min_batches)
            maker = insert_lot(state, source, near(state, lot.key, False), lot.start, batches)
            if maker == NULL:
                break
            _supply(state, maker, chance_of_own, depth + 1)
            missing -= batches * quantity
        state.books[user.lane].supplying = False


cdef inline void assign_hurry(const State* state, Lot* new_lot) noexcept nogil:
    new_lot.hurries = state.some_hurry and gains_by_hurrying(state, new_lot)
