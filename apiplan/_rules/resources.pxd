# Jobs never hold more of a resource than there is. Where two want the same, that with the lower key goes first.
#
# Each resource has its spans in two rings. One has them at the jobs' starts. The other has them at the starts that the
# jobs aim at, and its time runs backwards, so that there the job with the higher key goes first.

from apiplan._rules.lanes cimport Hold, Job, Span, Step
from apiplan._rules.times cimport comes_at


cdef enum Side:
    STARTED
    AIMED


cdef struct Ring:
    Span head
    const Step* steps    # of the capacity. The first is at minus infinity, and one more at infinity
    int step_count
    double longest       # no span is longer
    double end           # from here on nothing is checked, since a job there is outside the horizon anyway


# The beginning or the end of a span, or a step of the capacity.
cdef struct Change:
    double time
    double amount        # by which the room before it is less than the room after it
    Job* job


cdef struct Resources:
    Ring* rings          # by resource and then by side
    int count
    Change* changes      # scratch, with room for two for each hold and one for each step


# The nearest start from `start` on, in the side's direction, at which the job has room beside those that go before it,
# or beside `all` that are on their units. It leaves the spans there in each hold's `trial`.
cdef double room_in_resources(
    const Resources* resources, Job* job, double start, Side side, bint all, Job** blocker
) noexcept nogil

# Until when the trial of a hold lacks room, or minus infinity if it never does.
cdef double lacks_room_until(
    const Resources* resources, const Job* job, const Hold* hold, Side side, bint all, Job** blocker
) noexcept nogil


cdef inline Ring* ring_of(const Resources* resources, const Hold* hold, Side side) noexcept nogil:
    return &resources.rings[2 * hold.need.resource + side]


cdef inline bint goes_before(const Job* job, const Job* other, Side side) noexcept nogil:
    return (job.key < other.key if job.key != other.key else job.tag < other.tag) == (side == STARTED)


cdef inline void try_start(Job* job, double start, Side side) noexcept nogil:
    cdef double begin, end
    cdef Hold* hold
    for hold in job.holds[:job.hold_count]:
        begin, end = comes_at(job, &hold.need.begin, start), comes_at(job, &hold.need.end, start)
        hold.trial.begin, hold.trial.end = (begin, end) if side == STARTED else (-end, -begin)


cdef inline Span* last_span_before(const Ring* ring, const Span* near, double time) noexcept nogil:
    """The last that begins before a time, or the head. The search begins at `near`, if that is in the ring."""
    if near.next == NULL:
        near = ring.head.next if 2 * time < ring.head.next.begin + ring.head.previous.begin else ring.head.previous
    while near.job != NULL and near.begin >= time:
        near = near.previous
    while near.next.job != NULL and near.next.begin < time:
        near = near.next
    return <Span*> near
