"""Moves that add, remove or replace a lot."""

from apiplan._plant.records cimport Pattern, Product, Source
from apiplan._plant.runs cimport period_of, whole_up
from apiplan._solve.annealing.edits cimport insert_lot, remove_lot, set_share
from apiplan._solve.annealing.seating cimport choose_source, drag, lift, seat, supply
from apiplan._solve.annealing.sizing cimport resize
from apiplan._solve.annealing.state cimport Book, Tie, assign, covered_by, near, neighbour_maker, quantity_of
from apiplan._solve.rng cimport below, chance, few, uniform


cdef void _settle(State* state, Lot* lot, double following) noexcept nogil:
    """Seats a lot once its size is known."""
    resize(state)
    if lot.batches and not state.failed:
        lift(state, lot, following)
        seat(state, lot)


cdef Lot* _insert(State* state, Source source, double key, double quantity, double chance_of_own) noexcept nogil:
    """A lot for about this quantity, with makers for its inputs."""
    cdef const Pattern* pattern = &state.recipes[source.recipe].pattern
    cdef double size = pattern.outputs[source.output].quantity if pattern.output_count else 1.0
    cdef Lot* lot = insert_lot(
        state, source, key, key, max(whole_up(quantity / size, pattern.max_batches), pattern.min_batches)
    )
    if lot != NULL:
        supply(state, lot, chance_of_own)
    return lot


cdef inline double _any_chance(State* state) noexcept nogil:
    return 1.0 if chance(&state.random, 0.5) else uniform(&state.random)


cdef bint merge(State* state, Lot* lot) noexcept nogil:
    cdef Tie* own = &lot.ties[lot.purpose]
    cdef bint later = chance(&state.random, 0.3)
    cdef Tie* heir = neighbour_maker(own, later)
    if heir == NULL:
        heir, later = neighbour_maker(own, not later), not later
    if heir != NULL and state.books[own.lane].cumulative:
        set_share(state, heir.lot, heir.lot.share + lot.share)
        set_share(state, lot, 0)
    remove_lot(state, lot)
    if heir == NULL:
        return True
    if later:
        drag(state, heir.lot, near(state, lot.key, False), 0)
    if later or chance(&state.random, 0.4):
        _settle(state, heir.lot, _any_chance(state))
    return True


cdef bint split_supply(State* state, Lot* lot) noexcept nogil:
    if lot.first_input == lot.first_output:
        return False
    cdef Tie* user = &lot.ties[lot.first_input + below(&state.random, lot.first_output - lot.first_input)]
    cdef const Book* book = &state.books[user.lane]
    if not book.product.source_count:
        return False
    cdef Tie* earlier = neighbour_maker(user, False)
    cdef bint shared = earlier != NULL and user.previous == earlier  # the two makers will serve this user together
    if shared and not chance(&state.random, 0.3):
        return False
    cdef double handed_over = 0
    if earlier != NULL and book.cumulative and chance(&state.random, 0.7):
        handed_over = covered_by(book, earlier) - book.wanted_peak[max(0, period_of(state.horizon, lot.start) - 1)]
    cdef Lot* maker = _insert(
        state, choose_source(state, user.lane, earlier), near(state, lot.key, False), quantity_of(user),
        _any_chance(state),
    )
    if maker == NULL:
        return False
    if shared:
        handed_over -= uniform(&state.random) * quantity_of(user)
    if handed_over:
        set_share(state, earlier.lot, earlier.lot.share - handed_over)
        set_share(state, maker, handed_over if book.cumulative else 0.0)
    _settle(state, maker, 1)
    return True


cdef bint switch_recipe(State* state, Lot* lot) noexcept nogil:
    cdef const Tie* own = &lot.ties[lot.purpose]
    cdef const Product* product = state.books[own.lane].product
    if product.source_count < 2:
        return False
    cdef Source source = product.sources[below(&state.random, product.source_count)]
    if source.recipe == lot.recipe_index:
        return False
    cdef double share = lot.share, quantity = quantity_of(own)
    set_share(state, lot, 0)
    remove_lot(state, lot)
    cdef Lot* new = _insert(state, source, near(state, lot.key, True), quantity, 0)
    if new == NULL:
        return False
    set_share(state, new, share)
    assign(state, &new.delay, lot.delay if state.books[own.lane].parallel or chance(&state.random, 0.5) else 0.0)
    if chance(&state.random, 0.8):
        _settle(state, new, 0.0 if chance(&state.random, 0.5) else 1.0)
    return True


cdef int _short_product(State* state) noexcept nogil:
    """A made product that is late or, if none is, pays a penalty: the likelier the more. -1 if there is none."""
    cdef int index, chosen = -1, count = min(state.book_count, 100), first = below(&state.random, state.book_count)
    cdef double weight, total = 0
    cdef const Book* book
    for index in range(first, first + count):
        book = &state.books[index % state.book_count]
        weight = book.fault if state.fault else book.cost
        if weight > 1e-9 and book.scored and book.product.source_count and not (book.ignored or book.absent):
            total += weight
            if uniform(&state.random) * total < weight:
                chosen = index % state.book_count
    return chosen


cdef bint add_lot(State* state, Lot* _lot) noexcept nogil:
    cdef int product = _short_product(state) if chance(&state.random, 0.85) else -1
    if product < 0:
        return _add_any(state)
    cdef Book* book = &state.books[product]
    cdef int period, seen = 0, chosen = 0
    for period in range(1, state.horizon.periods + 1):
        if book.net[period] < (-book.product.late_limit[period] if book.fault else book.product.keep[period]) - 1e-6:
            seen += 1
            chosen = period if uniform(&state.random) * seen < 1 else chosen
    if not chosen:
        return False
    cdef Source source = choose_source(state, product, NULL)
    cdef const Pattern* pattern = &state.recipes[source.recipe].pattern
    cdef double share = book.product.keep[chosen] - book.net[chosen]
    share *= 1.0 if chance(&state.random, 0.5) else 3 * uniform(&state.random)
    cdef double key = near(state, chosen * state.horizon.length - pattern.tail - pattern.batch_time, False)
    cdef Lot* lot = _insert(state, source, key, share, _any_chance(state))
    if lot == NULL:
        return False
    set_share(state, lot, share)
    cdef Tie* giver = neighbour_maker(&lot.ties[lot.purpose], chance(&state.random, 0.8))
    if giver != NULL and book.net[state.horizon.periods] >= book.product.keep[state.horizon.periods] - 1e-6:
        set_share(state, giver.lot, giver.lot.share - share)
    _settle(state, lot, 1)
    return True


cdef bint _add_any(State* state) noexcept nogil:
    """Production that no demand asks for can pay: it may use up stock that is dear to hold, or be valued highly."""
    if not state.gainful_count:
        return False
    cdef Source source = Source(state.gainful[below(&state.random, state.gainful_count)], 0)
    cdef Lot* lot = _insert(state, source, uniform(&state.random) * state.horizon.end, 0, _any_chance(state))
    if lot == NULL or state.books[lot.ties[lot.purpose].lane].absent:
        return False
    cdef Tie* own = &lot.ties[lot.purpose]
    cdef Tie* earlier = neighbour_maker(own, False)
    cdef double share = own.size * (lot.batches - 1 + few(&state.random, 0.6))
    if not state.books[own.lane].cumulative:  # on top of what is left over there
        share += state.books[own.lane].product.initial + (earlier.lot.share if earlier != NULL else 0.0)
    set_share(state, lot, share)
    return True
