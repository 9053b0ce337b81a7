# Both functions read the store's visits, which must be listed.

from apiplan._plant.records cimport Flow
from apiplan._solve.annealing.packing.state cimport Shop, Store, Task


# How much comes too late or finds no room, times for how long, with the weights.
cdef double stock_fault(Shop* shop, const Store* store) noexcept nogil

# The most by which one of the job's batches draws before this input has come. What never comes counts 0.
cdef double wait_for(Shop* shop, const Task* job, const Flow* flow) noexcept nogil
