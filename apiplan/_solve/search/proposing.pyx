"""Draws a kind of move, a job for it, and the manner in which sizes and places follow."""

from apiplan._rules.lanes cimport FIRM, JUST_IN_TIME, is_held, quantity_of
from apiplan._solve.rng cimport below, chance, mostly, uniform
from apiplan._solve.search.choosing cimport choose_critical_job
from apiplan._solve.search.edits cimport begin_move, set_wish, undo_move
from apiplan._solve.search.moves.jobs cimport add_any, cover_lack, cover_shortfall, rebuild, switch_recipe
from apiplan._solve.search.moves.lot_sizes cimport (
    change_need, merge, respace, shift_need, slide_need, split, trade_batches,
)
from apiplan._solve.search.moves.order cimport (
    exchange, pass_blocker, pass_in_resource, pass_in_stock, pass_neighbours, reinsert, swap_stretches,
)
from apiplan._solve.search.moves.pools cimport swap_units, take_any_unit
from apiplan._solve.search.moves.sales cimport give_up_sales, serve_sales, trade_sales
from apiplan._solve.search.moves.wishes cimport change_wish, go_home, restore, shift_in_time


cdef _offer(Proposer* proposer, list names, str name, Move move):
    proposer.kinds[len(names)] = move
    names.append(name)


cdef list offer_moves(Proposer* proposer, const State* state):
    names = []
    _offer(proposer, names, "cover_shortfall", cover_shortfall)
    _offer(proposer, names, "add_any", add_any)
    if state.has_sales:
        _offer(proposer, names, "serve_sales", serve_sales)
    proposer.adding_kinds = len(names)
    _offer(proposer, names, "pass_neighbours", pass_neighbours)
    _offer(proposer, names, "pass_blocker", pass_blocker)
    _offer(proposer, names, "pass_in_stock", pass_in_stock)
    _offer(proposer, names, "exchange", exchange)
    _offer(proposer, names, "swap_stretches", swap_stretches)
    _offer(proposer, names, "reinsert", reinsert)
    if state.resources.count:
        _offer(proposer, names, "pass_in_resource", pass_in_resource)
    if state.has_pools:
        _offer(proposer, names, "take_any_unit", take_any_unit)
        _offer(proposer, names, "swap_units", swap_units)
    proposer.ordering_kinds = len(names)
    _offer(proposer, names, "shift_need", shift_need)
    _offer(proposer, names, "slide_need", slide_need)
    _offer(proposer, names, "change_need", change_need)
    _offer(proposer, names, "merge", merge)
    _offer(proposer, names, "split", split)
    _offer(proposer, names, "respace", respace)
    _offer(proposer, names, "trade_batches", trade_batches)
    _offer(proposer, names, "switch_recipe", switch_recipe)
    _offer(proposer, names, "rebuild", rebuild)
    _offer(proposer, names, "cover_lack", cover_lack)
    _offer(proposer, names, "change_wish", change_wish)
    _offer(proposer, names, "shift_in_time", shift_in_time)
    if state.has_sales:
        _offer(proposer, names, "give_up_sales", give_up_sales)
        _offer(proposer, names, "trade_sales", trade_sales)
    if state.home_count:
        _offer(proposer, names, "go_home", go_home)
        _offer(proposer, names, "restore", restore)
    return names


cdef inline Job* _choose_job(const Proposer* proposer, State* state, bint critical, double at_end) noexcept nogil:
    if critical and (not proposer.focus_count or chance(&state.random, 0.3)):
        return choose_critical_job(state, at_end)
    if not proposer.focus_count:
        return state.jobs[below(&state.random, state.job_count)] if state.job_count else NULL
    cdef Job* job = proposer.focus[below(&state.random, proposer.focus_count)]
    while critical and job != NULL and job.now.batches and chance(&state.random, 0.7):
        job = job.now.blocker
    return job if job != NULL and job.now.batches else NULL


cdef inline int _some(State* state, double usual) noexcept nogil:
    return mostly(&state.random, usual * uniform(&state.random), 0.5)


cdef inline void _choose_manner(State* state, Job* job) noexcept nogil:
    state.own_makers = 3 * uniform(&state.random) - 0.5
    state.forwards = job != NULL and chance(&state.random, 0.7 if is_held(job) else 0.1)
    state.yielding = chance(&state.random, 0.6)
    state.with_makers = 1.0 if chance(&state.random, 0.5) else uniform(&state.random)
    state.any_recipe = 1.0 if chance(&state.random, 0.4) else 0.0
    state.with_users = chance(&state.random, 0.6)
    state.spacing = uniform(&state.random) if chance(&state.random, 0.6) else 0.0
    if chance(&state.random, 0.25):  # lifted jobs go where they are due, and those before them make room
        state.places = 0
    state.polite = state.resources.count and chance(&state.random, 0.7)
    if state.is_local:
        state.later_aims, state.earlier_aims, state.earlier_starts = _some(state, 1), _some(state, 3), _some(state, 2)
    state.modest = state.has_limits and chance(&state.random, 0.85)
    if state.home_count and chance(&state.random, 0.5):
        state.bold = True
        if job != NULL and job.now.mode == FIRM:
            set_wish(state, job, JUST_IN_TIME, 0)


cdef int propose(Proposer* proposer, State* state) noexcept nogil:
    cdef int slot, kind, _attempt
    cdef Job* job
    for _attempt in range(30):
        slot = proposer.wheel[below(&state.random, WHEEL)]
        kind = slot >> 1
        job = _choose_job(proposer, state, slot & 1, 0.04 if kind < proposer.ordering_kinds else 0.4)
        proposer.tallies[slot].effort += 0.5
        if job == NULL and kind >= proposer.adding_kinds:
            continue
        proposer.job_stock_cost = 0
        if job != NULL and job.main != NULL:
            proposer.job_stock_cost = job.main.stock.product.carry * quantity_of(job.main) * job.now.batches * job.step
        begin_move(state)
        _choose_manner(state, job)
        if proposer.kinds[kind](state, job):
            return slot
        undo_move(state)
    return -1
