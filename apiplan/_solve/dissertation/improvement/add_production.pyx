"""XGenAdd: plans more production of products that pay for backlog or missing safety stock."""

from apiplan._plant.records cimport Product
from apiplan._rules.ledger cimport Ledger, slack_of
from apiplan._solve.dissertation.construction.offers cimport Request
from apiplan._solve.dissertation.construction.scheduler cimport Scheduler
from apiplan._solve.dissertation.improvement.trial cimport keep_if_better
from apiplan._solve.dissertation.schedule cimport Schedule, Score
from apiplan._solve.rng cimport chance, uniform

# The move ends after this many failures in a row.
cdef int PATIENCE = 40


def add_production(Scheduler scheduler):
    """Returns whether the scheduler's schedule improved."""
    cdef bint improved
    with nogil:
        improved = _add(scheduler)
    return improved


cdef bint _add(Scheduler scheduler) noexcept nogil:
    cdef Score best = scheduler.schedule.total()
    cdef Request request
    cdef int product, failures = 0
    cdef bint improved = False
    scheduler.schedule.commit()
    while failures < PATIENCE and not scheduler.schedule.budget.spent():
        product = _choose_product(scheduler.schedule)
        if product < 0:
            break
        request = _choose_shortfall(scheduler.schedule, product)
        if keep_if_better(scheduler.schedule, request.quantity >= 0 and scheduler.supplier.serve(request, True), &best):
            improved, failures = True, 0
        else:
            failures += 1
    return improved


cdef int _choose_product(Schedule schedule) noexcept nogil:
    """In proportion to its lateness or, if none is late, its penalties. -1 if none pays any."""
    cdef bint late = schedule.total().lateness > 0
    cdef double weight, total = 0
    cdef int product, chosen = -1
    for product in range(schedule.plant.product_count):
        weight = schedule.product_score(product).lateness if late else schedule.product_score(product).cost
        if weight > 0 and schedule.plant.products[product].source_count:
            total += weight
            if uniform(&schedule.random) * total < weight:
                chosen = product
    return chosen


cdef Request _choose_shortfall(Schedule schedule, int index) noexcept nogil:
    """One batch, or all that is missing, for the last or any period that ends short. Less than 0 if none does."""
    cdef const Ledger* ledger = schedule.ledger(index, -1)
    cdef const Product* product = ledger.product
    cdef const double* net = schedule.net_of(ledger)
    cdef Request request = Request(index, 0, -1, NULL)
    cdef bint last = chance(&schedule.random, 0.25)
    cdef int period, seen = 0
    for period in range(1, ledger.horizon.periods + 1):
        if product.keep[period] - net[period] > slack_of(ledger):
            seen += 1
            if last or uniform(&schedule.random) * seen < 1:
                request.time, request.quantity = period * ledger.horizon.length, product.keep[period] - net[period]
    if request.quantity > 0 and chance(&schedule.random, 0.5):
        request.quantity = 0
    return request
