from apiplan._solve.annealing.packing.state cimport Layout, Shop


# Makes a random change to the list and, at times, a second one nearby on the same unit. False if that came to nothing,
# which may leave the layout half changed.
cdef bint make_move(Shop* shop, Layout* layout) noexcept nogil
