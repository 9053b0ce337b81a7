"""First in, first out."""

from apiplan._rules.lanes cimport Entry, Job, is_held, quantity_of, through
from apiplan._rules.material cimport is_regular, noise_in, outside_at
from apiplan._rules.times cimport moves_at
from apiplan._solve.search.edits cimport begin_move, put_after
from apiplan._solve.search.state cimport outdate, queue_backward, queue_forward, set_entry, set_number


cdef inline bint _is_resized(const State* state, const Job* job) noexcept nogil:
    return job.touched == state.move and job.old.batches != job.now.batches


cdef inline bint _add_up(State* state, Entry* entry, double before) noexcept nogil:
    """Returns whether the entry now stands for another part of its lane's total."""
    if entry.before == before:
        return _is_resized(state, entry.job)
    set_number(state, &entry.before, before)
    return True


cdef void _peg_purchases(State* state, Stock* stock) noexcept nogil:
    cdef Entry* user = stock.users.next
    cdef double taken = 0
    while user.job != NULL:
        if _add_up(state, user, taken) and (
            (is_held(user.job) and user.job.now.blocker == NULL)
            or outside_at(stock, moves_at(user, user.job.now.start, 0)) < through(user)
        ):
            queue_forward(state, user.job)
        taken += quantity_of(user)
        user = user.next


cdef void peg(State* state, Stock* stock) noexcept nogil:
    """Walks both lanes together. Where either entry of a pair has changed, both jobs are timed again."""
    if stock.product.purchased:
        _peg_purchases(state, stock)
        return
    cdef Entry* maker = stock.makers.next
    cdef Entry* user = stock.users.next
    cdef double made = 0, taken = 0, lead
    # Where partners do not tell all, a change of quantity concerns every job.
    cdef bint everyone = stock.opened == state.move and (
        stock.product.watched or stock.step_count > 1
    ) and user.job != NULL
    cdef bint maker_changed = False, user_changed = False, is_new_maker = True, is_new_user = True
    while maker.job != NULL or user.job != NULL:
        if is_new_maker and maker.job != NULL:
            maker_changed = _add_up(state, maker, made - maker.lost) or everyone or maker.partner != user
            if maker.partner != user:
                set_entry(state, &maker.partner, user)
            made += quantity_of(maker)
        if is_new_user and user.job != NULL:
            user_changed = _add_up(state, user, taken) or everyone or user.partner != maker
            if user.partner != maker:
                set_entry(state, &user.partner, maker)
            taken += quantity_of(user)
        if maker.job == NULL or user.job == NULL:
            is_new_maker, is_new_user = maker.job != NULL, user.job != NULL
        else:
            lead = through(maker) + stock.outside - taken
            is_new_maker, is_new_user = lead <= noise_in(taken), lead >= -noise_in(taken)
        if (maker_changed and maker.job != NULL) or (user_changed and user.job != NULL):
            outdate(state, maker.job)
            if user.job != NULL and (
                is_held(user.job) or maker.job == NULL or is_held(maker.job) or not is_regular(stock)
            ):
                queue_forward(state, user.job)
        maker, user = maker.next if is_new_maker else maker, user.next if is_new_user else user


cdef inline double _time_of(const Entry* entry) noexcept nogil:
    return moves_at(entry, entry.job.now.start, 0)


cdef bint begin_sorting(State* state) noexcept nogil:
    cdef int count = state.touched_count, deferred = state.deferred_count
    cdef Entry* entry
    cdef Entry* previous
    cdef Job* job
    begin_move(state)
    state.thorough, state.keeps_order = True, False
    for job in state.deferred[:deferred]:
        queue_backward(state, job)
    for job in state.touched[:count]:
        if not job.now.batches or job.now.start == job.old.start:
            continue
        for entry in job.inputs[:job.input_count + job.output_count]:
            previous = entry
            while previous.next.job != NULL and _time_of(previous.next) < _time_of(entry):
                previous = previous.next
            if previous == entry:
                previous = entry.previous
                while previous.job != NULL and _time_of(previous) > _time_of(entry):
                    previous = previous.previous
            put_after(state, entry, previous)
    return state.stale.size or deferred
