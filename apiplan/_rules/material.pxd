# A batch needs its inputs. Users draw from makers first in, first out, in the order of the two lanes.
#
# These answers guide the search. They may be more careful than the rule, which the ledger checks exactly.

from libc.math cimport INFINITY

from apiplan._plant.records cimport TOLERANCE
from apiplan._plant.runs cimport whole, whole_up
from apiplan._rules.lanes cimport Entry, Job, Stock, quantity_of, through
from apiplan._rules.times cimport batches_by, last_move, moves_at


# The first start from `start` on at which the stock itself suffices, for this user and for those before it.
cdef double earliest_by_level(const Entry* user, double start, Job** blocker) noexcept nogil

# The first start at which the deliveries of a raw material suffice for a user, once `before` has gone to others.
cdef double ready_time(const Entry* user, double before) noexcept nogil

# Where either job has pauses: the first start of a user after its maker, or the last of the maker before that user.
cdef double start_across_pauses(
    const Entry* maker, const Entry* user, double outside, double other_start, bint of_user
) noexcept nogil


cdef inline double noise_in(double quantity) noexcept nogil:
    """More than rounding leaves in a sum of this size, and less than a stock may miss its limit by."""
    return 3e-7 + 3e-10 * (quantity if quantity > 0 else -quantity)


cdef inline bint is_regular(const Stock* stock) noexcept nogil:
    """Whether only jobs move the stock, and in one direction each. The partners of its entries then tell all."""
    return stock.step_count == 1 and not stock.recycled


cdef inline int step_at(const Stock* stock, double time) noexcept nogil:
    """The last step up to and at `time`. Most steps are evenly spaced, so a guess comes near."""
    cdef int last = stock.step_count - 1
    time += TOLERANCE
    if time >= stock.settled:
        return last
    cdef int index = whole(last * time / stock.settled, last)
    while index < last and stock.steps[index + 1].time <= time:
        index += 1
    while index and stock.steps[index].time > time:
        index -= 1
    return index


cdef inline double outside_at(const Stock* stock, double time) noexcept nogil:
    return stock.steps[step_at(stock, time)].total


cdef inline double forgone_before(const Entry* user) noexcept nogil:
    """What cannot have been bought ahead for a user, because the store was full when an earlier one began."""
    cdef const Stock* stock = user.stock
    cdef double held, most = 0
    user = user.previous
    while user.job != NULL and stock.product.max_stock + stock.product.max_order < INFINITY:
        held = outside_at(stock, moves_at(user, user.job.now.start, 0)) - user.before
        most = max(most, held - stock.product.max_stock)
        user = user.previous
    return most


cdef inline double material_lag(const Entry* maker, const Entry* user, double outside) noexcept nogil:
    """The least time from the maker's start to the user's, without pauses. Minus infinity if it gives none."""
    cdef double noise = noise_in(maker.before), gone = user.before - outside - maker.before - noise
    cdef int made = maker.job.now.batches, taken = user.job.now.batches
    if gone + taken * user.size <= 0 or gone + 2 * noise >= made * maker.size:
        return -INFINITY
    if made == 1 and gone + user.size > 0:
        return maker.offset - user.offset
    # Each draw needs some batch of the maker. The tightest is near the first or the last draw that it serves.
    cdef double slope = user.size * maker.per_size * maker.job.step - user.job.step
    cdef int first = whole(-gone * user.per_size, taken - 1) if gone < 0 else 0
    cdef int last = max(first, whole_up((made * maker.size - gone) * user.per_size, taken) - 1)
    cdef int draw = last if slope > 0 else first
    cdef double needed, gap, lag = -INFINITY
    while first <= draw <= last:
        needed = (gone + (draw + 1) * user.size) * maker.per_size
        gap = maker.offset - user.offset - draw * user.job.step
        if gap + needed * maker.job.step <= lag:
            break
        lag = max(lag, gap + (max(whole_up(needed, made), 1) - 1) * maker.job.step)
        draw += -1 if slope > 0 else 1
    return lag


cdef inline bint have_pauses(const Entry* maker, const Entry* user) noexcept nogil:
    return maker.job.now.clock != NULL or user.job.now.clock != NULL


cdef inline double latest_for_user(const Entry* maker, const Entry* user, double outside, double start) noexcept nogil:
    if have_pauses(maker, user):
        return start_across_pauses(maker, user, outside, start, False)
    return start - material_lag(maker, user, outside)


cdef inline double _earliest_after_maker(const Entry* maker, const Entry* user, double outside) noexcept nogil:
    if have_pauses(maker, user):
        return start_across_pauses(maker, user, outside, maker.job.now.start, True)
    return maker.job.now.start + material_lag(maker, user, outside)


cdef inline double latest_for_users(const Entry* maker) noexcept nogil:
    """The last start that lets the users of this output start when they aim to."""
    cdef const Stock* stock = maker.stock
    cdef const Entry* user = maker.partner if stock.step_count == 1 else stock.users.next
    cdef double lag, start, outside = stock.outside, latest = INFINITY
    while user.job != NULL:
        if stock.step_count > 1:
            start = max(user.job.now.latest, user.job.key)
            outside = min(outside_at(stock, moves_at(user, start, 0)), outside_at(stock, last_move(user, start)))
        if user.before - max(outside, stock.outside) >= through(maker):
            break
        start = latest_for_user(maker, user, outside, user.job.now.latest)
        lag = user.job.now.latest - start
        if is_regular(stock) or maker.job.lifted or user.job.lifted or (
            maker.job.key + (0.0 if stock.recycled else min(lag, 0.0) - TOLERANCE) < user.job.key
        ):
            latest = min(latest, start)
        user = user.next
    return latest


cdef inline bint _draws_beside(const Entry* user, double start) noexcept nogil:
    """Whether the user before this one is not done when this one begins."""
    cdef const Entry* earlier = user.previous
    return earlier.job != NULL and last_move(earlier, earlier.job.now.start) > moves_at(user, start, 0)


cdef inline double _earliest_for_purchase(Entry* user, double start, Job** blocker) noexcept nogil:
    cdef double before = user.before + forgone_before(user)
    if user.ready_before != before or user.ready_batches != user.job.now.batches or (
        user.ready_clock != user.job.now.clock
    ):
        user.ready_clock = user.job.now.clock
        user.ready, user.ready_before, user.ready_batches = ready_time(user, before), before, user.job.now.batches
    if start >= user.ready:
        return start
    if _draws_beside(user, start):
        return earliest_by_level(user, start, blocker)
    blocker[0] = NULL
    return user.ready


cdef inline double earliest_for_input(Entry* user, double start, Job** blocker) noexcept nogil:
    """The first start from `start` on at which all batches find this input."""
    cdef const Stock* stock = user.stock
    if stock.product.purchased:
        return _earliest_for_purchase(user, start, blocker)
    if stock.recycled or moves_at(user, start, 0) < stock.settled:
        return earliest_by_level(user, start, blocker)
    cdef const Entry* maker = user.partner
    cdef Job* waited_for = NULL
    cdef double ready, safe = start, needed = through(user) - stock.outside
    cdef bint overlaps = False
    while maker.job != NULL and maker.before < needed:
        if maker.job.now.start > maker.job.now.limit or start < user.job.now.latest or stock.step_count > 1:
            ready = _earliest_after_maker(maker, user, stock.outside)
            if ready > safe:
                safe, waited_for = ready, maker.job
                overlaps |= _is_overtaken(maker)
        maker = maker.next
    if waited_for == NULL:
        return start
    if overlaps or _draws_beside(user, start):
        return earliest_by_level(user, start, blocker)
    blocker[0] = waited_for
    return safe


cdef inline bint _is_overtaken(const Entry* maker) noexcept nogil:
    """Whether the next maker releases a batch before this one is done."""
    cdef const Entry* later = maker.next
    return later.job != NULL and moves_at(later, later.job.now.start, 0) < last_move(maker, maker.job.now.start)


cdef inline double taken_by(const Entry* maker, double time) noexcept nogil:
    """What users have drawn up to and at a time, if those after the maker start when they aim to.

    The aims of those before it can depend on the maker's own, so they count as they are.
    """
    cdef const Entry* user = maker.stock.users.next
    cdef double first, taken = 0
    while user.job != NULL:
        first = max(user.job.now.latest, 0.0) if user.job.key > maker.job.key or user.job.lifted else user.job.key
        if first <= time + TOLERANCE:
            taken += batches_by(user, first, time) * user.size
        user = user.next
    return taken


cdef inline double total_of_lane(const Entry* head) noexcept nogil:
    cdef const Entry* entry = head.next
    cdef double total = 0
    while entry.job != NULL:
        total += quantity_of(entry)
        entry = entry.next
    return total
