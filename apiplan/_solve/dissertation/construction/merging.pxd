cimport cython

from apiplan._plant.memory cimport Memory
from apiplan._solve.dissertation.schedule cimport Schedule


@cython.final
cdef class Merger:
    # Joins jobs of one recipe that lie close together, to win the time of their set-ups and cleaning. No stock falls
    # further below its row of `floors`. Both repairs return whether they joined any.
    cdef Schedule schedule
    cdef Memory memory
    cdef int* recipes            # scratch
    cdef bint* wanted_units      # scratch
    cdef double* deficits        # by product: how far it is under its floors, summed over the periods
    cdef bint has_deficits       # whether they describe the schedule as it is
    cdef const double* floors

    # CFusion1: jobs of any recipe with nothing between them. No other job moves.
    cdef bint join_neighbours(self, const double* floors) noexcept nogil

    # CFusion2: jobs on the units that make `product`. Other jobs give way.
    cdef bint join_across(self, int product, const double* floors) noexcept nogil

    cdef int _draw_rivals(self, int product) noexcept nogil
    cdef bint _join_all(self, int recipe, bint may_push) noexcept nogil
    cdef bint _is_near(self, int first, int second, bint may_push) noexcept nogil
    cdef bint _join(self, int giver, int taker, bint may_push) noexcept nogil
    cdef double _deficit(self, int product) noexcept nogil
