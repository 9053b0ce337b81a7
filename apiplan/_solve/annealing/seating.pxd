# Finds lots their places in the order. These are guesses from the present starts; `retime` then gives the real times.

from apiplan._plant.records cimport Source
from apiplan._solve.annealing.state cimport Lot, State, Tie


# Moves a lot in the order. Its makers stay before it if it moves earlier, and its users behind it if it moves later.
# With `spacing` above 0 they move on by up to that share of the time that they need.
cdef void drag(State* state, Lot* lot, double key, double spacing) noexcept nogil

# Marks a lot as about to be seated, and with it each of its own makers upstream with the chance `following`.
# Sizes must be up to date.
cdef void lift(State* state, Lot* lot, double following) noexcept nogil

# Puts a lifted lot, and then its lifted makers, near the time at which it is needed, where it disturbs least.
cdef void seat(State* state, Lot* lot) noexcept nogil

# Inserts makers for a new lot's inputs just before it, all the way up: where there is none, and else with this chance.
cdef void supply(State* state, Lot* lot, double chance_of_own) noexcept nogil

# A recipe for a product: mostly that of the maker `like`, if there is one. Its recipe is -1 if nothing makes it.
cdef Source choose_source(State* state, int product, const Tie* like) noexcept nogil
