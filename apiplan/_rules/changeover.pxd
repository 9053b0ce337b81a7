# What lies between two jobs that follow each other on a unit.

from apiplan._plant.plant cimport Unit
from apiplan._plant.records cimport Changeover, Horizon, Use


cdef inline const Changeover* changeover_of(const Unit* units, const Use* before, const Use* after) noexcept nogil:
    return &units[before.unit].changeovers[before.leaves * units[before.unit].family_count + after.enters]


cdef inline double with_interest(const Horizon* horizon, double cost, double time) noexcept nogil:
    return cost * (1 + horizon.rate * (horizon.end - time))
