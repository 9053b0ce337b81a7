# Jobs never hold more of a resource than there is.
#
# A job looks for room `later` than a start, or else earlier. Where two want the same room, that with the lower key
# goes first on the way to later times, and that with the higher key on the way to earlier ones.

from libc.stdint cimport int64_t

from apiplan._rules.lanes cimport Hold, Job, Step
from apiplan._rules.times cimport comes_at


# The jobs that a job gives way to.
cdef enum Rivals:
    FIRST                # those that go first
    SETTLED              # also all others that are not about to move
    ALL


cdef struct Ring:
    Hold head
    const Step* steps    # of the capacity: first with time running backwards, then forwards
    int step_count       # of each. The first is at minus infinity, and one more is at infinity
    double longest       # no hold is longer


# The beginning or the end of a hold, or a step of the capacity.
cdef struct Change:
    double time
    double amount        # by which the room before it is less than the room after it
    Job* job


cdef struct Resources:
    Ring* rings
    int count
    double end           # from here on nothing is checked, since a job there is outside the horizon anyway
    int64_t move         # see State
    Change* changes      # scratch, with room for two for each hold and one for each step


# The nearest start from `start` on at which the job has room, or the first beyond `furthest` that is tried.
# It leaves the holds there in their `trial`.
cdef double room_in_resources(
    const Resources* resources, Job* job, double start, bint later, Rivals rivals, double furthest, Job** blocker
) noexcept nogil

# How far a hold's trial has to move, as the time that its nearer end must reach. Infinite the other way if it has room.
cdef double room_for(const Resources* resources, Hold* hold, bint later, Rivals rivals, Job** blocker) noexcept nogil


cdef inline bint goes_first(const Job* job, const Job* other, bint later) noexcept nogil:
    return (job.key < other.key if job.key != other.key else job.tag < other.tag) == later


cdef inline void try_start(Job* job, double start) noexcept nogil:
    cdef Hold* hold
    for hold in job.holds[:job.hold_count]:
        hold.trial.start, hold.trial.end = comes_at(job, &hold.need.begin, start), comes_at(job, &hold.need.end, start)


cdef inline Hold* last_hold_before(const Ring* ring, const Hold* near, double time) noexcept nogil:
    """The last that begins before a time, or the head. The search begins at `near`, if that is in the ring."""
    if near.next == NULL:
        near = ring.head.next if 2 * time < ring.head.next.begin + ring.head.previous.begin else ring.head.previous
    while near.job != NULL and near.begin >= time:
        near = near.previous
    while near.next.job != NULL and near.next.begin < time:
        near = near.next
    return <Hold*> near
