# What lies between two jobs that follow each other on a unit.

from apiplan._plant.plant cimport Unit
from apiplan._plant.records cimport Changeover, Use


cdef inline const Changeover* changeover_of(const Unit* units, const Use* before, const Use* after) noexcept nogil:
    return &units[before.unit].changeovers[before.leaves * units[before.unit].family_count + after.enters]
