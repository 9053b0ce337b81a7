"""Turns any list of jobs into a schedule that breaks no physical rule, and changes as little as it must."""

from libc.math cimport INFINITY

from apiplan._plant.records cimport TOLERANCE, Pattern
from apiplan._plant.runs cimport count_by
from apiplan._rules.accounts cimport Score
from apiplan._rules.ledger cimport Ledger, Shortage, first_short_draw
from apiplan._rules.lots cimport Overflow, find_overflow
from apiplan._rules.shutdowns cimport last_start
from apiplan._solve.dissertation.construction.scheduler cimport Scheduler
from apiplan._solve.dissertation.lanes cimport Link
from apiplan._solve.dissertation.schedule cimport Schedule
from apiplan._solve.dissertation.timeline cimport latest_gap, put


def load_repaired(Scheduler scheduler, jobs):
    """The jobs are in order of their start. Demand may be unmet afterwards."""
    cdef Schedule schedule = scheduler.schedule
    cdef int recipe, batches
    cdef double start
    schedule.load(())
    for recipe, start, batches, _ in jobs:
        if not 0 <= recipe < schedule.plant.recipe_count:
            raise ValueError("not a job of this plant")
        if not schedule.budget.stopped:
            _insert(schedule, recipe, start, batches)
    with nogil:
        _supply_or_shorten(scheduler)


cdef void _insert(Schedule schedule, int recipe, double start, int batches) noexcept nogil:
    """Keeps the start if it can; else pushes others earlier, else later, else drops the job."""
    cdef const Pattern* pattern = &schedule.plant.recipes[recipe].pattern
    cdef bint later
    cdef int job
    batches = min(max(batches, pattern.min_batches), pattern.max_batches)
    start = max(0.0, min(start, last_start(schedule.plant, pattern, batches)))
    cdef double gap = latest_gap(schedule, pattern, batches, start, -1)
    if gap >= max(0.0, start - TOLERANCE):
        schedule.add(recipe, gap, batches)
    else:
        for later in range(2):
            job = schedule.add(recipe, start, batches)
            if job >= 0 and put(schedule, job, start, batches, later):
                break
            schedule.undo(0)
    schedule.commit()


cdef void _supply_or_shorten(Scheduler scheduler) noexcept nogil:
    """Draws that are short get their material if it can be made. The others are taken out."""
    cdef bint may_feed = True, clean = False
    cdef int product
    while not clean and not scheduler.schedule.budget.stopped:
        clean = True
        for product in range(scheduler.schedule.plant.product_count):
            if scheduler.schedule.plant.products[product].purchased:
                while _shorten_user(scheduler.schedule, product):
                    clean = False
        for product in range(scheduler.schedule.plant.product_count):
            while scheduler.schedule.product_score(product).shortage and not scheduler.schedule.budget.stopped:
                clean = False
                scheduler.supplier.begin()
                if may_feed and scheduler.supplier.feed(product, True):
                    scheduler.schedule.commit()
                else:
                    scheduler.schedule.undo(0)
                    _shorten_user(scheduler.schedule, product)
            while _shorten_maker(scheduler.schedule, product):
                clean = False
        while _drop_squeezed(scheduler.schedule):
            clean = False
        may_feed = False  # from here on jobs only shrink, so the loop ends


cdef bint _shorten_user(Schedule schedule, int product) noexcept nogil:
    """Cuts the batches of one job that find too little of the product. False if there are none."""
    if not schedule.product_score(product).shortage or schedule.budget.stopped:
        return False
    cdef int job, keep
    cdef const Ledger* ledger
    cdef Shortage shortage
    if schedule.plant.products[product].purchased:
        job = _first_without_delivery(schedule, product)
        keep = schedule.jobs[job].batches * 3 // 4
    else:
        ledger = schedule.ledger(product, -1)
        shortage = first_short_draw(ledger)
        job = ledger.used.items[shortage.run].owner
        keep = count_by(&ledger.used.items[shortage.run], shortage.time) - 1
    return _shorten(schedule, job, keep)


cdef bint _shorten_maker(Schedule schedule, int product) noexcept nogil:
    """Cuts a job that makes too much of the product for its store, or takes so much that its orders are too large."""
    if not schedule.product_score(product).excess or schedule.budget.stopped:
        return False
    cdef const Ledger* ledger = schedule.ledger(product, -1)
    cdef Overflow overflow = find_overflow(ledger)
    cdef int job = -1
    if ledger.product.purchased and overflow.time == INFINITY:
        job = _first_without_delivery(schedule, product)
    elif ledger.made.count and ledger.made.items[max(overflow.run, 0)].first - ledger.product.qc_time <= overflow.time:
        job = ledger.made.items[max(overflow.run, 0)].owner
    return job >= 0 and _shorten(schedule, job, schedule.jobs[job].batches * 3 // 4)


cdef bint _shorten(Schedule schedule, int job, int keep) noexcept nogil:
    schedule.commit()
    schedule.change(job, schedule.jobs[job].start, keep if keep >= schedule.pattern(job).min_batches else 0)
    schedule.commit()
    return True


cdef bint _drop_squeezed(Schedule schedule) noexcept nogil:
    """Where a job is gone, the changeover between its neighbours may take longer than the job did."""
    cdef Score score = Score(0, 0, 0, 0, 0)
    cdef int job = schedule.score_changeovers(&score)
    return job >= 0 and not schedule.budget.stopped and _shorten(schedule, job, 0)


cdef int _first_without_delivery(Schedule schedule, int product) noexcept nogil:
    """The earliest user of a raw material at which the users so far need more than can be delivered and stored."""
    cdef const Link* link = schedule.users(product).previous
    cdef int job = link.job
    schedule.commit()
    cdef bint is_short = schedule.product_score(product).shortage > 0
    while link.job >= 0 and (
        schedule.product_score(product).shortage if is_short else schedule.product_score(product).excess
    ):
        job = link.job
        if not schedule.remove(job):
            break
        link = schedule.users(product).previous
    schedule.undo(0)
    return job
