# What a lot's output is needed for, and when. Users draw from the makers before them in the lane, first in, first out.

from libc.math cimport INFINITY

from apiplan._plant.runs cimport period_of, total_by, whole, whole_up
from apiplan._solve.annealing.state cimport TAKES, Book, State, Tie, quantity_of


# The latest start at which the maker keeps the stock worth keeping at period ends.
cdef double due_time(const State* state, const Book* book, const Tie* maker) noexcept nogil


cdef inline double drawn_before(const State* state, const Book* book, const Tie* user) noexcept nogil:
    """How much of the makers' output is gone when the user begins. Negative while other stock is left."""
    cdef double first, last, drawn = user.before - book.product.initial
    if book.product.irregular:
        first = max(user.lot.latest, user.ready) + user.offset
        last = first + (user.lot.batches - 1) * user.lot.step
        drawn += book.product.due[max(0, period_of(state.horizon, last) - 1)]
        drawn += total_by(&book.product.written_off, last) - total_by(&book.product.received, first)
    return drawn


cdef inline double lead_time(const Tie* maker, const Tie* user, double drawn) noexcept nogil:
    """How long before the user the maker must start. Minus infinity if the user takes nothing from it."""
    cdef double gone = drawn - maker.before - 3e-7 - 3e-10 * maker.before
    cdef int made = <int> maker.lot.batches, taken = <int> user.lot.batches
    if gone + taken * user.size <= 0 or gone + 6e-7 + 6e-10 * maker.before >= made * maker.size:
        return -INFINITY
    # Each draw needs some batch of the maker. The tightest is near the first or the last draw that it serves.
    cdef double slope = user.size * maker.per_unit * maker.lot.step - user.lot.step
    cdef int first = whole(-gone * user.per_unit, taken - 1) if gone < 0 else 0
    cdef int last = max(first, whole_up((made * maker.size - gone) * user.per_unit, taken) - 1)
    cdef int draw = last if slope > 0 else first
    cdef double needed, lead = -INFINITY
    while first <= draw <= last:
        needed = (gone + (draw + 1) * user.size) * maker.per_unit
        if needed * maker.lot.step - draw * user.lot.step <= lead:
            break
        lead = max(lead, (max(whole_up(needed, made), 1) - 1) * maker.lot.step - draw * user.lot.step)
        draw += -1 if slope > 0 else 1
    return lead + maker.offset - user.offset


cdef inline double latest_for_users(const State* state, const Book* book, const Tie* maker) noexcept nogil:
    cdef const Tie* user = maker.next
    cdef double drawn, latest = INFINITY, through = maker.before + quantity_of(maker)
    while user.lot != NULL:
        if user.role == TAKES:
            drawn = drawn_before(state, book, user)
            if drawn >= through and not book.product.irregular:
                break
            latest = min(latest, user.lot.latest - lead_time(maker, user, drawn))
        user = user.next
    return latest


cdef inline int first_period_over(const Book* book, int periods, double total) noexcept nogil:
    """The first period in which more than `total` is wanted; K + 1 if there is none."""
    cdef int middle, low = 1, high = periods + 1
    while low < high:
        middle = (low + high) >> 1
        if book.wanted_peak[middle] <= total:
            low = middle + 1
        else:
            high = middle
    return low
