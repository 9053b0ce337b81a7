"""Moves that share out what is needed of a product among its makers in another way."""

from libc.math cimport fabs

from apiplan._rules.demand cimport first_point_over
from apiplan._rules.lanes cimport FIXED, JUST_IN_TIME, Entry, Stock, quantity_of, through
from apiplan._rules.material cimport noise_in, total_of_lane
from apiplan._rules.stability cimport fewest_batches, is_pinned, most_batches
from apiplan._rules.times cimport last_move, length_of, moves_at
from apiplan._solve.rng cimport below, chance, few, scatter, uniform
from apiplan._solve.search.choosing cimport downstream
from apiplan._solve.search.edits cimport lift, set_wish
from apiplan._solve.search.sizing cimport (
    add_job, choose_source, next_main, open_stock, pass_need, remove_job, resize, set_batches,
)
from apiplan._solve.search.state cimport beside

cdef enum:
    LONGEST_RUN = 12


cdef Entry* _opened(State* state, Job* job, double onwards) noexcept nogil:
    """The job's main output or, with this chance, that of the first job downstream which serves a demand."""
    job = downstream(job) if chance(&state.random, onwards) else job
    if job.main != NULL:
        open_stock(state, job.main.stock)
    return job.main


cdef inline double _covered_by(const Entry* maker) noexcept nogil:
    return through(maker) - maker.spare


cdef double _next_level(const Stock* stock, double covered, bint higher) noexcept nogil:
    """The nearest total, above or below, at which a period's demand or a user is just covered; else `covered`."""
    cdef double noise = noise_in(covered), level = -stock.outside
    cdef const Entry* user = stock.users.next
    cdef int point
    if stock.product.watched:
        point = first_point_over(stock, covered + (noise if higher else -noise)) - (not higher)
        return stock.wanted_peak[point] if point <= stock.product.point_count else covered
    while user.job != NULL and level + quantity_of(user) < covered + (noise if higher else -noise):
        level, user = level + quantity_of(user), user.next
    return level if not higher else level + quantity_of(user) if user.job != NULL else covered


cdef double _amount(State* state, const Entry* own, bint more) noexcept nogil:
    """A few batches, or what it takes to cover a few periods or users more or fewer."""
    cdef int _step, count = few(&state.random, 0.4)
    cdef double level = _covered_by(own)
    if chance(&state.random, 0.4 if own.stock.product.watched else 0.7):
        for _step in range(count):
            level = _next_level(own.stock, level, more)
        return level - _covered_by(own)
    if chance(&state.random, 0.3):
        count = 1 + below(&state.random, own.job.now.batches // 3 + 1)
    return own.size * (count if more else -count)


cdef inline Entry* _main_along(Entry* entry, bint later, int places) noexcept nogil:
    while entry != NULL and places:
        entry, places = next_main(entry, later), places - 1
    return entry


cdef bint shift_need(State* state, Job* job) noexcept nogil:
    cdef Entry* own = _opened(state, job, 0.7)
    cdef bint later = chance(&state.random, 0.5)
    cdef Entry* other = _main_along(own, later, few(&state.random, 0.25))
    if other == NULL:
        return False
    if not later:
        own, other = other, own
    cdef double amount = min(max(_amount(state, own, chance(&state.random, 0.5)), -own.need), other.need)
    pass_need(other, own, amount)
    if chance(&state.random, 0.3):
        lift(state, other.job)
    if state.with_users and state.forwards:
        lift(state, own.job)
    return amount != 0


cdef int _makers_from(Entry* first, Entry** makers, int most) noexcept nogil:
    cdef int count = 0
    while first != NULL and count < most:
        makers[count], count, first = first, count + 1, next_main(first, True)
    return count


cdef bint slide_need(State* state, Job* job) noexcept nogil:
    """The makers between two others keep their sizes, and cover earlier or later needs."""
    cdef Entry* makers[LONGEST_RUN]
    cdef Entry* own = _opened(state, job, 1)
    cdef int index, count = _makers_from(own, makers, LONGEST_RUN)
    if count < 2:
        return False
    cdef double amount = quantity_of(makers[1 + below(&state.random, count - 1)]) - quantity_of(own)
    if not amount or chance(&state.random, 0.7):
        amount = _amount(state, own, chance(&state.random, 0.5))
    if chance(&state.random, 0.6):
        count = 2 + below(&state.random, count - 1)
    pass_need(makers[count - 1], own, amount)
    for index in range(1, count):
        lift(state, makers[index].job)
    return True


cdef bint change_need(State* state, Job* job) noexcept nogil:
    """More or less is made in all."""
    cdef Entry* own = _opened(state, job, 0.7)
    cdef int batches = few(&state.random, 0.3) * (1 if chance(&state.random, 0.5) else -1)
    if own == NULL:
        if job.main != NULL or is_pinned(job):
            return False
        if job.now.batches + batches < fewest_batches(job):
            remove_job(state, job)
        else:
            set_batches(state, job, min(job.now.batches + batches, most_batches(job)))
        return True
    cdef const Stock* stock = own.stock
    cdef Entry* last = next_main(&stock.makers, False)
    cdef double amount = total_of_lane(&stock.users) - _covered_by(last)
    amount += stock.wanted_peak[stock.product.point_count] if stock.product.watched else -stock.outside
    if fabs(amount) <= noise_in(stock.balance.flow) or chance(&state.random, 0.6):
        amount = batches * own.size if chance(&state.random, 0.8) else -own.need
    own = last if chance(&state.random, 0.5) else own
    own.need += amount
    return True


cdef bint merge(State* state, Job* job) noexcept nogil:
    cdef Entry* own = _opened(state, job, 0)
    if own == NULL or is_pinned(job):
        return False
    cdef bint later = chance(&state.random, 0.3)
    cdef Entry* heir = next_main(own, later)
    if heir == NULL:
        heir, later = next_main(own, not later), not later
    if heir == NULL:
        return False
    pass_need(own, heir, own.need)
    remove_job(state, job)
    own.source = heir
    if later or chance(&state.random, 0.4):
        lift(state, heir.job)
    return True


cdef double _time_of_need(const Stock* stock, double covered) noexcept nogil:
    """When more than this total is first wanted."""
    cdef const Entry* user = stock.users.next
    if stock.product.watched:
        return stock.product.times[min(first_point_over(stock, covered + noise_in(covered)), stock.product.point_count)]
    while user.next.job != NULL and through(user) - stock.outside <= covered + noise_in(covered):
        user = user.next
    return user.job.key if user.job != NULL else 0.0


cdef Entry* _add_after(State* state, Entry* own, double covered) noexcept nogil:
    """A new maker that is not needed for anything yet. At its time of need, it can share the makers of that time."""
    if not own.stock.product.source_count:
        return NULL
    cdef double key = own.job.key
    if chance(&state.random, 0.7):
        key = max(key, _time_of_need(own.stock, covered) - length_of(own.job, 1))
    key = beside(state, key, True)
    cdef Job* job = add_job(state, choose_source(state, own.stock, own, key), key, 0, own)
    return job.main if job != NULL else NULL


cdef bint split(State* state, Job* job) noexcept nogil:
    cdef Entry* own = _opened(state, job, 0)
    if own == NULL or job.now.batches < 2:
        return False
    cdef double amount = -_amount(state, own, False)
    if not 0 < amount < own.need or chance(&state.random, 0.3):
        amount = own.size * (1 + below(&state.random, job.now.batches - 1)) - own.spare
    cdef Entry* new = _add_after(state, own, _covered_by(own) - amount)
    if new == NULL:
        return False
    pass_need(own, new, amount)
    if chance(&state.random, 0.3) or (state.with_users and state.forwards):
        lift(state, job)
    return True


cdef bint respace(State* state, Job* job) noexcept nogil:
    """A run of makers, or one more or fewer, share what they are needed for about evenly."""
    cdef Entry* makers[LONGEST_RUN + 1]
    cdef Entry* own = _opened(state, job, 0.8)
    cdef int index, change = 1 - below(&state.random, 6) // 2
    cdef int count = _makers_from(own, makers, min(few(&state.random, 0.5) + (change <= 0), LONGEST_RUN))
    cdef double total = 0
    for index in range(count):
        total += makers[index].need
    if total <= 0 or count + change < 1 or (count == 1 and not change):
        return False
    cdef double covered = _covered_by(own) - own.need
    for index in range(count):
        if index or chance(&state.random, 0.5):
            lift(state, makers[index].job)
    if change > 0:
        makers[count] = _add_after(state, makers[count - 1], covered + total * count / (count + 1))
        if makers[count] == NULL:
            return False
    elif change < 0:
        index = below(&state.random, count)
        if is_pinned(makers[index].job):
            return False
        makers[index].need = 0
        remove_job(state, makers[index].job)
        for index in range(index, count - 1):
            makers[index] = makers[index + 1]
    _share_out(state, makers, count + change, covered, covered + total)
    return True


cdef void _share_out(State* state, Entry** makers, int count, double covered, double end) noexcept nogil:
    cdef double level, down, up, width = uniform(&state.random)
    cdef bint is_aligned = chance(&state.random, 0.7)
    cdef int index
    for index in range(count):
        level = end
        if index < count - 1:
            level = min(end, covered + (end - covered) / (count - index) * scatter(&state.random, width))
            if is_aligned:
                down = _next_level(makers[index].stock, level, False)
                up = _next_level(makers[index].stock, level, True)
                level = down if down > covered and level - down < up - level or up >= end else up
                level = level if covered < level < end else 0.5 * (covered + end)
        makers[index].need, covered = level - covered, level
        if makers[index].job.now.mode <= FIXED and chance(&state.random, 0.7):
            set_wish(state, makers[index].job, JUST_IN_TIME, 0)


cdef bint trade_batches(State* state, Job* job) noexcept nogil:
    """Of two makers that run side by side, one grows at an end and the other shrinks. Their other ends stay."""
    cdef Entry* own = job.main
    if own == NULL or not own.stock.product.watched:
        return False
    cdef Entry* other = _main_along(own, chance(&state.random, 0.5), few(&state.random, 0.5))
    if other == NULL or not (_runs_beside(own, own.previous) or _runs_beside(own, own.next)):
        return False
    cdef int batches = few(&state.random, 0.6)
    if chance(&state.random, 0.4):
        batches = 1 + <int> (job.now.batches * 0.5 * uniform(&state.random) * uniform(&state.random))
    open_stock(state, own.stock)
    pass_need(other, own, batches * own.size * (1 if chance(&state.random, 0.5) else -1))
    resize(state)
    _keep_one_end(state, job)
    _keep_one_end(state, other.job)
    return True


cdef inline bint _runs_beside(const Entry* own, const Entry* other) noexcept nogil:
    return other.job != NULL and (
        moves_at(own, own.job.now.start, 0) < last_move(other, other.job.now.start)
        and moves_at(other, other.job.now.start, 0) < last_move(own, own.job.now.start)
    )


cdef inline void _keep_one_end(State* state, Job* job) noexcept nogil:
    cdef int grown = job.now.batches - job.old.batches if job.touched == state.move else 0
    if job.now.batches:
        set_wish(state, job, FIXED, job.now.start - (grown * job.step if chance(&state.random, 0.5) else 0.0))
