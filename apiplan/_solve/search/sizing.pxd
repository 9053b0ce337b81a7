# Batch counts. A move says how much more or less a maker is needed for, and sizes follow up the recipe chain.
#
# Nothing of this is kept between moves. When a move first changes a quantity of some product, the stock is opened:
# each user gets as its `source` the maker that covers it, and each maker as its `need` its quantity less the `spare`
# that only whole batches force on it. Where no maker is there for the product, the head of their lane stands in.

from apiplan._plant.records cimport Source
from apiplan._rules.lanes cimport Entry, Job, Stock
from apiplan._solve.search.state cimport State


cdef void open_stock(State* state, Stock* stock) noexcept nogil

# A new, lifted job that is needed for this quantity of its main output. NULL if the move has failed.
# It stands after `previous` among the makers or, if that is NULL, by its key.
cdef Job* add_job(State* state, Source source, double key, double need, Entry* previous) noexcept nogil

# What the job was still needed for passes to another maker.
cdef void remove_job(State* state, Job* job) noexcept nogil

# Sets a size whatever the job is needed for. The makers of its inputs follow.
cdef void set_batches(State* state, Job* job, int batches) noexcept nogil

# New makers before a key, for what the users take beyond all that is made. Returns whether there is any such lack.
cdef bint add_for_lack(State* state, Stock* stock, double key) noexcept nogil

# Settles the sizes in all queued stocks, from the end products back, and pairs their makers and users anew.
cdef void resize(State* state) noexcept nogil

# A recipe that makes the product around a time: mostly that of the maker `like`, if one is given.
cdef Source choose_source(State* state, const Stock* stock, const Entry* like, double time) noexcept nogil


cdef inline Entry* next_main(const Entry* entry, bint later) noexcept nogil:
    """The nearest maker whose job is there to make this product, or NULL."""
    cdef Entry* other = entry.next if later else entry.previous
    while other.job != NULL and other.job.main != other:
        other = other.next if later else other.previous
    return other if other.job != NULL else NULL


cdef inline void pass_need(Entry* giver, Entry* taker, double quantity) noexcept nogil:
    giver.need -= quantity
    taker.need += quantity
