# A level at each of many points, as a tree: it takes logarithmic time to change all from one point on, or to find
# the lowest before or after one.

from libc.math cimport INFINITY


cdef struct Levels:
    double* lowest       # by node: of the points below it, without what was added to its ancestors
    double* added        # by node that is no leaf
    int size             # the number of leaves, which is a power of 2


cdef inline void set_levels(Levels* levels, const double* values, int count) noexcept nogil:
    cdef int node
    for node in range(levels.size):
        levels.lowest[levels.size + node], levels.added[node] = values[node] if node < count else INFINITY, 0
    for node in range(levels.size - 1, 0, -1):
        levels.lowest[node] = min(levels.lowest[2 * node], levels.lowest[2 * node + 1])


cdef inline void add_from(Levels* levels, int point, double quantity) noexcept nogil:
    cdef int node = levels.size + point
    levels.lowest[node] += quantity
    while node > 1:
        if not node & 1:
            levels.lowest[node + 1] += quantity
            if node < levels.size:
                levels.added[node + 1] += quantity
        node >>= 1
        levels.lowest[node] = min(levels.lowest[2 * node], levels.lowest[2 * node + 1]) + levels.added[node]


cdef inline double lowest_around(const Levels* levels, int point, bint later) noexcept nogil:
    """Of this point and all after it, or all before it."""
    cdef int node = levels.size + point
    cdef double lowest = levels.lowest[node]
    while node > 1:
        if (node & 1) != later:
            lowest = min(lowest, levels.lowest[node ^ 1])
        node >>= 1
        lowest += levels.added[node]
    return lowest
