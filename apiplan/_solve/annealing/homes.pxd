# Replanning: what it costs for a lot to be other than it was in the earlier plan, and what pins allow.

from libc.math cimport INFINITY, fabs

from apiplan._plant.records cimport TOLERANCE
from apiplan._solve.annealing.state cimport Book, Home, Lot, State, assign_count, outdate, queue_forward, remember

cdef enum:
    # The fault of a pinned lot that is missing. One that starts at another time has less, by its distance.
    LOST_PIN = 1000


cdef inline bint is_pinned(const Lot* lot) noexcept nogil:
    return lot.home != NULL and (lot.home.pin_start or lot.home.pin_batches)


cdef inline bint holds_start(const Lot* lot) noexcept nogil:
    return lot.home != NULL and (lot.stays or lot.home.pin_start)


cdef inline bint is_at_home(const Lot* lot, double start, int batches) noexcept nogil:
    return lot.home != NULL and batches == lot.home.batches and fabs(start - lot.home.start) <= TOLERANCE


cdef inline int most_batches(const Lot* lot) noexcept nogil:
    return lot.home.batches if lot.home != NULL and lot.home.pin_batches else lot.recipe.pattern.max_batches


cdef inline int fewest_batches(const Book* book, const Lot* lot) noexcept nogil:
    """A supplier that stays does not shrink, or one change would pass through all later ones by their rounding."""
    if lot.home != NULL and (lot.home.pin_batches or (lot.stays and book.users)):
        return max(lot.home.batches, lot.recipe.pattern.min_batches)
    return lot.recipe.pattern.min_batches


cdef inline double cost_of_change(const State* state, const Lot* lot, double start, int batches) noexcept nogil:
    """Each home is paid for in `State.fixed_cost`, and a lot that is at home earns that back."""
    if state.change_prices == NULL or not batches:
        return 0
    if lot.home == NULL:
        return state.change_prices[lot.recipe_index]
    return -state.change_prices[lot.recipe_index] if is_at_home(lot, start, batches) else 0.0


cdef inline double fault_of_pin(const State* state, const Lot* lot, double start, int batches) noexcept nogil:
    """Each pin is a fault in `State.fixed_fault`, which its lot takes back."""
    if not batches or not is_pinned(lot):
        return 0
    cdef double distance = fabs(start - lot.home.start)
    if not lot.home.pin_start or distance <= TOLERANCE:
        return -LOST_PIN
    return LOST_PIN * (0.5 * distance / (distance + state.horizon.end) - 0.8)


cdef inline void set_tenant(State* state, Home* home, Lot* lot) noexcept nogil:
    remember(state, &home.lot)
    home.lot = lot


cdef inline void adopt_home(State* state, Lot* lot) noexcept nogil:
    """A new lot takes the place of the nearest one of its recipe that has gone."""
    cdef double distance = INFINITY
    cdef Home* home
    cdef int index
    for index in range(state.first_home[lot.recipe_index], state.first_home[lot.recipe_index + 1]):
        home = &state.homes[index]
        if home.lot == NULL and fabs(home.start - lot.start) < distance:
            lot.home, distance = home, fabs(home.start - lot.start)
    if lot.home != NULL:
        set_tenant(state, lot.home, lot)


cdef inline void set_stays(State* state, Lot* lot, bint stays) noexcept nogil:
    assign_count(state, &lot.stays, stays)
    outdate(state, lot)
    queue_forward(state, lot)
