"""Starts that are earlier than pegging allows, checked on the ledger."""

from libc.math cimport INFINITY

from apiplan._plant.records cimport Run
from apiplan._plant.runs cimport append_run, count_by, time_of
from apiplan._rules.ledger cimport Ledger, Shortage, first_short_draw
from apiplan._solve.annealing.state cimport MAKES

cdef int MAX_STEPS = 8


cdef void gather_runs(const Book* book, const Tie* end, bint made, Runs* runs) noexcept nogil:
    cdef const Tie* tie = book.head.next
    cdef int count = 0
    while tie != end:
        if (tie.role == MAKES) == made:
            _insert(runs.items, count, tie, tie.lot.start)
            count += 1
        tie = tie.next
    _add_up(runs, count)


cdef inline void _insert(Run* runs, int place, const Tie* tie, double start) noexcept nogil:
    """The order of time is nearly that of the lane."""
    while place and runs[place - 1].first > start + tie.offset:
        runs[place] = runs[place - 1]
        place -= 1
    runs[place] = Run(start + tie.offset, tie.lot.step, tie.size, <int> tie.lot.batches, 0, 0, 0)


cdef inline void _add_up(Runs* runs, int count) noexcept nogil:
    cdef int place
    cdef Run run
    runs.count = 0
    for place in range(count):
        run = runs.items[place]
        append_run(runs, run.first, run.step, run.quantity, run.count, place)


cdef double _next_inflow(const Runs* runs, double time) noexcept nogil:
    cdef double earliest = INFINITY
    cdef int index, done
    for index in range(runs.count):
        done = count_by(&runs.items[index], time)
        if done < runs.items[index].count:
            earliest = min(earliest, time_of(&runs.items[index], done))
    return earliest


cdef double squeezed_start(State* state, const Book* book, const Tie* user, double start, double safe) noexcept nogil:
    cdef Ledger* ledger = &state.ledger
    cdef Run own = Run(0, user.lot.step, user.size, <int> user.lot.batches, 0, 0, 0)
    cdef Shortage shortage
    cdef double inflow
    cdef int drawn, _step
    ledger.product = book.product
    gather_runs(book, user, True, &ledger.made)
    for _step in range(MAX_STEPS):
        gather_runs(book, user, False, &ledger.used)
        _insert(ledger.used.items, ledger.used.count, user, start)
        _add_up(&ledger.used, ledger.used.count + 1)
        shortage = first_short_draw(ledger)
        if shortage.run < 0:
            return start
        own.first = start + user.offset
        drawn = count_by(&own, shortage.time)
        inflow = min(_next_inflow(&ledger.made, shortage.time), _next_inflow(&book.product.received, shortage.time))
        start += inflow - time_of(&own, drawn - 1)  # its last draw until then waits for the next batch to come
        if not drawn or start >= safe:
            break
    return safe
