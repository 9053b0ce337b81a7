# Storage limits and shelf lives both bound how long before its users a maker may run.

from libc.math cimport INFINITY

from apiplan._plant.records cimport TOLERANCE, Product, Run
from apiplan._plant.runs cimport total_by, whole, whole_up
from apiplan._rules.lanes cimport Entry, Job, through
from apiplan._rules.material cimport noise_in
from apiplan._rules.times cimport earliest_to_move, moves_at


cdef inline int roomy_batches(const Job* job, int least) noexcept nogil:
    """The most batches that a job is likely to find room for, but at least `least`."""
    cdef const Entry* entry
    cdef int most = job.recipe.pattern.max_batches
    for entry in job.inputs[:job.input_count + job.output_count]:
        most = whole(entry.stock.largest_lot * entry.per_size, most)
    return max(most, least)


cdef inline double earliest_for_demand(const Entry* maker) noexcept nogil:
    """The first start at which demand alone keeps the maker's output from overflowing."""
    cdef const Product* product = maker.stock.product
    cdef const Run* leaving
    cdef double room, earliest = -INFINITY
    cdef int fitting, batches = maker.job.now.batches
    for leaving in maker.stock.exits.items[:maker.stock.exits.count]:
        room = product.max_stock + leaving.through - leaving.quantity - maker.before + noise_in(maker.before)
        if room + leaving.quantity < maker.size:
            continue
        fitting = whole((room - total_by(&product.lots, leaving.first - 2 * TOLERANCE)) * maker.per_size, batches)
        if fitting == batches:
            break
        earliest = max(earliest, earliest_to_move(maker, fitting, leaving.first + product.qc_time))
    return earliest


cdef inline double _start_to_meet(
    const Entry* maker, const Entry* user, int batch, double surplus, double ahead
) noexcept nogil:
    """The start at which a batch ends `ahead` of the draw that leaves only `surplus` of it and what came before."""
    cdef double drawn = maker.before + maker.stock.outside + (batch + 1) * maker.size - surplus - user.before
    drawn -= noise_in(maker.before)
    if not 0 < drawn <= through(user) - user.before:
        return -INFINITY
    cdef int draw = whole_up(drawn * user.per_size, user.job.now.batches) - 1
    return earliest_to_move(maker, batch, moves_at(user, user.job.now.start, draw) + maker.delay - ahead)


cdef inline double _earliest_with(const Entry* maker, const Entry* user, double surplus, double life) noexcept nogil:
    """The tightest batch is the first or the last of those that this user's draws must make room for."""
    cdef double ahead = (user.before + surplus - maker.before - maker.stock.outside) * maker.per_size
    cdef int batches = maker.job.now.batches
    cdef int first = whole_up(ahead + 1e-9, batches + 1) - 1
    cdef int last = min(<int> min(ahead + (through(user) - user.before) * maker.per_size + 1e-9, 1e9), batches) - 1
    first = max(first, 0)
    if first > last:
        return -INFINITY
    return max(_start_to_meet(maker, user, first, surplus, life), _start_to_meet(maker, user, last, surplus, life))


cdef inline double earliest_for_limits(const Entry* maker, const Entry* user) noexcept nogil:
    """The first start at which this user's draws keep the maker's output from overflowing and from expiring.

    Both count a batch from its end, before its release. The last batch that a user takes from may expire in part.
    """
    cdef double earliest = -INFINITY
    if maker.stock.product.max_stock < INFINITY:
        earliest = _earliest_with(maker, user, maker.stock.product.max_stock, 0)
    if maker.stock.product.perishable:
        earliest = max(earliest, _earliest_with(maker, user, 0, maker.stock.product.shelf_life)) if (
            user.before - maker.stock.outside < through(maker) - maker.size
        ) else earliest
    return earliest
