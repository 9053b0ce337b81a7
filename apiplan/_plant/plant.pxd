cimport cython
from libc.stdint cimport uint64_t

from apiplan._plant.memory cimport Memory
from apiplan._plant.records cimport Changeover, Clock, Horizon, Interval, Pattern, Process, Product, Recipe, Runs, Use


cdef struct Unit:
    Interval* shutdowns  # in order of time, and apart
    int shutdown_count
    Changeover* changeovers  # by the family before and the family after
    int family_count
    Use last_use         # it stands for what ended on the unit at time 0
    uint64_t calendar    # its bit, or 0
    const Clock* clock   # NULL if it has no pause
    const Clock* clocks  # of all sets of calendars that have a pause, and then one of none


@cython.final
cdef class Plant:
    # An instance as C records. It never changes, so threads share it.
    cdef Horizon horizon
    cdef Product* products
    cdef Process* processes
    cdef Recipe* recipes
    cdef Unit* units
    cdef readonly int product_count
    cdef readonly int process_count
    cdef readonly int recipe_count
    cdef readonly int unit_count      # with the made-up ones: see made_up_units.py
    cdef readonly double fixed_cost   # the sum of the costs that no plan changes
    cdef readonly bint has_changeovers
    cdef readonly bint has_limits     # any shelf life or storage limit

    cdef readonly object instance
    cdef readonly object tables
    cdef readonly list patterns       # of the processes
    cdef readonly list recipe_list
    cdef readonly dict sales          # by the product's index: see sales.py
    cdef readonly list sources  # by product: (recipe, index of the output), as in `Product.sources`
    cdef Memory memory

    cdef const Clock* _bind_clocks(self) except NULL
    cdef _bind_units(self)
    cdef _bind_sales(self, Product* record, sales)
    cdef _bind_uses(self, Pattern* record, pattern)
    cdef _bind_processes(self)
    cdef _bind_recipes(self)
    cdef _bind_products(self)
    cdef _bind_terms(self, Product* record, product)
    cdef _bind_limits(self, Product* record, product, history)
    cdef _bind_sources(self)
    cdef _bind_pattern(self, Pattern* record, pattern)
    cdef _bind_movements(self, Runs* runs, list movements)


cdef inline const Clock* clock_for(const Unit* units, uint64_t calendars) noexcept nogil:
    """NULL if these calendars have no pause."""
    cdef const Clock* clock = units.clocks
    while clock.calendars and clock.calendars != calendars:
        clock += 1
    return clock if clock.calendars else NULL
