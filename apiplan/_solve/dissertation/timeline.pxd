# Finds and makes room for jobs on their units. A function that returns false leaves its changes for the caller to undo.

from apiplan._plant.records cimport Pattern
from apiplan._solve.dissertation.schedule cimport Schedule


# The latest start up to `start` at which all units are free, not counting the job `ignore`. Negative if there is none.
cdef double latest_gap(Schedule schedule, const Pattern* pattern, int batches, double start, int ignore) noexcept nogil

# The latest start up to `start` at which the job would end inside no other, so that only earlier jobs are in its way.
cdef double latest_seam(Schedule schedule, const Pattern* pattern, int batches, double start, int ignore) noexcept nogil

# Pushes the jobs that overlap this one earlier, and in turn those that they run into.
cdef bint make_room(Schedule schedule, int job) noexcept nogil

# Changes a job and pushes others later or earlier to make room. It gives way to shutdowns in the same direction.
cdef bint put(Schedule schedule, int job, double start, int batches, bint later) noexcept nogil

# Moves `count` batches from one job to another of the same recipe, at the ends that face each other.
# The job that grows keeps its start and pushes others later, or keeps its end and pushes them earlier.
cdef bint transfer(Schedule schedule, int giver, int taker, int count, bint later) noexcept nogil

# The next job of the same recipe, or -1.
cdef int next_of_recipe(Schedule schedule, int job) noexcept nogil
