"""The memory of a plan. It grows with the plan, and a job that is removed serves the next of its recipe."""

from libc.stdlib cimport calloc, free, realloc

from apiplan._plant.records cimport Flow, Pattern, Run
from apiplan._rules.lanes cimport HOLDS, MAKES, TAKES, Hold
from apiplan._rules.resources cimport Change


cdef inline bint _resize(void* pointer, size_t size) noexcept nogil:
    """`pointer` is the address of the pointer to an array."""
    cdef void* grown = realloc((<void**> pointer)[0], size)
    if grown != NULL:
        (<void**> pointer)[0] = grown
    return grown != NULL


cdef void grow_log(State* state) noexcept nogil:
    if _resize(&state.log, (2 * state.log_room + 64) * sizeof(Logged)):
        state.log_room = 2 * state.log_room + 64
    else:  # the move can no longer be taken back, and the evaluator will judge what is left of the plan
        state.failed, state.log_size = True, 0


cdef bint grow_ledger(State* state, int runs) noexcept nogil:
    cdef size_t size = 2 * runs * sizeof(Run)
    if not (_resize(&state.ledger.made.items, size) and _resize(&state.ledger.used.items, size)):
        state.failed = True
        return False
    state.run_room = 2 * runs
    return True


cdef bint _make_room(State* state, int entries) noexcept nogil:
    cdef size_t room = 2 * entries
    if not (
        _resize(&state.jobs, room * sizeof(Job*))
        and _resize(&state.touched, room * sizeof(Job*))
        and _resize(&state.deferred, room * sizeof(Job*))
        and _resize(&state.lifted, room * sizeof(Job*))
        and _resize(&state.backward.items, room * sizeof(Item))
        and _resize(&state.forward.items, room * sizeof(Item))
        and _resize(&state.resources.changes, (room + state.step_count) * sizeof(Change))
    ):
        return False
    state.room = <int> room
    return True


cdef Job* take_job(State* state, int recipe) noexcept nogil:
    cdef Job* job = state.free_jobs[recipe]
    if job != NULL:
        state.free_jobs[recipe] = job.next_free
        return job
    cdef const Pattern* pattern = &state.recipes[recipe].pattern
    cdef int entries = pattern.bar_count + pattern.use_count + pattern.input_count + pattern.output_count
    cdef int total = state.entry_count + entries + 2 * pattern.need_count
    if total >= state.room and not _make_room(state, total):
        return NULL
    job = <Job*> calloc(1, sizeof(Job) + entries * sizeof(Entry) + pattern.need_count * sizeof(Hold))
    if job != NULL:
        state.entry_count = total
        job.recipe_index, job.recipe = recipe, &state.recipes[recipe]
        _describe(state, job, pattern)
    return job


cdef void _describe(State* state, Job* job, const Pattern* pattern) noexcept nogil:
    """Fills in what all jobs of a recipe share."""
    cdef Entry* entry
    cdef Entry* other
    cdef const Flow* flow
    cdef Hold* hold
    cdef int index
    job.step, job.per_step = pattern.cycle_time, 1 / pattern.cycle_time
    job.unit_count, job.input_count, job.output_count = pattern.use_count, pattern.input_count, pattern.output_count
    job.units = <Entry*> (job + 1) + pattern.bar_count
    job.inputs = job.units + job.unit_count
    job.outputs = job.inputs + job.input_count
    job.holds, job.hold_count = <Hold*> (job.outputs + job.output_count), pattern.need_count
    for index in range(job.hold_count):
        hold = &job.holds[index]
        hold.need, hold.job, hold.amount = &pattern.needs[index], job, pattern.needs[index].amount
    for index in range(-pattern.bar_count, job.unit_count):
        entry = &job.units[index]
        entry.job, entry.role, entry.use = job, HOLDS, &pattern.uses[index]
        entry.offset, entry.size = entry.use.opens, entry.use.closes
    for index in range(job.input_count + job.output_count):
        entry, flow = &job.inputs[index], &pattern.inputs[index]
        entry.job, entry.role = job, TAKES if index < job.input_count else MAKES
        entry.stock, entry.offset, entry.delay = &state.stocks[flow.product], flow.offset, flow.delay
        entry.size, entry.per_size = flow.quantity, 1 / flow.quantity
    for entry in job.inputs[:job.input_count]:
        for other in job.outputs[:job.output_count]:
            if entry.stock == other.stock:
                entry.twin, other.twin = other, entry


cdef void free_state(State* state) noexcept nogil:
    cdef Job* job
    cdef int index
    for index in range(state.job_count):
        free(state.jobs[index])
    for index in range(state.recipe_count):
        while state.free_jobs[index] != NULL:
            job = state.free_jobs[index]
            state.free_jobs[index] = job.next_free
            free(job)
    free(state.jobs)
    free(state.touched)
    free(state.lifted)
    free(state.deferred)
    free(state.backward.items)
    free(state.forward.items)
    free(state.ledger.made.items)
    free(state.ledger.used.items)
    free(state.resources.changes)
    free(state.log)
