"""Moves that share out the demand for a product among its makers in another way."""

from libc.math cimport fabs

from apiplan._plant.records cimport Pattern, Source
from apiplan._plant.runs cimport whole_up
from apiplan._solve.annealing.deadlines cimport first_period_over
from apiplan._solve.annealing.edits cimport insert_lot, remove_lot, set_share
from apiplan._solve.annealing.seating cimport choose_source, lift, seat, supply
from apiplan._solve.annealing.sizing cimport resize
from apiplan._solve.annealing.state cimport (
    Book, Tie, assign, covered_by, end_of_chain, near, neighbour_maker, outdate, quantity_of
)
from apiplan._solve.rng cimport below, chance, few, scatter, uniform

cdef enum:
    MAX_RESPACED = 12


cdef Lot* _covering_lot(const State* state, Lot* lot, bint any_kind) noexcept nogil:
    """The first lot downstream whose share serves demand or safety stock, or NULL."""
    lot = end_of_chain(state, lot)
    cdef const Book* book = &state.books[lot.ties[lot.purpose].lane]
    return lot if book.cumulative and (any_kind or not book.parallel) else NULL


cdef double _at_period_end(State* state, const Book* book, double covered, int periods_on) noexcept nogil:
    """The total that is wanted by the end of a period, some steps of demand away from `covered`."""
    cdef int last = state.horizon.periods
    cdef int period = first_period_over(book, last, covered + 1e-6) - 1
    while periods_on < 0 and period > 0:
        covered = min(covered, book.wanted_peak[period] + 1e-6) if periods_on < -1 else covered
        period = first_period_over(book, last, covered - 2e-6) - 1
        covered, periods_on = book.wanted_peak[period], periods_on + 1
    while periods_on > 0 and period < last:
        period = first_period_over(book, last, book.wanted_peak[period + 1] + 1e-6) - 1
        periods_on -= 1
    return book.wanted_peak[period]


cdef double _amount(State* state, Tie* own, bint more) noexcept nogil:
    """A few batches, or what it takes to cover a few periods more or fewer."""
    cdef const Book* book = &state.books[own.lane]
    cdef double covered
    cdef int count = few(&state.random, 0.4)
    if book.cumulative and chance(&state.random, 0.4):
        covered = covered_by(book, own)
        return _at_period_end(state, book, covered, count if more else -count) - covered
    if chance(&state.random, 0.3):
        count = 1 + below(&state.random, <int> (own.lot.batches // 3) + 1)
    return own.size * (count if more else -count)


cdef bint shift_share(State* state, Lot* lot) noexcept nogil:
    lot = _covering_lot(state, lot, False)
    if lot == NULL:
        return False
    cdef Tie* own = &lot.ties[lot.purpose]
    cdef Tie* other = own
    cdef bint later = chance(&state.random, 0.5)
    cdef int _step
    for _step in range(few(&state.random, 0.25)):
        other = neighbour_maker(other, later) if other != NULL else NULL
    if other == NULL:
        return False
    if not later:
        own, other = other, own
    cdef double amount = _amount(state, own, chance(&state.random, 0.5))
    set_share(state, own.lot, own.lot.share + amount)
    set_share(state, other.lot, other.lot.share - amount)
    if chance(&state.random, 0.3):
        resize(state)
        if other.lot.batches and not state.failed:
            lift(state, other.lot, 1)
            seat(state, other.lot)
    return amount != 0


cdef int _makers_from(Lot* lot, Lot** lots, int most) noexcept nogil:
    """Lists the lot and the next makers of its product. Returns how many."""
    cdef Tie* tie = &lot.ties[lot.purpose]
    cdef int count = 0
    while tie != NULL and count < most:
        lots[count] = tie.lot
        count += 1
        tie = neighbour_maker(tie, True)
    return count


cdef void _seat_again(State* state, Lot** lots, int count) noexcept nogil:
    cdef int index
    for index in range(count if not state.failed else 0):
        if lots[index].batches:
            lift(state, lots[index], 1)
    for index in range(count - 1, -1, -1):
        if lots[index].lifted == state.move and not state.failed:
            seat(state, lots[index])


cdef bint slide(State* state, Lot* lot) noexcept nogil:
    lot = _covering_lot(state, lot, False)
    if lot == NULL:
        return False
    cdef Lot* lots[MAX_RESPACED]
    cdef Tie* own = &lot.ties[lot.purpose]
    cdef int count = _makers_from(lot, lots, MAX_RESPACED)
    if count < 2:
        return False
    cdef const Lot* model = lots[1 + below(&state.random, count - 1)]
    cdef double amount = quantity_of(&model.ties[model.purpose]) - quantity_of(own)
    if not amount or chance(&state.random, 0.7):
        amount = _amount(state, own, chance(&state.random, 0.5))
    if chance(&state.random, 0.6):
        count = 2 + below(&state.random, count - 1)
    set_share(state, lot, lot.share + amount)
    set_share(state, lots[count - 1], lots[count - 1].share - amount)
    resize(state)
    _seat_again(state, lots + 1, count - 1)
    return True


cdef bint change_share(State* state, Lot* lot) noexcept nogil:
    if not lot.share and chance(&state.random, 0.8):
        lot = _covering_lot(state, lot, False)
    if lot == NULL:
        return False
    cdef Tie* own = &lot.ties[lot.purpose]
    cdef const Book* book = &state.books[own.lane]
    cdef double amount
    if not book.cumulative:
        amount = _amount(state, own, chance(&state.random, 0.5) or not lot.share)
        set_share(state, lot, 0.0 if lot.share and chance(&state.random, 0.5) else max(0.0, lot.share + amount))
        return True
    cdef Tie* last = neighbour_maker(<Tie*> &book.head, False)
    amount = book.wanted_peak[state.horizon.periods] - covered_by(book, last)
    if fabs(amount) < 1e-6 or chance(&state.random, 0.7):
        amount = own.size * few(&state.random, 0.2) * (1 if chance(&state.random, 0.5) else -1)
    lot = last.lot if chance(&state.random, 0.6) else lot
    set_share(state, lot, lot.share + amount)
    return True


cdef Lot* _add_after(State* state, Tie* last, double share) noexcept nogil:
    cdef Source source = choose_source(state, last.lane, last)
    cdef const Pattern* pattern = &state.recipes[source.recipe].pattern
    cdef int batches = whole_up(share / pattern.outputs[max(source.output, 0)].quantity, pattern.max_batches)
    cdef double key = near(state, last.lot.key + 60 * state.nudge, True)
    cdef Lot* lot = insert_lot(state, source, key, last.lot.start, max(batches, pattern.min_batches))
    if lot != NULL:
        supply(state, lot, 1.0 if chance(&state.random, 0.6) else uniform(&state.random))
    return lot


cdef bint respace(State* state, Lot* lot) noexcept nogil:
    lot = _covering_lot(state, lot, True)
    if lot == NULL or not lot.recipe.pattern.output_count:
        return False
    cdef Lot* lots[MAX_RESPACED + 1]
    cdef Tie* tie = &lot.ties[lot.purpose]
    cdef const Book* book = &state.books[tie.lane]
    cdef int index, count = 0, change = 1 - below(&state.random, 6) // 2
    cdef int wanted = min(few(&state.random, 0.5) + (change <= 0), MAX_RESPACED)
    cdef double covered = covered_by(book, tie) - lot.share, total = 0
    while tie != NULL and count < wanted:
        lots[count] = tie.lot
        total += tie.lot.share
        count += 1
        tie = neighbour_maker(tie, True)
    if total <= 0 or count + change < 1 or (count == 1 and not change):
        return False
    if change > 0:
        lots[count] = _add_after(state, &lots[count - 1].ties[lots[count - 1].purpose], total / (count + 1))
        if lots[count] == NULL:
            return False
    elif change < 0:
        index = below(&state.random, count)
        set_share(state, lots[index], 0)
        remove_lot(state, lots[index])
        for index in range(index, count - 1):
            lots[index] = lots[index + 1]
    count += change
    _share_out(state, book, lots, count, covered, covered + total)
    resize(state)
    cdef double following = 1.0 if chance(&state.random, 0.8) else 0.6
    for index in range(count if not state.failed else 0):
        if lots[index].batches and (index or book.parallel or chance(&state.random, 0.5)):
            lift(state, lots[index], following)
    for index in range(count - 1, -1, -1):
        if lots[index].lifted == state.move and not state.failed:
            seat(state, lots[index])
    return True


cdef void _share_out(State* state, const Book* book, Lot** lots, int count, double covered, double end) noexcept nogil:
    cdef double through, down, up, width = uniform(&state.random)
    cdef bint by_period = chance(&state.random, 0.7)
    cdef int index
    for index in range(count):
        through = end
        if index < count - 1:
            through = min(end, covered + (end - covered) / (count - index) * scatter(&state.random, width))
            if by_period:
                down, up = _at_period_end(state, book, through, 0), _at_period_end(state, book, through, 1)
                through = down if down > covered and through - down < up - through or up >= end else up
                through = through if covered < through < end else 0.5 * (covered + end)
        set_share(state, lots[index], through - covered)
        if lots[index].delay and not book.parallel and chance(&state.random, 0.7):
            assign(state, &lots[index].delay, 0)
            outdate(state, lots[index])
        covered = through
