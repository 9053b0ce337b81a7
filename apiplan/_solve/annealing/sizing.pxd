from apiplan._solve.annealing.state cimport State


# Gives each maker of each queued product the batches to cover its share and the users before the next maker.
# A change of size queues the inputs in turn, and so runs up the whole chain. A maker with nothing to do is removed.
cdef void resize(State* state) noexcept nogil
