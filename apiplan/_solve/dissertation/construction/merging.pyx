"""The repairs that merge campaigns where a unit is too full: CFusion1 and CFusion2."""

from apiplan._plant.records cimport Pattern, Product
from apiplan._rules.accounts cimport Score
from apiplan._rules.ledger cimport Ledger, slack_of
from apiplan._solve.dissertation.lanes cimport Link
from apiplan._solve.dissertation.timeline cimport next_of_recipe, transfer
from apiplan._solve.dissertation.timing cimport restore_supply

# How many jobs before the time of need are looked at on each unit.
cdef int MAX_LOOK_BACK = 12


cdef bint merge_for_room(
    Schedule schedule, int product, double before, const double* floors, bint may_push
) noexcept nogil:
    cdef const Product* wanted = &schedule.plant.products[product]
    cdef const Pattern* pattern
    cdef int source, use
    for source in range(wanted.source_count):
        pattern = &schedule.plant.recipes[wanted.sources[source].recipe].pattern
        for use in range(pattern.use_count):
            if _merge_on_unit(schedule, pattern.uses[use].unit, before, floors, may_push):
                return True
    return False


cdef bint _merge_on_unit(
    Schedule schedule, int unit, double before, const double* floors, bint may_push
) noexcept nogil:
    cdef const Link* link = schedule.unit_lane(unit).previous
    cdef int first, second, looked_at = 0
    while link.job >= 0 and looked_at < MAX_LOOK_BACK and not schedule.budget.spent():
        first = link.job
        second = next_of_recipe(schedule, first)
        looked_at += link.time < before
        if link.time < before and second >= 0 and (may_push or link.next.job == second):
            if _try_merge(schedule, first, second, floors, may_push):  # the later place is the cheaper
                return True
            if _try_merge(schedule, second, first, floors, may_push):
                return True
        link = link.previous
    return False


cdef bint _try_merge(Schedule schedule, int giver, int taker, const double* floors, bint may_push) noexcept nogil:
    cdef bint later = not may_push and schedule.jobs[taker].start < schedule.jobs[giver].start
    cdef double deficit = _deficit_of_outputs(schedule, giver, floors)
    cdef Score before = schedule.total()
    cdef double lateness = before.lateness * (1 + 1e-9)
    cdef int line, mark = schedule.mark
    cdef bint merged = transfer(schedule, giver, taker, schedule.jobs[giver].batches, later)
    schedule.budget.work += 1
    if may_push:
        merged = merged and restore_supply(schedule, mark)
    for line in range(mark, mark if may_push else schedule.mark):
        merged = merged and schedule.journal[line].job in (-1, giver, taker)
    cdef Score after = schedule.total() if merged else before
    if merged and not after.shortage and after.excess <= before.excess and after.lateness <= lateness:
        if _deficit_of_outputs(schedule, taker, floors) <= deficit * (1 + 1e-9):
            return True
    schedule.undo(mark)
    return False


cdef double _deficit_of_outputs(Schedule schedule, int job, const double* floors) noexcept nogil:
    """Only the merged job can supply later than before: all others stay or move earlier."""
    cdef const Pattern* pattern = schedule.pattern(job)
    cdef const Ledger* ledger
    cdef const double* net
    cdef int index, product, period, periods = schedule.plant.horizon.periods
    cdef double deficit = 0
    for index in range(pattern.output_count):
        product = pattern.outputs[index].product
        if schedule.plant.products[product].watched:
            ledger = schedule.ledger(product, -1)
            net = schedule.net_of(ledger)
            for period in range(1, periods + 1):
                deficit += max(0.0, floors[<size_t> product * (periods + 1) + period] - net[period] - slack_of(ledger))
    return deficit
