"""Jobs give up their wishes, where that does no harm."""

from libc.math cimport INFINITY

from apiplan._rules.lanes cimport JUST_IN_TIME, Job
from apiplan._solve.search.edits cimport begin_move, keep_move, set_wish, undo_move
from apiplan._solve.search.placing cimport complete_move
from apiplan._solve.search.scoring cimport book_move, score_move
from apiplan._solve.search.state cimport Score


cdef void release_all(State* state, Budget budget) noexcept nogil:
    cdef int index
    if not _release(state, state.jobs, state.job_count, INFINITY):
        for index in range(state.job_count - 1, -1, -1):
            if not budget.spent():
                _release_one(state, index, INFINITY)


cdef void release_where_free(State* state) noexcept nogil:
    cdef int index
    for index in range(state.job_count - 1, -1, -1):
        _release_one(state, index, state.score.cost)


cdef void _release_one(State* state, int index, double most_cost) noexcept nogil:
    """An earlier release may have shortened the list of jobs."""
    cdef Job* job = state.jobs[index] if index < state.job_count else NULL
    if job != NULL and (job.now.mode != JUST_IN_TIME or job.now.wish):
        _release(state, &job, 1, most_cost)


cdef bint _release(State* state, Job** jobs, int count, double most_cost) noexcept nogil:
    cdef Score score
    cdef Job* job
    begin_move(state)
    state.thorough = state.forwards = True
    for job in jobs[:count]:
        set_wish(state, job, JUST_IN_TIME, 0)
    complete_move(state)
    if state.failed or not score_move(state, 1, INFINITY, &score) or (
        score.damage > state.score.damage + 1e-9 or score.overdue > 1.01 * state.score.overdue or score.cost > most_cost
    ):
        undo_move(state)
        return False
    book_move(state, score)
    keep_move(state)
    return True
