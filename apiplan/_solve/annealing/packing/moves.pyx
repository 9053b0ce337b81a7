"""Small changes to a list of tasks. Each returns the place where it has changed the list, or FAILED."""

from apiplan._plant.records cimport Pattern, Product, Source
from apiplan._solve.annealing.packing.faults cimport wait_for_inputs
from apiplan._solve.annealing.packing.state cimport Task, insert, new_job, take_out, touch
from apiplan._solve.rng cimport below, chance, few, uniform

ctypedef int (*Move)(Shop* shop, Layout* layout, int place) noexcept nogil

cdef enum:
    FAILED = -1
    WHEEL = 256

# The chance of a second change, and that of a step being one longer.
cdef double SECOND = 0.3
cdef double FURTHER = 0.4
# How far a job that changes its recipe and a part that is split off may land from where they were, in jobs' times.
cdef double SWITCH_REACH = 1.5
cdef double SPLIT_REACH = 4

cdef Move[WHEEL] wheel
cdef int wheel_size = 0


cdef void _offer(Move move, int weight) noexcept:
    global wheel_size
    for _ in range(weight):
        wheel[wheel_size] = move
        wheel_size += 1


_offer(_resize, 20)
_offer(_pass_batches, 40)
_offer(_dissolve, 10)
_offer(_reseat, 40)
_offer(_swap, 20)
_offer(_switch_recipe, 10)
_offer(_split, 10)
_offer(_change_release, 15)
_offer(_add, 3)
_offer(_remove, 2)
_offer(_trade_time, 10)


cdef bint make_move(Shop* shop, Layout* layout) noexcept nogil:
    cdef int place = _move_at(shop, layout, below(&shop.random, layout.count))
    if place == FAILED or not chance(&shop.random, SECOND):
        return place != FAILED
    place = _neighbour(shop, layout, place)
    return place != FAILED and _move_at(shop, layout, place) != FAILED


cdef inline int _move_at(Shop* shop, Layout* layout, int place) noexcept nogil:
    cdef Move move = wheel[below(&shop.random, wheel_size)]
    return move(shop, layout, place) if layout.tasks[place].pattern != NULL or move == _add else FAILED


cdef inline int _direction(Shop* shop) noexcept nogil:
    return 2 * below(&shop.random, 2) - 1


cdef inline int _some_batches(Shop* shop, const Task* job) noexcept nogil:
    """Mostly one or two, and at times any part of the job."""
    return 1 + below(&shop.random, job.batches) if chance(&shop.random, 0.1) else few(&shop.random, 0.3)


cdef int _neighbour(Shop* shop, const Layout* layout, int place) noexcept nogil:
    """One of the next few tasks on the same unit, before or after. It is never the end of the horizon."""
    cdef int direction = _direction(shop), steps = few(&shop.random, FURTHER), other = place + direction
    while 0 <= other < layout.count - 1:
        steps -= (layout.tasks[other].units & layout.tasks[place].units) != 0
        if not steps:
            return other
        other += direction
    return FAILED


cdef int _neighbouring_job(Shop* shop, const Layout* layout, int place) noexcept nogil:
    cdef int other = _neighbour(shop, layout, place)
    return other if other != FAILED and layout.tasks[other].pattern != NULL else FAILED


cdef int _sibling(const Shop* shop, const Layout* layout, int place, int direction, int steps) noexcept nogil:
    """A job with the same main product, so many such jobs away."""
    cdef int product = shop.recipes[layout.tasks[place].index].main_product, other = place + direction
    while product >= 0 and 0 <= other < layout.count:
        if layout.tasks[other].pattern != NULL and shop.recipes[layout.tasks[other].index].main_product == product:
            steps -= 1
            if not steps:
                return other
        other += direction
    return FAILED


cdef inline int _equivalent(Shop* shop, int batches, const Pattern* pattern, double quantity) noexcept nogil:
    """The batches of this quantity that make as much of the main product, rounded at random."""
    return <int> min(1e9, batches * pattern.outputs[0].quantity / quantity + 0.001 + 0.998 * uniform(&shop.random))


cdef inline bint _add_batches(Shop* shop, Task* job, int batches) noexcept nogil:
    """False if the job may not have that many."""
    job.batches += batches
    touch(shop, job)
    return job.pattern.min_batches <= job.batches <= job.pattern.max_batches


cdef inline int _taken_over(Shop* shop, const Task* taker, const Task* giver, int batches) noexcept nogil:
    return _equivalent(shop, batches, giver.pattern, taker.pattern.outputs[0].quantity)


cdef int _land(Shop* shop, Layout* layout, Task job, double reach) noexcept nogil:
    """Inserts a job at about its start."""
    cdef double time = job.start + reach * shop.duration * (2 * uniform(&shop.random) - 1)
    cdef int place = 0
    while place < layout.count - 1 and layout.tasks[place].start < time:
        place += 1
    return place if insert(shop, layout, place, job) else FAILED


cdef bint _stand_in(Shop* shop, const Task* job, int batches, Task* other) noexcept nogil:
    """A job of any recipe that makes as much of the main product as these batches. False if there is none."""
    cdef int main_product = shop.recipes[job.index].main_product
    if main_product < 0:
        return False
    cdef const Product* product = &shop.products[main_product]
    cdef Source source = product.sources[below(&shop.random, product.source_count)]
    other[0] = new_job(shop, source.recipe, 0, job.start)
    batches = _equivalent(shop, batches, job.pattern, other.pattern.outputs[source.output].quantity)
    return _add_batches(shop, other, batches)


cdef int _resize(Shop* shop, Layout* layout, int place) noexcept nogil:
    cdef Task* job = &layout.tasks[place]
    cdef int direction = _direction(shop)
    if _add_batches(shop, job, direction * _some_batches(shop, job)):
        return place
    return _remove(shop, layout, place) if direction < 0 else FAILED


cdef int _pass_batches(Shop* shop, Layout* layout, int place) noexcept nogil:
    """To another job of the same product."""
    cdef Task* job = &layout.tasks[place]
    cdef int direction = _direction(shop), batches = _some_batches(shop, job)
    cdef int other = _sibling(shop, layout, place, direction, few(&shop.random, 0.3))
    if other == FAILED or batches > job.batches:
        return FAILED
    if not _add_batches(shop, &layout.tasks[other], _taken_over(shop, &layout.tasks[other], job, batches)):
        return FAILED
    if batches == job.batches:
        return _remove(shop, layout, place)
    return other if _add_batches(shop, job, -batches) else FAILED


cdef int _dissolve(Shop* shop, Layout* layout, int place) noexcept nogil:
    """The job of the same product on one side takes all the batches that it can, and that on the other the rest."""
    cdef int direction = _direction(shop), first = _sibling(shop, layout, place, direction, 1)
    if first == FAILED:
        return FAILED
    cdef Task* job = &layout.tasks[place]
    cdef Task* taker = &layout.tasks[first]
    if _add_batches(shop, taker, _taken_over(shop, taker, job, job.batches)):
        return _remove(shop, layout, place)
    cdef int rest = taker.batches - taker.pattern.max_batches, second = _sibling(shop, layout, place, -direction, 1)
    taker.batches -= rest
    if second == FAILED:
        return FAILED
    if not _add_batches(shop, &layout.tasks[second], _taken_over(shop, &layout.tasks[second], taker, rest)):
        return FAILED
    return _remove(shop, layout, place)


cdef int _reseat(Shop* shop, Layout* layout, int place) noexcept nogil:
    cdef int other = _neighbour(shop, layout, place)
    if other == FAILED:
        return FAILED
    cdef Task job = take_out(shop, layout, place)
    job.release = 0
    insert(shop, layout, other, job)
    return other


cdef int _swap(Shop* shop, Layout* layout, int place) noexcept nogil:
    """Each place keeps its release."""
    cdef int other = _neighbouring_job(shop, layout, place)
    if other == FAILED:
        return FAILED
    cdef Task* tasks = layout.tasks
    tasks[place], tasks[other] = tasks[other], tasks[place]
    tasks[place].release, tasks[other].release = tasks[other].release, tasks[place].release
    return place


cdef int _switch_recipe(Shop* shop, Layout* layout, int place) noexcept nogil:
    cdef Task other, job = take_out(shop, layout, place)
    if not _stand_in(shop, &job, job.batches, &other) or other.index == job.index:
        return FAILED
    if chance(&shop.random, 0.5):
        return _land(shop, layout, other, SWITCH_REACH)
    other.release = job.release
    insert(shop, layout, place, other)
    return place


cdef int _split(Shop* shop, Layout* layout, int place) noexcept nogil:
    cdef Task* job = &layout.tasks[place]
    cdef Task part
    cdef int batches = 1 + below(&shop.random, job.batches)
    if not (_add_batches(shop, job, -batches) and _stand_in(shop, job, batches, &part)):
        return FAILED
    return _land(shop, layout, part, SPLIT_REACH)


cdef int _change_release(Shop* shop, Layout* layout, int place) noexcept nogil:
    """The job stops waiting, waits a little more or less, or waits exactly until its inputs are there."""
    cdef Task* job = &layout.tasks[place]
    cdef double before = job.release, choice = uniform(&shop.random), wait
    if choice < 0.45:
        job.release = 0
    elif choice < 0.75:
        wait = (2 * uniform(&shop.random) - 1) * shop.duration
        job.release = max(0.0, job.start + wait * uniform(&shop.random))
    else:
        wait = wait_for_inputs(shop, layout, job)
        job.release = job.start + wait if wait > 0 else before
    return place if job.release != before else FAILED


cdef int _add(Shop* shop, Layout* layout, int place) noexcept nogil:
    cdef Task job = new_job(shop, below(&shop.random, shop.recipe_count), 0, layout.tasks[place].start)
    job.batches = min(job.pattern.max_batches, job.pattern.min_batches + few(&shop.random, FURTHER) - 1)
    place = min(place + below(&shop.random, 2), layout.count - 1)
    return place if insert(shop, layout, place, job) else FAILED


cdef int _remove(Shop* shop, Layout* layout, int place) noexcept nogil:
    take_out(shop, layout, place)
    return place


cdef int _trade_time(Shop* shop, Layout* layout, int place) noexcept nogil:
    """The job gains a batch, and a neighbour on its unit loses one."""
    cdef int other = _neighbouring_job(shop, layout, place)
    if other == FAILED or not _add_batches(shop, &layout.tasks[other], -1):
        return FAILED
    return place if _add_batches(shop, &layout.tasks[place], 1) else FAILED
