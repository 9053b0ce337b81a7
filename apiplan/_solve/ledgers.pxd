cimport cython

from apiplan._plant.memory cimport Memory
from apiplan._plant.plant cimport Plant
from apiplan._rules.accounts cimport Workspace
from apiplan._rules.ledger cimport Ledger


@cython.final
cdef class Ledgers:
    # What some jobs move of each product that is bought or has sales.
    cdef Plant plant
    cdef Memory memory
    cdef Workspace work
    cdef Ledger* ledgers     # by product
    cdef bint improved
    cdef readonly tuple sales  # the shipments and the demand that is given up

    cdef _add_jobs(self, jobs)
    cdef _sell(self, int index)
