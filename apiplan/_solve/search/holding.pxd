# Keeps each job's holds in the rings of its resources, and queues the jobs that a change there concerns.
#
# Holds are where the job starts. Only between the two passes of timing.pxd can they be where it aims to.

from apiplan._rules.lanes cimport Job
from apiplan._rules.resources cimport Rivals
from apiplan._solve.search.state cimport State


# The nearest start that the job's resources and shutdowns allow. An earlier one is only sought nearby, and if there is
# none, the result is minus infinity.
cdef double find_room(State* state, Job* job, double start, bint later, Rivals rivals, Job** blocker) noexcept nogil

# Puts the job's holds where `find_room` has just tried them, and queues the jobs that they leave too little.
cdef void take_room(State* state, Job* job, bint later) noexcept nogil

# Puts them where a start has them, whoever else is there.
cdef void hold_from(State* state, Job* job, double start) noexcept nogil

cdef void let_go(State* state, Job* job) noexcept nogil
