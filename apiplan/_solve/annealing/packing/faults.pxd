from apiplan._solve.annealing.packing.state cimport Layout, Shop, Task


# Times the tasks, and scores the overruns and the stale products. A fault of 1 is a usual lot that is late by the time
# of a usual job. Gives up, with false, once the fault is above `limit` or the plan has too many movements.
cdef bint score(Shop* shop, Layout* layout, double limit) noexcept nogil

# How much later the job would have to start to find all its inputs, if nothing else changed.
cdef double wait_for_inputs(Shop* shop, const Layout* layout, const Task* job) noexcept nogil
