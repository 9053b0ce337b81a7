# When a job does what. No other part of the search adds up its times.
#
# Without pauses this is plain arithmetic, and the first and the last start for a moment are the same.

from libc.math cimport INFINITY

from apiplan._plant.clocks cimport Batches, batches_from, earliest_in, latest_in, next_run, time_in, work_at
from apiplan._plant.records cimport BEFORE_BATCHES, BEGINS, ENDS, FIRST_BATCH, STARTS, TOLERANCE, Edge, Moment, Run
from apiplan._plant.runs cimport count_by, whole
from apiplan._rules.lanes cimport MAKES, Entry, Job, Timing


cdef inline Edge _edge(const Entry* entry) noexcept nogil:
    return ENDS if entry.role == MAKES else BEGINS


cdef inline double _moves(const Entry* entry, const Timing* timing, double start, int batch) noexcept nogil:
    if timing.clock == NULL:
        return start + entry.offset + batch * entry.job.step
    return entry.delay + time_in(
        timing.clock, &entry.job.recipe.pattern, start, max(batch, 0), entry.offset - entry.delay, _edge(entry)
    )


cdef inline double moves_at(const Entry* entry, double start, int batch) noexcept nogil:
    """When a batch, counted from 0, takes or releases the entry's product, if the job starts at `start`."""
    return _moves(entry, &entry.job.now, start, batch)


cdef inline double moves_under(const Entry* entry, const Timing* timing, int batch) noexcept nogil:
    return _moves(entry, timing, timing.start, batch)


cdef inline double last_move(const Entry* entry, double start) noexcept nogil:
    return moves_at(entry, start, entry.job.now.batches - 1)


cdef inline double latest_to_move(const Entry* entry, int batch, double time) noexcept nogil:
    """The last start at which a batch takes or releases the entry's product by `time`."""
    cdef const Job* job = entry.job
    if job.now.clock == NULL:
        return time - entry.offset - batch * job.step
    return latest_in(job.now.clock, &job.recipe.pattern, batch, entry.offset - entry.delay, time - entry.delay)


cdef inline double earliest_to_move(const Entry* entry, int batch, double time) noexcept nogil:
    """The first start at which it does not do so before `time`."""
    cdef const Job* job = entry.job
    if job.now.clock == NULL:
        return time - entry.offset - batch * job.step
    return earliest_in(
        job.now.clock, &job.recipe.pattern, batch, entry.offset - entry.delay, _edge(entry), time - entry.delay
    )


cdef inline Batches batches_of(const Job* job, const Timing* timing, double start) noexcept nogil:
    if timing.clock == NULL:
        return Batches(start, timing.batches)
    return batches_from(timing.clock, &job.recipe.pattern, start, timing.batches)


cdef inline Run take_run(const Entry* entry, const Timing* timing, Batches* batches) noexcept nogil:
    """The next of these batches that move the entry's product at equal distances."""
    cdef Run run
    if timing.clock == NULL:
        run, batches.left = Run(batches.work + entry.offset, entry.job.step, entry.size, batches.left, 0, 0, 0), 0
        return run
    run = next_run(timing.clock, &entry.job.recipe.pattern, batches, entry.offset - entry.delay, _edge(entry))
    run.first, run.quantity = run.first + entry.delay, entry.size
    return run


cdef inline int _spaced_batches_by(const Entry* entry, double start, double time) noexcept nogil:
    """For batches that are evenly spaced in working time. The last that is due by then may still wait in a pause."""
    cdef const Job* job = entry.job
    cdef double work = work_at(job.now.clock, time - entry.delay) - work_at(job.now.clock, start)
    cdef int due = whole((work + TOLERANCE - entry.offset + entry.delay) * job.per_step + 1, job.now.batches)
    return due - 1 if due and moves_at(entry, start, due - 1) > time else due


cdef inline int batches_by(const Entry* entry, double start, double time) noexcept nogil:
    """The batches that have taken or released the entry's product up to and at `time`."""
    cdef const Job* job = entry.job
    cdef int most = whole((time + TOLERANCE - start - entry.offset) * job.per_step + 1, job.now.batches)
    if job.now.clock == NULL or not most:
        return most
    if not job.recipe.pattern.unbroken:
        return _spaced_batches_by(entry, start, time + TOLERANCE)
    cdef Batches batches = batches_of(job, &job.now, start)
    cdef Run run
    while batches.left:
        run = take_run(entry, &job.now, &batches)
        if count_by(&run, time) < run.count:
            return job.now.batches - batches.left - run.count + count_by(&run, time)
    return job.now.batches


cdef inline double takes_at(const Entry* entry, const Timing* timing, double start) noexcept nogil:
    """When the job takes the entry's unit."""
    if timing.clock == NULL:
        return start + entry.offset
    return time_in(timing.clock, &entry.job.recipe.pattern, start, -1, entry.offset, STARTS)


cdef inline double leaves_at(const Entry* entry, const Timing* timing, double start) noexcept nogil:
    if timing.clock == NULL:
        return start + entry.size + timing.batches * entry.job.step
    return time_in(
        timing.clock, &entry.job.recipe.pattern, start, max(timing.batches - 1, 0), entry.size + entry.job.step, ENDS
    )


cdef inline double earliest_to_take(const Entry* entry, double time) noexcept nogil:
    if entry.job.now.clock == NULL:
        return time - entry.offset
    return earliest_in(entry.job.now.clock, &entry.job.recipe.pattern, -1, entry.offset, STARTS, time)


cdef inline double latest_to_leave(const Entry* entry, double time) noexcept nogil:
    cdef const Job* job = entry.job
    if job.now.clock == NULL:
        return time - entry.size - job.now.batches * job.step
    return latest_in(job.now.clock, &job.recipe.pattern, max(job.now.batches - 1, 0), entry.size + job.step, time)


cdef inline int _batch_of(const Job* job, const Moment* moment) noexcept nogil:
    if moment.anchor == BEFORE_BATCHES:
        return -1
    return 0 if moment.anchor == FIRST_BATCH else job.now.batches - 1


cdef inline double comes_at(const Job* job, const Moment* moment, double start) noexcept nogil:
    if job.now.clock == NULL:
        return start + moment.offset + max(_batch_of(job, moment), 0) * job.step
    return time_in(job.now.clock, &job.recipe.pattern, start, _batch_of(job, moment), moment.offset, moment.edge)


cdef inline double earliest_to_come(const Job* job, const Moment* moment, double time) noexcept nogil:
    if job.now.clock == NULL:
        return time - comes_at(job, moment, 0)
    return earliest_in(job.now.clock, &job.recipe.pattern, _batch_of(job, moment), moment.offset, moment.edge, time)


cdef inline double latest_to_come(const Job* job, const Moment* moment, double time) noexcept nogil:
    if job.now.clock == NULL:
        return time - comes_at(job, moment, 0)
    return latest_in(job.now.clock, &job.recipe.pattern, _batch_of(job, moment), moment.offset, time)


cdef inline double length_of(const Job* job, int batches) noexcept nogil:
    """The time from a job's start until all is cleaned and released, without any pause."""
    return job.recipe.pattern.tail + batches * job.step


cdef inline double done_at(const Job* job, const Timing* timing) noexcept nogil:
    """When all is cleaned and released."""
    cdef double done = timing.start + length_of(job, timing.batches)
    cdef const Entry* entry
    if timing.clock != NULL:
        for entry in job.units[:job.unit_count]:
            done = max(done, leaves_at(entry, timing, timing.start))
        for entry in job.outputs[:job.output_count]:
            done = max(done, moves_under(entry, timing, timing.batches - 1))
    return done


cdef inline double latest_to_be_done(const Job* job, double time) noexcept nogil:
    cdef double start = INFINITY
    cdef const Entry* entry
    if job.now.clock == NULL:
        return time - length_of(job, job.now.batches)
    for entry in job.units[:job.unit_count]:
        start = min(start, latest_to_leave(entry, time))
    for entry in job.outputs[:job.output_count]:
        start = min(start, latest_to_move(entry, max(job.now.batches - 1, 0), time))
    return start
