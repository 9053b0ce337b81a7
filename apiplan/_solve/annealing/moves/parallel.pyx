"""Moves on the two ends of lots that run side by side."""

from libc.math cimport round

from apiplan._plant.records cimport Pattern, Source
from apiplan._plant.runs cimport whole
from apiplan._rules.shutdowns cimport clear_of_shutdowns
from apiplan._solve.annealing.edits cimport insert_lot, remove_lot, set_batches
from apiplan._solve.annealing.seating cimport drag, supply
from apiplan._solve.annealing.state cimport Tie, assign, near, neighbour_maker, quantity_of, queue_resize
from apiplan._solve.rng cimport below, chance, few, uniform


cdef inline Tie* _own(Lot* lot) noexcept nogil:
    return &lot.ties[lot.purpose]


cdef void _fix(State* state, Lot* lot, double start, int batches) noexcept nogil:
    """Where the lot would touch a shutdown it gives way to the nearer side."""
    cdef const Pattern* pattern = &lot.recipe.pattern
    if state.failed:
        return
    batches = min(max(batches, pattern.min_batches), pattern.max_batches)
    cdef double later = clear_of_shutdowns(state.units, pattern, batches, max(start, 0.0), True)
    cdef double earlier = clear_of_shutdowns(state.units, pattern, batches, start, False)
    start = later if later - start < start - earlier or earlier < 0 else earlier
    set_batches(state, lot, batches)
    queue_resize(state, _own(lot).lane)
    assign(state, &lot.share, quantity_of(_own(lot)))
    assign(state, &lot.delay, start)
    _follow_in_order(state, lot, start)


cdef void _follow_in_order(State* state, Lot* lot, double start) noexcept nogil:
    """Brings the key to the new start, as far as the neighbours on its units allow."""
    cdef double key = start
    cdef int index
    for index in range(lot.first_input):
        if lot.ties[index].previous.lot != NULL:
            key = max(key, lot.ties[index].previous.lot.key + 3 * state.nudge)
        if lot.ties[index].next.lot != NULL:
            key = min(key, lot.ties[index].next.lot.key - 3 * state.nudge)
    drag(state, lot, near(state, key, False), 0)


cdef void _grow(State* state, Lot* lot, double quantity, bint at_front) noexcept nogil:
    cdef int batches = whole(round(lot.batches + quantity / _own(lot).size), lot.recipe.pattern.max_batches)
    if not batches:
        remove_lot(state, lot)
        return
    batches = max(batches, lot.recipe.pattern.min_batches)
    _fix(state, lot, lot.start - ((batches - lot.batches) * lot.step if at_front else 0.0), batches)


cdef Lot* _nearby(State* state, Lot* lot) noexcept nogil:
    """Another maker of the product, most likely a close one; NULL if there is none on the side drawn."""
    cdef Tie* tie = _own(lot)
    cdef bint later = chance(&state.random, 0.5)
    cdef int _step
    for _step in range(few(&state.random, 0.5)):
        tie = neighbour_maker(tie, later) if tie != NULL else NULL
    return tie.lot if tie != NULL else NULL


cdef int _some_batches(State* state, const Lot* lot) noexcept nogil:
    if chance(&state.random, 0.6):
        return few(&state.random, 0.6)
    return 1 + <int> (lot.batches * 0.5 * uniform(&state.random) * uniform(&state.random))


cdef bint trade_batches(State* state, Lot* lot) noexcept nogil:
    cdef int batches = _some_batches(state, lot) * (1 if chance(&state.random, 0.5) else -1)
    cdef double kind = uniform(&state.random), before = quantity_of(_own(lot))
    if kind < 0.2:
        _fix(state, lot, lot.start + lot.step * (batches + uniform(&state.random) - 0.5), <int> lot.batches)
        return True
    cdef Lot* other = _nearby(state, lot) if kind > 0.35 else NULL
    _grow(state, lot, batches * _own(lot).size, chance(&state.random, 0.5))
    if other != NULL:
        _grow(state, other, before - quantity_of(_own(lot)), chance(&state.random, 0.5))
    return True


cdef Lot* _add(State* state, Source source, double middle, double quantity) noexcept nogil:
    """A new lot for about this quantity, whose batches lie around the time `middle`."""
    cdef const Pattern* pattern = &state.recipes[source.recipe].pattern
    cdef int batches = whole(round(quantity / pattern.outputs[source.output].quantity), pattern.max_batches)
    batches = max(batches, pattern.min_batches)
    cdef double start = middle - pattern.outputs[source.output].offset - 0.5 * batches * pattern.batch_time
    cdef Lot* lot = insert_lot(state, source, near(state, start, True), start, batches)
    if lot != NULL:
        supply(state, lot, uniform(&state.random))
        _fix(state, lot, start, batches)
    return lot


cdef inline double _middle(Lot* lot) noexcept nogil:
    return lot.start + _own(lot).offset + 0.5 * lot.batches * lot.step


cdef void _hand_over(State* state, Lot* first, Lot* second, double quantity, double time) noexcept nogil:
    """One maker, or two, make a quantity more: mostly at the end that is nearer to `time`."""
    cdef double part = uniform(&state.random) * quantity if second != NULL and second != first else 0.0
    _grow(state, first, quantity - part, (time < _middle(first)) == chance(&state.random, 0.75))
    if part:
        _grow(state, second, part, (time < _middle(second)) == chance(&state.random, 0.75))


cdef bint recast(State* state, Lot* lot) noexcept nogil:
    cdef Lot* other = _nearby(state, lot)
    cdef Lot* second = _nearby(state, lot) if chance(&state.random, 0.4) else NULL
    cdef int index = below(&state.random, state.books[_own(lot).lane].product.source_count)
    cdef Source source = state.books[_own(lot).lane].product.sources[index]
    cdef double quantity = quantity_of(_own(lot)), middle = _middle(lot), length = lot.batches * lot.step
    cdef double kind = uniform(&state.random), part = uniform(&state.random)
    cdef Lot* new
    if kind < 0.3:  # others take over
        if other == NULL:
            return False
        remove_lot(state, lot)
        _hand_over(state, other, second, quantity, middle)
    elif kind < 0.65:  # another recipe, with the same quantity or, if a neighbour makes up for it, the same time
        remove_lot(state, lot)
        part = state.recipes[source.recipe].pattern.outputs[source.output].quantity
        part *= length / state.recipes[source.recipe].pattern.batch_time
        if other == NULL or chance(&state.random, 0.5):
            _add(state, source, middle + (uniform(&state.random) - 0.5) * 0.5 * length, quantity)
        elif _add(state, source, middle, part) != NULL:
            _hand_over(state, other, second, quantity - part, middle)
    else:  # one end becomes a lot of its own, somewhere around
        _grow(state, lot, -0.6 * part * quantity, chance(&state.random, 0.5))
        if lot.batches:
            middle += (2 * uniform(&state.random) - 1) * 0.8 * length
            new = _add(state, source, middle, quantity - quantity_of(_own(lot)))
            return new != NULL
    return True
