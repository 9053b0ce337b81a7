"""Tries places on both sides of the time at which a job would like to start."""

from libc.math cimport INFINITY

from apiplan._plant.records cimport Clock, Use
from apiplan._rules.lanes cimport EAGER, FIRM, NOT_BEFORE, Entry, through
from apiplan._rules.material cimport earliest_for_input
from apiplan._rules.resources cimport ALL
from apiplan._rules.shutdowns cimport between_shutdowns
from apiplan._rules.units cimport changeover_cost, earliest_after, start_before
from apiplan._solve.rng cimport below, chance, scatter
from apiplan._solve.search.edits cimport find_in_lane, last_before, put, set_unit
from apiplan._solve.search.holding cimport find_room, hold_from
from apiplan._solve.search.state cimport beside
from apiplan._solve.search.timing cimport find_limit

# How much worse it is to be late than to be early, usually and in a thorough move.
cdef double DELAY = 5, THOROUGH_DELAY = 100
# The most units of one pool that are tried.
cdef int MOST_OPTIONS = 6


# What a job asks of its place.
cdef struct Request:
    double ready         # the start that its inputs allow
    double limit         # and that which it would like
    double floor         # the keys between which its makers and users let it lie
    double ceiling
    double delay         # how much worse it is to be late than to be early
    bint by_path         # only the latest start counts that the jobs after it allow


# A place on a job's units, and what it means for the job's start.
cdef struct Place:
    double low           # the keys between which it lies
    double high
    double earliest      # the start that the jobs before it allow
    double latest        # and those after it
    double room          # the start at which it delays none of those
    double malus


cdef double _ready_time(const State* state, const Job* job) noexcept nogil:
    cdef double ready = max(state.earliest[job.recipe_index], job.now.soonest)
    ready = max(ready, job.now.wish) if job.now.mode == NOT_BEFORE else ready
    cdef Job* blocker
    cdef Entry* entry
    for entry in job.inputs[:job.input_count]:
        if not entry.stock.recycled:
            ready = earliest_for_input(entry, ready, &blocker)
    return ready


cdef inline double _partners_key(const Entry* entries, int count, double sign) noexcept nogil:
    """The last key among a job's first makers (`sign` 1), or the first among its users (-1), that have their place."""
    cdef const Entry* entry
    cdef double key = -INFINITY
    for entry in entries[:count]:
        if entry.partner != NULL and entry.partner.job != NULL and not entry.stock.recycled:
            if not entry.stock.product.watched and entry.stock.step_count == 1 and (
                sign < 0 or entry.partner.before + entry.stock.outside < through(entry)
            ):
                key = max(key, sign * entry.partner.job.key)
    return sign * key


cdef Place _place_at(State* state, Job* job, const Request* request, double key) noexcept nogil:
    """Each entry's `source` is the cursor of the search in its lane. The malus is that of changeovers alone."""
    cdef Place place = Place(-INFINITY, INFINITY, request.ready, request.limit, INFINITY, 0)
    cdef Entry* entry
    cdef Entry* before
    cdef Entry* after
    cdef double start
    for entry in job.units[:job.unit_count]:
        before = entry.source = last_before(entry.source, key + entry.offset)
        after, place.earliest = before.next, max(place.earliest, earliest_after(state.units, before, entry))
        if before.job != NULL:
            place.low = max(place.low, before.job.key + before.offset - entry.offset)
        if after.job != NULL:
            start = start_before(state.units, entry, after, after.job.now.latest)
            place.high = min(place.high, after.job.key + after.offset - entry.offset)
            place.latest = min(place.latest, start)
            if after.job.now.start != after.job.now.latest:
                start = start_before(state.units, entry, after, after.job.now.start)
            place.room = min(place.room, start)
        if state.has_changeovers:
            place.malus += changeover_cost(state.units, before, entry) + changeover_cost(state.units, entry, after)
            place.malus -= changeover_cost(state.units, before, after)
    place.malus /= state.time_price
    place.latest = between_shutdowns(state.units, job, place.latest, False)
    if place.earliest > place.latest or state.eager:
        place.earliest = between_shutdowns(state.units, job, place.earliest, True)
    return place


cdef inline double _malus(const State* state, const Request* request, const Place* place) noexcept nogil:
    cdef double start = max(place.earliest, place.latest), pushing = request.delay * state.pushing
    if request.by_path:
        return place.malus + request.limit - place.latest + pushing * (start - place.latest)
    return (
        place.malus + max(0.0, request.limit - start) + pushing * max(0.0, start - place.room)
        + request.delay * max(0.0, start - max(request.ready, request.limit))
    )


cdef void _leave_room(State* state, Job* job, Place* place) noexcept nogil:
    """Narrows a place to the starts at which all jobs have their resources."""
    cdef Job* blocker
    cdef double latest = place.latest
    if place.earliest <= latest and job.now.mode != EAGER:
        latest = find_room(state, job, latest, False, ALL, &blocker)
    if place.earliest > latest or job.now.mode == EAGER:
        place.earliest = find_room(state, job, place.earliest, True, ALL, &blocker)
    else:
        place.latest = latest


cdef Place _best_place(State* state, Job* job, const Request* request, double to_beat) noexcept nogil:
    """Its malus is infinite if no place beats the given one."""
    cdef double wished = max(request.ready, request.limit), late = request.delay * (wished - request.limit)
    cdef double key = min(max(wished, beside(state, request.floor, True)), beside(state, request.ceiling, False))
    cdef double malus, least = to_beat - late
    cdef Entry* entry
    cdef int count, later
    for entry in job.units[:job.unit_count]:
        entry.source = find_in_lane(state, &state.lanes[entry.use.unit], key + entry.offset)
    cdef Place first = _place_at(state, job, request, key)
    cdef Place place, narrowed, best = first
    best.malus = INFINITY
    for later in range(2):
        place = first
        for count in range(state.places):
            malus = _malus(state, request, &place) if count or not later else INFINITY
            narrowed = place
            if malus < least and state.polite and job.hold_count:
                _leave_room(state, job, &narrowed)
                malus = _malus(state, request, &narrowed)
            if malus < least:
                best, least = narrowed, malus
                best.malus = malus + late
            key = beside(state, place.high if later else place.low, later)
            if not request.floor < key < request.ceiling or _is_far_enough(state, request, &place, later, least):
                break
            place = _place_at(state, job, request, key)
    return best


cdef inline bint _is_far_enough(
    const State* state, const Request* request, const Place* place, bint later, double least
) noexcept nogil:
    """Whether the places further on can only be worse. With changeovers, they may be cheaper to make up for that."""
    cdef double start = max(place.earliest, place.latest)
    if state.has_changeovers:
        least += state.dearest_changeover / state.time_price
    if later:
        return request.delay * (start - max(request.ready, request.limit)) >= least
    if state.has_changeovers or state.polite:
        return request.limit - place.latest >= least or place.earliest <= request.ready
    return place.earliest <= max(request.ready, place.latest)


cdef inline void _renew(const State* state, const Job* job, Request* request) noexcept nogil:
    request.ready = _ready_time(state, job)
    request.limit = job.now.latest - (state.margin if job.now.mode == EAGER else 0.0)


cdef bint _try_unit(State* state, Entry* entry, const Use* use, Request* request) noexcept nogil:
    cdef const Clock* clock = entry.job.now.clock
    if not set_unit(state, entry, use):
        return False
    if entry.job.now.clock != clock:
        entry.job.now.latest = find_limit(state, entry.job)
        _renew(state, entry.job, request)
    return True


cdef Place _best_on_any_units(State* state, Job* job, Request* request) noexcept nogil:
    """From a random choice on, the units of one pool after another are tried."""
    cdef const Use* chosen
    cdef const Use* use
    cdef Entry* entry
    cdef int first, option
    for entry in job.units[:job.unit_count if not job.old.batches else 0]:
        if entry.use.pool != NULL:
            _try_unit(state, entry, &entry.use.pool[below(&state.random, entry.use.pool_size)], request)
    cdef Place place, best = _best_place(state, job, request, INFINITY)
    for entry in job.units[:job.unit_count if state.places else 0]:
        use = chosen = entry.use
        first = below(&state.random, use.pool_size)
        for option in range(first, first + min(use.pool_size, MOST_OPTIONS)):
            if use.pool[option % use.pool_size].unit != use.unit and (
                _try_unit(state, entry, &use.pool[option % use.pool_size], request)
            ):
                place = _best_place(state, job, request, best.malus)
                if place.malus < best.malus:
                    best, chosen = place, entry.use
        if use.pool != NULL:
            _try_unit(state, entry, chosen, request)
    return best


cdef void take_place(State* state, Job* job) noexcept nogil:
    if job.now.mode == FIRM:
        job.now.start = job.now.latest
        put(state, job, beside(state, job.now.start, False), False)
        return
    cdef Request request = Request(
        ready=0,
        limit=0,
        floor=_partners_key(job.inputs, job.input_count, 1) if state.forwards else -INFINITY,
        ceiling=INFINITY if state.forwards else _partners_key(job.outputs, job.output_count, -1),
        delay=THOROUGH_DELAY if state.thorough else DELAY * scatter(&state.random, 1),
        by_path=not state.thorough and chance(&state.random, 0.85),
    )
    cdef Place best
    _renew(state, job, &request)
    if job.recipe.pattern.has_pools and job.keeps_units != state.move:
        best = _best_on_any_units(state, job, &request)
    else:
        best = _best_place(state, job, &request, INFINITY)
    if job.now.mode == EAGER:
        job.now.start = best.earliest
    else:
        job.now.start = max(best.latest, best.earliest if state.forwards else request.ready)
    job.now.latest = best.latest if not state.margin else job.now.latest
    cdef double key = max(job.now.start, beside(state, max(best.low, request.floor), True))
    put(state, job, min(key, beside(state, min(best.high, request.ceiling), False)), False)
    hold_from(state, job, job.now.start)
