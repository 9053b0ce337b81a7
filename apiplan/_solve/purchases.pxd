cimport cython

from apiplan._plant.memory cimport Memory
from apiplan._plant.plant cimport Plant
from apiplan._rules.accounts cimport Workspace
from apiplan._rules.ledger cimport Ledger


@cython.final
cdef class Purchases:
    # What some jobs draw of each raw material.
    cdef Plant plant
    cdef Memory memory
    cdef Workspace work
    cdef Ledger* ledgers     # by product
