"""Makes a plan with damage fit to run."""

from libc.limits cimport INT_MAX
from libc.math cimport INFINITY

from apiplan._plant.records cimport TOLERANCE
from apiplan._plant.runs cimport whole_up
from apiplan._rules.lanes cimport Entry, Job, Stock
from apiplan._rules.stability cimport fewest_batches, is_pinned
from apiplan._rules.times cimport done_at
from apiplan._solve.search.edits cimport begin_move, keep_move, undo_move
from apiplan._solve.search.placing cimport complete_move
from apiplan._solve.search.scoring cimport book_move, score_move
from apiplan._solve.search.sizing cimport open_stock, remove_job, set_batches
from apiplan._solve.search.state cimport Score


cdef void trim(State* state) noexcept nogil:
    """Each step takes something away and adds nothing, so it ends."""
    cdef bint has_changed = True
    cdef Stock* stock
    cdef int index
    state.reach = INT_MAX
    while state.score.damage and has_changed:
        has_changed = False
        for index in range(state.job_count - 1, -1, -1):
            if index < state.job_count:
                has_changed |= _fit_into_horizon(state, state.jobs[index])
        for stock in state.stocks[:state.stock_count]:
            while stock.balance.damage and (
                _relieve(state, stock, &stock.users, True)
                or _relieve(state, stock, &stock.makers, True)
                or _relieve(state, stock, &stock.makers if stock.product.limited else &stock.users, False)
                or _relieve(state, stock, &stock.users, False)
            ):
                has_changed = True


cdef bint _fit_into_horizon(State* state, Job* job) noexcept nogil:
    cdef double overrun = done_at(job, &job.now) - state.horizon.end
    if overrun <= TOLERANCE / 2:
        return False
    return _shrink(state, job, job.now.batches - whole_up(overrun * job.per_step, job.now.batches), NULL)


cdef bint _relieve(State* state, Stock* stock, const Entry* head, bint must_help) noexcept nogil:
    """Removes the last job of a lane or, with `must_help`, the last without which the stock has less damage."""
    cdef const Entry* entry = head.previous
    while entry.job != NULL:
        if _shrink(state, entry.job, 0, stock if must_help else NULL):
            return True
        entry = entry.previous
    return False


cdef bint _shrink(State* state, Job* job, int batches, const Stock* helped) noexcept nogil:
    """A job that cannot be as small is removed. Its makers shrink with it."""
    cdef Score score
    if batches < fewest_batches(job) and is_pinned(job):
        return False
    begin_move(state)
    state.shrinking = state.thorough = state.forwards = state.yielding = True
    if job.main != NULL:
        open_stock(state, job.main.stock)
        job.main.need = min(job.main.need, batches * job.main.size) if batches >= fewest_batches(job) else 0
    if batches < fewest_batches(job):
        remove_job(state, job)
    else:
        set_batches(state, job, batches)
    complete_move(state)
    if state.failed or not score_move(state, 1, INFINITY, &score) or (
        helped != NULL and helped.new_balance.damage >= helped.balance.damage
    ):
        undo_move(state)
        return False
    book_move(state, score)
    keep_move(state)
    return True
