"""What is wrong with a list of tasks: jobs that run into a stop, and stocks that run short or over."""

from apiplan._plant.records cimport TOLERANCE, Pattern, Use
from apiplan._rules.changeover cimport changeover_of
from apiplan._solve.annealing.packing.state cimport Seat, Stop, Store, Visit, Weight, touch, weigh
from apiplan._solve.annealing.packing.stocks cimport stock_fault, wait_for

# What any overrun counts for besides its length, so that the search does not settle for many slight ones.
cdef double OVERRUN_FLOOR = 0.05


cdef bint score(Shop* shop, Layout* layout, double limit) noexcept nogil:
    if not _has_room(shop, layout):
        return False
    cdef double fault = _time_tasks(shop, layout)
    cdef int product
    for product in range(shop.product_count):
        if not shop.stores[product].is_stale:
            fault += layout.stock_faults[product]
    if fault > limit:
        return False
    _list_visits(shop, layout)
    for product in reversed(range(shop.product_count)):
        if shop.stores[product].is_stale:
            layout.stock_faults[product] = stock_fault(shop, &shop.stores[product])
            fault += layout.stock_faults[product]
            if fault > limit:
                return False
    layout.fault = fault
    return True


cdef double wait_for_inputs(Shop* shop, const Layout* layout, const Task* job) noexcept nogil:
    if not _has_room(shop, layout):
        return 0
    cdef double longest = 0
    cdef int index
    touch(shop, job)
    _list_visits(shop, layout)
    for index in range(job.pattern.input_count):
        longest = max(longest, wait_for(shop, job, &job.pattern.inputs[index]))
    return longest


cdef bint _has_room(const Shop* shop, const Layout* layout) noexcept nogil:
    cdef long long movements = 0
    cdef const Task* task
    cdef int place
    for place in range(layout.count):
        task = &layout.tasks[place]
        if task.pattern != NULL:
            movements += <long long> task.batches * (task.pattern.input_count + task.pattern.output_count)
    return movements <= shop.most_movements


cdef inline double _overrun(const Shop* shop, Weight* weight, double excess) noexcept nogil:
    return weigh(shop, weight, OVERRUN_FLOOR + excess / shop.duration) if excess > TOLERANCE / 2 else 0.0


cdef double _time_tasks(Shop* shop, Layout* layout) noexcept nogil:
    """Returns the fault of the overruns."""
    cdef Weight* at_end = shop.stops[layout.tasks[layout.count - 1].index].weights
    cdef double fault = 0, released
    cdef Task* task
    cdef int index
    for index in range(shop.unit_count):
        shop.seats[index] = Seat(0, 0, NULL)
    for index in range(layout.count):
        task = &layout.tasks[index]
        if task.pattern == NULL:
            fault += _pass_stop(shop, &shop.stops[task.index])
            continue
        _seat(shop, task)
        released = task.start + task.pattern.tail + task.batches * task.pattern.batch_time
        fault += _overrun(shop, &at_end[task.pattern.uses[0].unit], released - shop.end)
    shop.effort += layout.count + shop.product_count
    return fault


cdef inline void _seat(Shop* shop, Task* job) noexcept nogil:
    cdef const Pattern* pattern = job.pattern
    cdef double start = job.release, end
    cdef const Use* use
    cdef const Seat* seat
    cdef int index
    for index in range(pattern.use_count):
        use = &pattern.uses[index]
        seat = &shop.seats[use.unit]
        start = max(start, seat.free - use.opens)
        if seat.last != NULL:
            start = max(start, seat.left + changeover_of(shop.units, seat.last, use).time - use.opens)
    for index in range(pattern.use_count):
        use = &pattern.uses[index]
        end = start + use.closes + job.batches * pattern.batch_time
        shop.seats[use.unit] = Seat(end, end, use)
    if start != job.start:
        job.start = start
        touch(shop, job)


cdef double _pass_stop(Shop* shop, Stop* stop) noexcept nogil:
    cdef double fault = 0
    cdef Seat* seat
    cdef int index
    for index in range(stop.unit_count):
        seat = &shop.seats[stop.units[index]]
        fault += _overrun(shop, &stop.weights[index], seat.left - stop.start)
        seat.free, seat.left = stop.end, min(seat.left, stop.start)
    return fault


cdef void _list_visits(Shop* shop, const Layout* layout) noexcept nogil:
    """For each stale product, in the order of the tasks."""
    cdef Visit* visit = shop.visits
    cdef const Task* task
    cdef Store* store
    cdef int place, index
    for index in range(shop.product_count):
        shop.stores[index].visits = NULL
    for place in reversed(range(layout.count)):
        task = &layout.tasks[place]
        if task.pattern == NULL:
            continue
        for index in range(task.pattern.input_count + task.pattern.output_count):
            store = &shop.stores[task.pattern.inputs[index].product]
            if store.is_stale:
                visit[0] = Visit(task, &task.pattern.inputs[index], index >= task.pattern.input_count, store.visits)
                store.visits = visit
                visit += 1
