"""The move that trades a product's service level against the cost of being early."""

from apiplan._rules.shutdowns cimport clear_of_shutdowns
from apiplan._solve.annealing.state cimport assign, assign_count, outdate, queue_forward
from apiplan._solve.annealing.timing cimport gains_by_hurrying
from apiplan._solve.rng cimport chance, few, uniform


cdef bint change_delay(State* state, Lot* lot) noexcept nogil:
    if state.some_hurry and chance(&state.random, 0.3) and (lot.hurries or gains_by_hurrying(state, lot)):
        assign_count(state, &lot.hurries, not lot.hurries)
        queue_forward(state, lot)
        return True
    if state.books[lot.ties[lot.purpose].lane].parallel:
        return False
    cdef bint watched = state.books[lot.ties[lot.purpose].lane].product.watched
    cdef double distance, delay = 0
    if not lot.delay or chance(&state.random, 0.7):
        if not watched and not chance(&state.random, 0.1):
            return False
        distance = few(&state.random, 0.5) * (lot.step if chance(&state.random, 0.7) else state.horizon.length)
        distance *= 1.0 if chance(&state.random, 0.7) else uniform(&state.random)
        if watched and lot.latest < lot.limit and chance(&state.random, 0.5):  # it may fit after the shutdown
            distance = clear_of_shutdowns(state.units, &lot.recipe.pattern, <int> lot.batches, lot.limit, True)
            if distance == lot.limit:
                return False
            delay = distance - lot.due
        elif watched and lot.latest >= lot.limit and chance(&state.random, 0.65):
            delay = lot.start + distance - lot.due
        elif lot.start <= lot.latest:
            delay = lot.start - distance - lot.due
        else:
            return False
    assign(state, &lot.delay, delay)
    outdate(state, lot)
    return True
