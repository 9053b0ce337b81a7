"""The further rounds of sizing and timing that perishable products need."""

from libc.math cimport fabs

from apiplan._solve.annealing.expiry cimport usable_before
from apiplan._solve.annealing.sizing cimport resize
from apiplan._solve.annealing.state cimport MAKES, Book, Lot, Tie, decides_size, quantity_of, queue_resize
from apiplan._solve.annealing.timing cimport retime

# What these rounds leave unsettled is scored as it is.
cdef int ROUNDS = 2


cdef bint _is_outdated(const State* state, const Book* book) noexcept nogil:
    cdef const Tie* tie = book.head.next
    cdef double made = 0
    while tie.lot != NULL:
        if tie.role == MAKES:
            made = min(made, usable_before(state, book, tie)) if decides_size(tie) else made
            if fabs(made - tie.before) > 1e-7 + 1e-10 * fabs(made):
                return True
            made += quantity_of(tie)
        tie = tie.next
    return False


cdef void follow_expiry(State* state) noexcept nogil:
    cdef const Lot* lot
    cdef Book* book
    cdef int _round, index, place
    for _round in range(ROUNDS if state.has_perishables else 0):
        state.review += 1
        for index in range(state.touched_count if not state.failed else 0):
            lot = state.touched[index]
            for place in range(lot.first_input, lot.tie_count):
                book = &state.books[lot.ties[place].lane]
                if book.product.perishable and not book.product.purchased and book.reviewed != state.review:
                    book.reviewed = state.review
                    if _is_outdated(state, book):
                        queue_resize(state, lot.ties[place].lane)
        if not state.resize.size or state.failed:
            return
        resize(state)
        retime(state)
