"""Batch counts, from downstream to upstream."""

from libc.math cimport INFINITY, fabs

from apiplan._plant.runs cimport whole, whole_up
from apiplan._solve.annealing.edits cimport remove_lot, set_batches
from apiplan._solve.annealing.expiry cimport usable_before
from apiplan._solve.annealing.homes cimport fewest_batches, is_pinned, most_batches
from apiplan._solve.annealing.releases cimport ready_time
from apiplan._solve.annealing.state cimport (
    MAKES, TAKES, Book, Lot, Tie, assign, decides_size, neighbour_maker, outdate, pop, quantity_of, queue_forward,
    queue_resize
)


cdef void resize(State* state) noexcept nogil:
    cdef Book* book
    cdef int visits_left = 4 * state.book_count + (100 * state.touched_count if state.lenient else 20)
    while state.resize.size and not state.failed:
        book = <Book*> pop(&state.resize)
        book.queued = 0
        if book.parallel:
            _size_by_share(state, book)
        elif not book.product.purchased:
            _size_makers(state, book, _list_needs(state, book))
        _add_up(state, book)
        visits_left -= 1
        state.failed |= visits_left < 0  # a recycle loop that needs ever more


cdef void _size_by_share(State* state, Book* book) noexcept nogil:
    cdef Tie* tie = neighbour_maker(&book.head, True)
    cdef Lot* lot
    cdef int batches
    while tie != NULL and not state.failed:
        lot, batches = tie.lot, whole(tie.lot.share * tie.per_unit + 0.5, most_batches(tie.lot))
        tie = neighbour_maker(tie, True)
        if not batches and not is_pinned(lot):
            remove_lot(state, lot)
        elif max(batches, fewest_batches(book, lot)) != lot.batches:
            set_batches(state, lot, max(batches, fewest_batches(book, lot)))


cdef int _list_needs(State* state, Book* book) noexcept nogil:
    """Lists the makers, each with the total that must have been made when it is done. Returns how many there are."""
    cdef Tie* tie = book.head.next
    cdef double taken = -book.product.initial, shares = 0
    cdef const Tie* later
    cdef int index, count = 0
    while tie.lot != NULL:
        if tie.role == TAKES:
            taken += quantity_of(tie)
            if count:
                state.amounts[count - 1] = max(state.amounts[count - 1], taken + shares)
        elif decides_size(tie):
            shares = tie.lot.share + (shares if book.cumulative else 0)
            state.makers[count], state.amounts[count] = tie, taken + shares
            count += 1
        else:
            taken -= quantity_of(tie)
        tie = tie.next
    for index in range(count - 1, 0, -1):  # what is too much for one campaign falls to the one before
        later = state.makers[index]
        state.amounts[index - 1] = max(
            state.amounts[index - 1], state.amounts[index] - later.size * most_batches(later.lot)
        )
    return count


cdef void _size_makers(State* state, Book* book, int count) noexcept nogil:
    cdef double made = 0, missing
    cdef const Tie* tie
    cdef int index, batches
    for index in range(count):
        if state.failed:
            return
        tie = state.makers[index]
        if book.product.perishable:
            made = min(made, usable_before(state, book, tie) - _by_products_before(tie))
        missing = state.amounts[index] - made - 1e-7 - 1e-10 * fabs(made)
        if missing <= 0 and not is_pinned(tie.lot):
            remove_lot(state, tie.lot)
            continue
        batches = <int> tie.lot.batches
        if not (batches - 1) * tie.size < missing <= batches * tie.size or tie.lot.home != NULL:
            batches = max(whole_up(missing * tie.per_unit, most_batches(tie.lot)), fewest_batches(book, tie.lot))
            if batches != tie.lot.batches:
                set_batches(state, tie.lot, batches)
        made += batches * tie.size


cdef double _by_products_before(const Tie* tie) noexcept nogil:
    cdef double made = 0
    while tie.lot != NULL:
        made += quantity_of(tie) if tie.role == MAKES and not decides_size(tie) else 0.0
        tie = tie.previous
    return made


cdef void _add_up(State* state, Book* book) noexcept nogil:
    """Renews the running totals of the lane, and queues the lots whose timing depends on what changed."""
    cdef Tie* tie = book.head.next
    cdef double made = 0, taken = 0, outside = book.steps[book.step_count - 1].total
    cdef double low = INFINITY, high = -INFINITY  # the stretch of the total drawn in which users changed
    cdef bint changed
    while tie.lot != NULL and not state.failed:
        if book.product.perishable and decides_size(tie):
            made = min(made, usable_before(state, book, tie))
        changed = tie.lot.touched == state.move or tie.before != (made if tie.role == MAKES else taken)
        if tie.role == MAKES:
            if changed and not book.parallel:
                _repeg(state, tie.lot)
            assign(state, &tie.before, made)
            made += quantity_of(tie)
        elif taken + quantity_of(tie) > made + outside + 2e-7 + 2e-10 * (made + taken):
            _give_up(state, tie)
            return
        else:
            if changed:
                low, high = min(low, taken, tie.before if tie.before >= 0 else taken), max(taken, tie.before, high)
                high = max(high, taken + quantity_of(tie))
            if changed or not book.product.purchased:
                _renew_user(state, book, tie, taken, made)
            taken += quantity_of(tie)
        tie = tie.next
    tie = book.head.next
    while tie.lot != NULL and not book.product.purchased and (low < INFINITY or book.whole):
        if tie.role == MAKES and (
            book.cumulative or low - quantity_of(tie) <= tie.before + book.product.initial <= high
        ):
            _repeg(state, tie.lot)
        tie = tie.next


cdef inline void _repeg(State* state, Lot* lot) noexcept nogil:
    lot.repegged = state.move
    outdate(state, lot)


cdef inline void _renew_user(State* state, const Book* book, Tie* tie, double taken, double made) noexcept nogil:
    cdef Lot* lot = tie.lot
    cdef double ready = ready_time(book, tie, taken - made) if book.step_count > 1 else 0.0
    if not book.product.purchased or max(ready, tie.ready) >= lot.start:
        if lot.start > lot.latest or lot.hurries or ready > lot.start or tie.squeezed:
            queue_forward(state, lot)
    assign(state, &tie.ready, ready)
    assign(state, &tie.before, taken)


cdef void _give_up(State* state, const Tie* user) noexcept nogil:
    """The user's input cannot be there. A pinned one first takes it from an earlier user."""
    cdef Lot* lot = user.lot
    if state.lenient:
        while user.lot != NULL and (user.role != TAKES or is_pinned(user.lot)):
            user = user.previous
        lot = user.lot if user.lot != NULL else lot
        queue_resize(state, lot.ties[lot.purpose].lane)
        lot.share = 0
        remove_lot(state, lot)
    else:
        state.failed = True
