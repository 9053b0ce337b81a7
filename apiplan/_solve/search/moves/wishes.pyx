"""Moves that change when a job would like to start."""

from apiplan._plant.costs cimport cost_of_time
from apiplan._plant.records cimport Source, Stage
from apiplan._plant.runs cimport period_of, whole
from apiplan._rules.demand cimport wished_start
from apiplan._rules.lanes cimport EAGER, FIRM, FIXED, JUST_IN_TIME, Entry, Home, quantity_of
from apiplan._rules.shutdowns cimport between_shutdowns
from apiplan._rules.stability cimport has_pinned_start, is_at_home
from apiplan._rules.times cimport latest_to_be_done, latest_to_move, length_of, moves_at
from apiplan._solve.rng cimport below, chance, few, scatter, uniform
from apiplan._solve.search.edits cimport lift, put, set_choice, set_wish
from apiplan._solve.search.sizing cimport add_job, next_main, open_stock, set_batches
from apiplan._solve.search.state cimport beside


cdef bint _gains_by_hurrying(const State* state, const Job* job) noexcept nogil:
    """It may, where its output is cheaper to hold than its input."""
    cdef const Stage* stage
    cdef Entry* entry
    cdef double cost = 0
    for stage in job.recipe.stages[:job.recipe.stage_count]:
        cost += cost_of_time(state.horizon, &state.processes[stage.process], job.now.batches)
    for entry in job.inputs[:job.input_count]:
        if entry.stock.product.purchased:
            cost += quantity_of(entry) * entry.stock.product.carry
    return cost < 0


cdef bint _takes_limited(const Job* job) noexcept nogil:
    """Whether it may have to start early, before an input expires or overflows."""
    cdef Entry* entry
    for entry in job.inputs[:job.input_count]:
        if entry.stock.product.limited:
            return True
    return False


cdef double _nearest_end(const State* state, double time) noexcept nogil:
    cdef const double* ends = state.horizon.ends
    cdef int period = period_of(state.horizon, time)
    return ends[period - 1] if period and time - ends[period - 1] < ends[period] - time else ends[period]


cdef double _aligned(State* state, const Entry* maker, double start) noexcept nogil:
    """A start nearby at which some batch is released just as a period ends. Only such starts can be the cheapest."""
    cdef double time = moves_at(maker, start, below(&state.random, maker.job.now.batches))
    time = _nearest_end(state, time)
    cdef double batch = (time - moves_at(maker, start, 0)) * maker.job.per_step
    return latest_to_move(maker, whole(batch + 0.5, maker.job.now.batches - 1), time)


cdef bint change_wish(State* state, Job* job) noexcept nogil:
    """Trades service, expiry and room in the stores against the cost of being early."""
    cdef bint is_watched = job.main != NULL and job.main.stock.product.watched
    if has_pinned_start(job):
        return False
    if (job.now.mode != JUST_IN_TIME or job.now.wish) and chance(&state.random, 0.3):
        set_wish(state, job, JUST_IN_TIME, 0)
        return True
    if job.now.mode != EAGER and chance(&state.random, 0.3) and _gains_by_hurrying(state, job):
        set_wish(state, job, EAGER, 0)
        return True
    if not (is_watched or _takes_limited(job) or chance(&state.random, 0.1)):
        return False
    cdef double start, distance = job.step if chance(&state.random, 0.7) else state.horizon.length
    distance *= few(&state.random, 0.5) * (1.0 if chance(&state.random, 0.7) else uniform(&state.random))
    if is_watched and job.now.latest < wished_start(job) and chance(&state.random, 0.5):  # it may fit after a shutdown
        start = between_shutdowns(state.units, job, wished_start(job), True)
        if start == wished_start(job):
            return False
    elif (is_watched or job.now.mode == FIXED) and job.now.latest >= wished_start(job) and chance(&state.random, 0.65):
        start = job.now.start + distance
        start = _aligned(state, job.main, start) if is_watched and chance(&state.random, 0.7) else start
    elif job.now.start <= job.now.latest:
        start = job.now.start - distance
        start = _aligned(state, job.main, start) if is_watched and chance(&state.random, 0.7) else start
    else:
        return False
    if job.now.mode == JUST_IN_TIME and (is_watched or start > job.now.due):
        set_wish(state, job, JUST_IN_TIME, start - job.now.due)
    else:
        set_wish(state, job, FIXED, start)
    return True


cdef bint shift_in_time(State* state, Job* job) noexcept nogil:
    """Sets a start outright, near the present one or anywhere, for the rules that timing does not see."""
    if has_pinned_start(job) or not (state.has_limits or state.score.damage or chance(&state.random, 0.1)):
        return False
    cdef double start, latest = latest_to_be_done(job, state.horizon.end)
    if chance(&state.random, 0.3):
        start = uniform(&state.random) * latest
    else:
        start = 0.5 * length_of(job, job.now.batches) * scatter(&state.random, 3)
        start = job.now.start + (start if chance(&state.random, 0.5) else -start)
    cdef const Entry* entry = job.inputs + below(&state.random, job.input_count + job.output_count)
    cdef double time
    if job.input_count + job.output_count and chance(&state.random, 0.6):  # a batch falls on the end of a period
        time = _nearest_end(state, moves_at(entry, start, 0))
        start = latest_to_move(entry, below(&state.random, job.now.batches) if chance(&state.random, 0.5) else 0, time)
    start = min(max(start, 0.0), latest)
    state.forwards = start > job.now.start
    set_wish(state, job, FIRM if state.forwards else FIXED, start)
    if chance(&state.random, 0.7):
        put(state, job, beside(state, start, False), True)
    return True


cdef bint go_home(State* state, Job* job) noexcept nogil:
    if job.home == NULL:
        return False
    if job.now.mode == FIRM and (is_at_home(job, &job.now) or chance(&state.random, 0.2)):
        set_wish(state, job, JUST_IN_TIME, 0)
    elif is_at_home(job, &job.now):
        set_wish(state, job, FIRM, job.home.start)
    else:
        _return(state, job, 5)
    return True


cdef void _return(State* state, Job* job, int steps) noexcept nogil:
    """Its neighbours in the lanes have often moved with it, and some come back too."""
    cdef Entry* entry
    cdef Job* other
    set_wish(state, job, FIRM, job.home.start)
    if job.now.batches != job.home.batches:
        _resize_to(state, job, job.home.batches)
    if job.now.choice != job.home.choice:
        lift(state, job)
        if job.lifted:
            set_choice(state, job, job.home.choice)
    elif job.now.start != job.home.start and chance(&state.random, 0.7):
        put(state, job, beside(state, job.home.start, False), True)
    for entry in job.units[:job.unit_count + job.input_count + job.output_count if steps else 0]:
        other = entry.previous.job if chance(&state.random, 0.5) else entry.next.job
        if entry.stock != NULL and entry.partner != NULL and chance(&state.random, 0.7):
            other = entry.partner.job
        if other != NULL and other.home != NULL and other.key == other.now.start and chance(&state.random, 0.6):
            if not is_at_home(other, &other.now):
                _return(state, other, steps - 1)


cdef void _resize_to(State* state, Job* job, int batches) noexcept nogil:
    """Mostly, a neighbour makes as much less."""
    cdef Entry* own = job.main
    cdef Entry* giver
    if own != NULL:
        open_stock(state, own.stock)
        giver = next_main(own, chance(&state.random, 0.6))
        if giver != NULL and chance(&state.random, 0.7):
            giver.need -= (batches - job.now.batches) * own.size
        own.need += (batches - job.now.batches) * own.size
    set_batches(state, job, batches)


cdef bint restore(State* state, Job* _job) noexcept nogil:
    """Brings back a job of the earlier plan that is gone."""
    cdef const Home* home = NULL
    cdef int index, first = below(&state.random, state.home_count)
    for index in range(first, first + state.home_count):
        home = &state.homes[index % state.home_count]
        if home.job == NULL:
            break
    else:
        return False
    cdef Job* job = add_job(state, Source(home.recipe, 0), beside(state, home.start, False), 0, NULL)
    if job == NULL:
        return False
    if job.main != NULL:
        job.main.need = quantity_of(job.main)
    _resize_to(state, job, home.batches)
    set_choice(state, job, home.choice)
    set_wish(state, job, FIRM, home.start)
    return True
