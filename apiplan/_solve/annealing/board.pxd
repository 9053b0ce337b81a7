cimport cython

from apiplan._plant.memory cimport Memory
from apiplan._plant.plant cimport Plant
from apiplan._solve.annealing.state cimport Book, State


# A lot as it is saved: what moves choose, with its start and size. genes.py has the same record for numpy.
cdef struct Saved:
    double start
    double key
    double share
    double delay
    double anchor        # the middle of the lot at the end of its chain
    int tag              # see `Lot.tag`
    int recipe
    int batches
    int output
    bint hurries
    int covers           # its product if the shares of that add up, else -1
    int home             # its index + 1, or 0
    bint stays


@cython.final
cdef class Board:
    # Owns a State, and loads and saves its lots.
    cdef State state
    cdef readonly Plant plant
    cdef Memory memory
    cdef int capacity

    # Replaces the plan. With `derive` only recipe, key, start and batches count, and the rest is chosen to keep them.
    # A lot whose inputs cannot be supplied is dropped.
    cdef void load(self, const Saved* lots, int count, bint derive) noexcept nogil

    # Returns how many lots it wrote.
    cdef int save(self, Saved* lots) noexcept nogil

    # For checks: no lot overlaps another or a shutdown, starts before 0 or has a size outside its limits.
    cdef bint units_are_in_order(self) noexcept nogil

    cdef _allocate(self)
    cdef _build_homes(self, homes)
    cdef _open_book(self, int index, outlook)
    cdef void _clear(self) noexcept nogil
    cdef void _insert(self, const Saved* lots, int count, bint derive) noexcept nogil
    cdef void _derive_shares(self, Book* book) noexcept nogil
