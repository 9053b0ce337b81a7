"""Most of a plan has no part in what is wrong with it, so many moves begin at the jobs that have."""

from apiplan._rules.lanes cimport Entry
from apiplan._rules.times cimport done_at
from apiplan._solve.rng cimport below, chance, uniform

cdef enum:
    # Products that are looked at for one choice, and jobs of a path.
    MOST_STOCKS = 64
    LONGEST_PATH = 256


cdef Stock* choose_short_stock(State* state) noexcept nogil:
    cdef Stock* stocks[MOST_STOCKS]
    cdef double[MOST_STOCKS] totals
    cdef int index, count = 0, first = below(&state.random, state.watched_count)
    cdef bint by_fault = state.score.overdue > 0 and chance(&state.random, 0.8)
    cdef double weight, total = 0
    cdef Stock* stock
    for index in range(first, first + state.watched_count):
        stock = state.watched[index if index < state.watched_count else index - state.watched_count]
        weight = stock.weight * stock.balance.overdue if by_fault else stock.balance.cost
        if weight > 0:
            total += weight
            stocks[count], totals[count], count = stock, total, count + 1
            if count == MOST_STOCKS:
                break
    total *= uniform(&state.random)
    for index in range(count):
        if totals[index] > total:
            return stocks[index]
    return NULL


cdef Job* _any_of(State* state, const Entry* head, bint only_late) noexcept nogil:
    cdef const Entry* entry = head.next
    cdef Job* chosen = NULL
    cdef double weight, total = 0
    while entry.job != NULL:
        weight = entry.job.now.start - entry.job.now.due if only_late else 1.0
        if weight > 0:
            total += weight * weight
            chosen = entry.job if uniform(&state.random) * total < weight * weight else chosen
        entry = entry.next
    return chosen


cdef Job* _late_job(State* state) noexcept nogil:
    cdef Job* job
    if state.score.overrun and chance(&state.random, 0.5):
        job = state.lanes[below(&state.random, state.unit_count)].previous.job
        if job != NULL and done_at(job, &job.now) > state.horizon.end:
            return job
    cdef Stock* stock = choose_short_stock(state)
    return _any_of(state, &stock.makers, True) if stock != NULL else NULL


cdef Job* _damaged_job(State* state) noexcept nogil:
    cdef int index, first = below(&state.random, state.stock_count)
    cdef Stock* stock
    for index in range(first, first + state.stock_count):
        stock = &state.stocks[index if index < state.stock_count else index - state.stock_count]
        if stock.balance.damage:
            return _any_of(state, &stock.makers if chance(&state.random, 0.5) else &stock.users, False)
    return NULL


cdef Job* choose_critical_job(State* state, double at_end) noexcept nogil:
    if state.score.damage > state.score.overrun and chance(&state.random, 0.5):
        return _damaged_job(state)
    cdef Job* path[LONGEST_PATH]
    cdef Job* job = _late_job(state)
    cdef int length = 0
    while job != NULL and job.now.batches and length < LONGEST_PATH:
        path[length], length, job = job, length + 1, job.now.blocker
    return path[0 if chance(&state.random, at_end) else below(&state.random, length)] if length else NULL
