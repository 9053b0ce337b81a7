"""DelBatches: takes out batches that nobody needs, and with them those upstream that only they needed."""

from apiplan._plant.records cimport Job, Pattern
from apiplan._plant.runs cimport total_of, whole
from apiplan._rules.ledger cimport Ledger, slack_of
from apiplan._solve.dissertation.improvement.trial cimport keep_if_better, sweep
from apiplan._solve.dissertation.lanes cimport Link
from apiplan._solve.dissertation.schedule cimport Schedule, Score

cdef int MAX_DEPTH = 30


def delete_batches(Schedule schedule):
    """Returns whether the schedule improved."""
    cdef bint improved
    with nogil:
        improved = sweep(schedule, _delete, False)
    return improved


cdef bint _delete(Schedule schedule, int job, Score* best) noexcept nogil:
    cdef int count = _surplus(schedule, job, False)
    cdef bint from_start
    while count:
        for from_start in range(1, -1, -1):
            if _shorten(schedule, job, count, from_start):
                _trim_makers(schedule, schedule.pattern(job), 0)
                if keep_if_better(schedule, True, best):
                    return True
        count //= 2
    return False


cdef int _surplus(Schedule schedule, int job, bint keep_safety_stock) noexcept nogil:
    """How many of the job's batches are left over at the end of the horizon."""
    cdef const Pattern* pattern = schedule.pattern(job)
    cdef const Ledger* ledger
    cdef int index, count = schedule.jobs[job].batches, last = schedule.plant.horizon.periods
    cdef double left
    for index in range(pattern.output_count):
        ledger = schedule.ledger(pattern.outputs[index].product, -1)
        left = ledger.product.base[last] + total_of(&ledger.made) - total_of(&ledger.used) + slack_of(ledger)
        left += -ledger.product.keep[last] if keep_safety_stock else ledger.product.late_limit[last]
        count = whole(left / pattern.outputs[index].quantity, count)
    return count


cdef bint _shorten(Schedule schedule, int job, int count, bint from_start) noexcept nogil:
    """Takes the whole job or leaves at least its smallest size. False if nothing changed."""
    cdef Job old = schedule.jobs[job]
    if count < old.batches:
        count = min(count, old.batches - schedule.pattern(job).min_batches)
    if from_start:
        old.start += count * schedule.pattern(job).cycle_time
    return count > 0 and schedule.change(job, old.start, old.batches - count)


cdef void _trim_makers(Schedule schedule, const Pattern* user, int depth) noexcept nogil:
    cdef const Link* link
    cdef int index, job
    for index in range(user.input_count if depth < MAX_DEPTH else 0):
        link = schedule.makers(user.inputs[index].product).next
        while link.job >= 0:
            job, link = link.job, link.next
            if _trim(schedule, job, user.inputs[index].product):
                _trim_makers(schedule, schedule.pattern(job), depth + 1)
                break


cdef bint _trim(Schedule schedule, int job, int product) noexcept nogil:
    cdef int count = _surplus(schedule, job, True), mark = schedule.mark
    cdef Score before, after
    cdef bint from_start
    if not count:
        return False
    before = schedule.product_score(product)
    for from_start in range(1, -1, -1):
        if _shorten(schedule, job, count, from_start):
            after = schedule.product_score(product)
            if not (after.shortage or after.excess) and after.lateness <= before.lateness and after.cost <= before.cost:
                return True
            schedule.undo(mark)
    return False
