"""Moves for packing, from which no other job's size follows. Each returns a job that it has changed, or NULL."""

from apiplan._plant.records cimport Source
from apiplan._rules.lanes cimport FIRM, Entry, Job, quantity_of
from apiplan._rules.material cimport earliest_by_level
from apiplan._rules.shutdowns cimport clear_of_shutdowns
from apiplan._rules.stability cimport fewest_batches, has_pinned_start, is_pinned, most_batches
from apiplan._solve.rng cimport below, chance, few, uniform
from apiplan._solve.search.choosing cimport along, any_unit
from apiplan._solve.search.edits cimport add_batches, new_job, put, set_wish, unlink_job
from apiplan._solve.search.moves.pools cimport take_any_unit
from apiplan._solve.search.state cimport beside

ctypedef Job* (*PlainMove)(State* state, Job* job) noexcept nogil

# How far a job that changes its recipe and a part that is split off may land from where they were, in jobs' times.
cdef double SWITCH_REACH = 1.5, SPLIT_REACH = 4

cdef PlainMove[256] wheel
cdef int wheel_size = 0


cdef void _offer(PlainMove move, int weight) noexcept:
    global wheel_size
    for _ in range(weight):
        wheel[wheel_size] = move
        wheel_size += 1


_offer(_resize, 20)
_offer(_pass_batches, 40)
_offer(_dissolve, 10)
_offer(_trade_time, 10)
_offer(_pass_neighbours, 40)
_offer(_exchange, 20)
_offer(_change_wish, 15)
_offer(_switch_recipe, 10)
_offer(_split, 10)
_offer(_add, 3)
_offer(_remove, 2)


cdef bint make_plain_move(State* state) noexcept nogil:
    if not state.job_count:
        return _add(state, NULL) != NULL
    cdef Job* job = wheel[below(&state.random, wheel_size)](state, state.jobs[below(&state.random, state.job_count)])
    if job == NULL or not job.now.batches or not chance(&state.random, 0.3):
        return job != NULL
    job = _neighbour(state, job).job
    return job != NULL and wheel[below(&state.random, wheel_size)](state, job) != NULL


cdef inline int _some_batches(State* state, const Job* job) noexcept nogil:
    """Mostly one or two, and at times any part of the job."""
    return 1 + below(&state.random, job.now.batches) if chance(&state.random, 0.1) else few(&state.random, 0.3)


cdef inline Entry* _neighbour(State* state, const Job* job) noexcept nogil:
    cdef Entry* own = any_unit(state, job)
    cdef bint later = chance(&state.random, 0.5)
    return along(own, later, few(&state.random, 0.4))


cdef inline int _equivalent(State* state, int batches, const Entry* giver, const Entry* taker) noexcept nogil:
    """The batches of one maker that make as much as those of another, rounded at random."""
    return <int> min(1e9, batches * giver.size * taker.per_size + 0.001 + 0.998 * uniform(&state.random))


cdef Job* _grow(State* state, Job* job, int batches) noexcept nogil:
    """NULL if the job may not have that many. One that is left with none is removed."""
    if not job.now.batches + batches:
        return _remove(state, job)
    if not fewest_batches(job) <= job.now.batches + batches <= most_batches(job):
        return NULL
    add_batches(state, job, batches)
    return job


cdef Job* _remove(State* state, Job* job) noexcept nogil:
    if is_pinned(job):
        return NULL
    add_batches(state, job, -job.now.batches)
    unlink_job(state, job)
    return job


cdef Job* _resize(State* state, Job* job) noexcept nogil:
    cdef int batches = _some_batches(state, job)
    if chance(&state.random, 0.5):
        return _grow(state, job, batches)
    return _grow(state, job, -batches) if job.now.batches - batches >= fewest_batches(job) else _remove(state, job)


cdef Job* _pass_batches(State* state, Job* job) noexcept nogil:
    """To another maker of the same product."""
    if job.main == NULL:
        return NULL
    cdef bint later = chance(&state.random, 0.5)
    cdef Entry* other = along(job.main, later, few(&state.random, 0.3))
    cdef int batches = _some_batches(state, job)
    if other.job == NULL or other.job == job or _grow(state, job, -batches) == NULL:
        return NULL
    return _grow(state, other.job, _equivalent(state, batches, job.main, other))


cdef Job* _dissolve(State* state, Job* job) noexcept nogil:
    """The maker of the same product on one side takes all the batches that it can, and that on the other the rest."""
    if job.main == NULL:
        return NULL
    cdef bint later = chance(&state.random, 0.5)
    cdef Entry* first = along(job.main, later, 1)
    cdef Entry* second = along(job.main, not later, 1)
    if first.job == NULL or first.job == job or second.job == job:
        return NULL
    cdef int batches = _equivalent(state, job.now.batches, job.main, first)
    cdef int rest = max(0, first.job.now.batches + batches - most_batches(first.job))
    if rest and (second.job == NULL or _grow(state, second.job, _equivalent(state, rest, first, second)) == NULL):
        return NULL
    return _grow(state, first.job, batches - rest) if _remove(state, job) != NULL else NULL


cdef Job* _trade_time(State* state, Job* job) noexcept nogil:
    """The job gains a batch, and a neighbour on its unit loses one."""
    cdef Job* other = _neighbour(state, job).job
    return _grow(state, job, 1) if other != NULL and _grow(state, other, -1) != NULL else NULL


cdef Job* _land(State* state, Job* job, double key, double wish) noexcept nogil:
    if job == NULL or (has_pinned_start(job) and not job.lifted):
        return NULL
    if job.recipe.pattern.has_pools and (job.lifted or chance(&state.random, 0.2)):
        take_any_unit(state, job)
    set_wish(state, job, FIRM, wish)
    put(state, job, key, True)
    return job


cdef Job* _pass_neighbours(State* state, Job* job) noexcept nogil:
    """At times it stops short of the last one, which takes it past a shutdown between them."""
    cdef bint later = chance(&state.random, 0.5)
    cdef Entry* own = any_unit(state, job)
    cdef Entry* other = along(own, later, few(&state.random, 0.4))
    if other.job == NULL:
        return _land(state, job, _near(state, job.recipe_index, job.key, SPLIT_REACH), 0)
    if state.units[own.use.unit].shutdown_count and chance(&state.random, 0.2):
        later = not later
    return _land(state, job, beside(state, other.job.key + other.offset - own.offset, later), 0)


cdef Job* _exchange(State* state, Job* job) noexcept nogil:
    """Each place keeps its wish."""
    cdef Entry* own = any_unit(state, job)
    cdef Entry* other = along(own, True, few(&state.random, 0.4))
    if other.job == NULL:
        return NULL
    cdef double key = job.key + own.offset - other.offset, wish = job.now.wish
    if _land(state, job, beside(state, other.job.key + other.offset - own.offset, True), other.job.now.wish) == NULL:
        return NULL
    return _land(state, other.job, key, wish)


cdef Job* _change_wish(State* state, Job* job) noexcept nogil:
    """The job stops waiting, waits a little more or less, or waits exactly until its inputs are there."""
    cdef double wish = 0, choice = uniform(&state.random)
    if choice > 0.75:
        wish = _ready_time(job)
        wish = wish if wish > job.now.start else job.now.wish
    elif choice > 0.45:
        wish = (2 * uniform(&state.random) - 1) * state.duration
        wish = max(0.0, job.now.start + wish * uniform(&state.random))
    if wish == job.now.wish:
        return NULL
    set_wish(state, job, FIRM, wish)
    return job


cdef double _ready_time(Job* job) noexcept nogil:
    cdef double start = job.now.start
    cdef Job* blocker
    cdef Entry* own
    cdef Entry* user
    for own in job.inputs[:job.input_count]:
        user = own.stock.users.next
        user.before = 0
        while user.next.job != NULL:  # packing does not keep these totals
            user.next.before, user = user.before + quantity_of(user), user.next
        start = earliest_by_level(own, start, &blocker)
    return start


cdef inline double _near(State* state, int recipe, double time, double reach) noexcept nogil:
    """Some time nearby, which is mostly clear of shutdowns."""
    time = max(0.0, time + reach * state.duration * (2 * uniform(&state.random) - 1))
    if chance(&state.random, 0.5):
        time = clear_of_shutdowns(state.units, &state.recipes[recipe].pattern, 1, time, True)
    return beside(state, time, True)


cdef Job* _stand_in(State* state, const Job* job, int batches) noexcept nogil:
    """A new job of any recipe that makes as much of the main product as these batches."""
    if job.main == NULL or not job.main.stock.product.source_count:
        return NULL
    cdef Source source = job.main.stock.product.sources[below(&state.random, job.main.stock.product.source_count)]
    cdef Job* other = new_job(state, source.recipe, source.output, job.key)
    if other == NULL:
        return NULL
    return _grow(state, other, max(_equivalent(state, batches, job.main, other.main), 1))


cdef Job* _switch_recipe(State* state, Job* job) noexcept nogil:
    cdef Job* other = _stand_in(state, job, job.now.batches)
    if other == NULL or (other.recipe == job.recipe and not job.recipe.pattern.has_pools):
        return NULL
    if _remove(state, job) == NULL:
        return NULL
    if chance(&state.random, 0.5):
        return _land(state, other, _near(state, other.recipe_index, job.key, SWITCH_REACH), 0)
    return _land(state, other, job.key, job.now.wish)


cdef Job* _split(State* state, Job* job) noexcept nogil:
    cdef int batches = 1 + below(&state.random, job.now.batches)
    cdef Job* part = _stand_in(state, job, batches)
    if part == NULL or _grow(state, job, -batches) == NULL:
        return NULL
    return _land(state, part, _near(state, part.recipe_index, job.key, SPLIT_REACH), 0)


cdef Job* _add(State* state, Job* job) noexcept nogil:
    cdef int recipe = below(&state.random, state.recipe_count)
    cdef double key = _near(state, recipe, job.key if job != NULL else 0.0, SWITCH_REACH)
    job = new_job(state, recipe, 0, key)
    if job == NULL:
        return NULL
    add_batches(state, job, min(fewest_batches(job) + few(&state.random, 0.4) - 1, most_batches(job)))
    return _land(state, job, key, 0)
