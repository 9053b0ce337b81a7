# Brings the start times of jobs in line with the flow of material, after a change.
# A function that returns false leaves its changes for the caller to undo.

from apiplan._solve.dissertation.schedule cimport Schedule


# Moves the next maker of a product earlier, so that it serves the draw that is short at `time`.
cdef bint pull_maker(Schedule schedule, int product, double time) noexcept nogil

# Pulls makers earlier until no job that changed since `mark` leaves a draw short.
cdef bint restore_supply(Schedule schedule, int mark) noexcept nogil

# Moves a job to its cheap end of the room between its neighbours, as far as no stock falls (further) below its target.
cdef void settle(Schedule schedule, int job) noexcept nogil

# Settles the jobs that changed since the last commit, and those that this leaves room or time for.
cdef void settle_around(Schedule schedule) noexcept nogil
