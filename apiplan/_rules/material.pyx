"""The earliest start of a user where first in, first out is too careful: jobs overlap, or receipts come between."""

from apiplan._rules.lanes cimport Step
from apiplan._rules.times cimport earliest_to_move, latest_to_move

# Makers and users that are under way at once. Further makers are not counted on, and further users count as done.
cdef enum:
    MOST_ACTIVE = 32
    # Earlier users that may still be drawing are looked for among this many.
    LOOK_BACK = 5


# A job that has batches still to come.
cdef struct Active:
    const Entry* entry
    int done
    double next          # the time of the next batch


cdef inline Active _active(const Entry* entry, int done) noexcept nogil:
    cdef bint is_done = done == entry.job.now.batches
    return Active(entry, done, INFINITY if is_done else moves_at(entry, entry.job.now.start, done))


cdef inline int _draws_covered(const Entry* user, double level) noexcept nogil:
    """How many of its batches this stock suffices for, with what they give back to those that follow."""
    cdef int lag, batches = user.job.now.batches, covered = whole(level * user.per_size, batches)
    if user.twin == NULL or covered == batches:
        return covered
    lag = whole_up((user.twin.offset - user.offset - TOLERANCE) * user.job.per_step, batches)
    if covered < lag:
        return covered
    if user.twin.size >= user.size:
        return batches
    return whole((level - lag * user.twin.size) / (user.size - user.twin.size), batches)


cdef double start_across_pauses(
    const Entry* maker, const Entry* user, double outside, double other_start, bint of_user
) noexcept nogil:
    """Any draw may be the tightest, if it is the first to need some batch of the maker."""
    cdef double noise = noise_in(maker.before), gone = user.before - outside - maker.before - noise
    cdef double start = -INFINITY if of_user else INFINITY
    cdef int batch, covered = -1, made = maker.job.now.batches, taken = user.job.now.batches
    cdef int draw = whole(-gone * user.per_size, taken)
    while draw < taken and covered < made - 1 and gone + 2 * noise < made * maker.size:
        batch = max(whole_up((gone + (draw + 1) * user.size) * maker.per_size, made), 1) - 1
        if batch > covered and of_user:
            start = max(start, earliest_to_move(user, draw, moves_at(maker, other_start, batch)))
        elif batch > covered:
            start = min(start, latest_to_move(maker, batch, moves_at(user, other_start, draw)))
        draw, covered = draw + 1, batch
    return start


cdef double ready_time(const Entry* user, double before) noexcept nogil:
    cdef const Step* steps = user.stock.steps
    cdef int middle, covered, step = 0, last = user.stock.step_count - 1, high = last
    cdef double ready = 0
    before -= noise_in(before)
    while step < high:  # to the last step that does not cover the first batch
        middle = (step + high + 1) >> 1
        if steps[middle].total < before + user.size:
            step = middle
        else:
            high = middle - 1
    while step < last and steps[step].total < before + quantity_of(user):
        covered = whole((steps[step].total - before) * user.per_size, user.job.now.batches)
        ready, step = max(ready, earliest_to_move(user, covered, steps[step + 1].time)), step + 1
    return ready


cdef double earliest_by_level(const Entry* user, double start, Job** blocker) noexcept nogil:
    """Stock is lowest just before it changes. Draws that it does not cover then must wait for that change."""
    cdef const Stock* stock = user.stock
    cdef Active[MOST_ACTIVE] makers, users
    cdef int done, index, soonest, maker_count = 0, user_count = 0
    cdef double time = moves_at(user, start, 0), drawing_until = time
    cdef int step = step_at(stock, time)
    # The stock, outside supply aside, once the earlier users have drawn everything.
    cdef double level = noise_in(user.before) - user.before, lost = 0
    cdef const Entry* entry = stock.makers.next
    while entry.job != NULL:
        if entry.twin == NULL or entry.twin.before < user.before:  # later users' returns go with their draws
            done = entry.job.now.batches
            if last_move(entry, entry.job.now.start) > time:
                done = batches_by(entry, entry.job.now.start, time)
            level += done * entry.size
            if done < entry.job.now.batches and maker_count < MOST_ACTIVE:
                makers[maker_count], maker_count = _active(entry, done), maker_count + 1
            if entry.lost and entry.before + stock.outside < through(user):
                lost = entry.lost
        entry = entry.next
    level -= forgone_before(user) if stock.product.purchased else lost
    # From the step on at which this holds, outside supply no longer falls.
    cdef int rising = 0 if stock.product.purchased else stock.step_count - 1
    if step >= rising and level + stock.steps[step].total >= quantity_of(user):
        return start
    entry = user.previous
    cdef int looks = LOOK_BACK
    while entry.job != NULL and looks:
        looks -= 1
        if last_move(entry, entry.job.now.start) > time + TOLERANCE:
            users[user_count], user_count = _active(entry, 0), user_count + 1
            drawing_until = max(drawing_until, last_move(entry, entry.job.now.start))
        entry = entry.previous

    cdef double undrawn
    while True:
        time, soonest = stock.steps[step + 1].time if step + 1 < stock.step_count else INFINITY, -1
        for index in range(maker_count):
            if makers[index].next < time:
                time, soonest = makers[index].next, index
            elif not (makers[index].done or stock.recycled):  # the makers after it in the lane begin later still
                break
        if time == INFINITY:
            return start
        undrawn = 0
        for index in range(user_count):
            entry = users[index].entry
            undrawn += quantity_of(entry) - entry.size * batches_by(entry, entry.job.now.start, time - 2 * TOLERANCE)
        done = _draws_covered(user, level + undrawn + stock.steps[step].total)
        if done < user.job.now.batches and earliest_to_move(user, done, time) > start:
            start = earliest_to_move(user, done, time)
            blocker[0] = makers[soonest].entry.job if soonest >= 0 else NULL
        if time > max(drawing_until, last_move(user, start)) + TOLERANCE:
            return start
        if soonest < 0:
            step += 1
        else:
            level += makers[soonest].entry.size
            makers[soonest] = _active(makers[soonest].entry, makers[soonest].done + 1)
        if step >= rising and level + stock.steps[step].total >= quantity_of(user):
            return start
