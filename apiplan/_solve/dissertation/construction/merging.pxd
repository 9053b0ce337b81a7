from apiplan._solve.dissertation.schedule cimport Schedule


# Joins jobs on the units that make `product`, to win the time of their set-ups and cleaning, and returns whether any
# were joined. Without `may_push` (CFusion1) only neighbours are joined and nothing else moves; with it (CFusion2)
# other jobs give way. No stock falls further below its row of `floors`.
cdef bint merge_for_room(
    Schedule schedule, int product, double before, const double* floors, bint may_push
) noexcept nogil
