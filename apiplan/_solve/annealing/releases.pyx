"""Waiting for raw materials and receipts."""

from apiplan._plant.records cimport TOLERANCE, Run
from apiplan._plant.runs cimport count_by, whole
from apiplan._solve.annealing.state cimport Step, quantity_of

# Earlier users that may still be drawing are looked for among this many.
cdef enum:
    LOOK_BACK = 4


cdef inline int _first_step_with(const Book* book, double total) noexcept nogil:
    cdef int middle, low = 0, high = book.step_count - 1
    while low < high:
        middle = (low + high) >> 1
        if book.steps[middle].total < total:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline double _wait(const Tie* tie, double available, const Step* following) noexcept nogil:
    """The start at which the first batch that `available` does not cover draws as the following step arrives."""
    cdef int covered = whole((available + 1e-7) * tie.per_unit, <int> tie.lot.batches)
    return 0.0 if covered == tie.lot.batches else following.time - tie.offset - covered * tie.lot.step


cdef double ready_time(const Book* book, const Tie* tie, double taken) noexcept nogil:
    cdef double ready = 0, total = taken + quantity_of(tie) - 1e-7
    cdef int index = max(0, _first_step_with(book, taken + tie.size - 1e-7) - 1)
    while index + 1 < book.step_count and book.steps[index].total < total:
        ready = max(ready, _wait(tie, book.steps[index].total - taken, &book.steps[index + 1]))
        index += 1
    return ready


cdef double earliest_with_deliveries(const Book* book, const Tie* tie, double start) noexcept nogil:
    cdef Run[LOOK_BACK] others
    cdef const Tie* other = tie.previous
    cdef int index, _seen, count = 0
    for _seen in range(LOOK_BACK):
        if other.lot == NULL:
            break
        others[count].first, others[count].step = other.lot.start + other.offset, other.lot.step
        others[count].count, others[count].quantity = <int> other.lot.batches, other.size
        count += others[count].first + (other.lot.batches - 1) * other.lot.step > start + tie.offset
        other = other.previous
    if not count:
        return max(start, tie.ready)

    cdef double available, time, total = tie.before + quantity_of(tie) - 1e-7
    cdef int step = _first_step_with(book, total) - 1
    while step >= 0 and book.steps[step + 1].time > start + tie.offset:
        time = book.steps[step + 1].time - 2 * TOLERANCE
        available = book.steps[step].total - tie.before
        for index in range(count):
            available += (others[index].count - count_by(&others[index], time)) * others[index].quantity
        start = max(start, _wait(tie, available, &book.steps[step + 1]))
        step -= 1
    return start
