# Sorted, doubly linked lists. A job has a link in the lane of each unit it holds and of each product it moves.
# Each lane is a ring through a head, whose `job` is -1.

cdef struct Link:
    Link* previous
    Link* next
    double time          # when the job takes the unit, or first moves the product
    int job
    int slot             # which of the pattern's uses, inputs or outputs


cdef inline void clear_lane(Link* head) noexcept nogil:
    head[0] = Link(previous=head, next=head, time=0, job=-1, slot=-1)


cdef inline void unlink(Link* link) noexcept nogil:
    link.previous.next = link.next
    link.next.previous = link.previous


cdef inline bint _precedes(const Link* first, const Link* second) noexcept nogil:
    """Equal times have a fixed order too, so that a walk along a lane can change a job, undo that, and go on."""
    if first.time != second.time:
        return first.time < second.time
    return first.job < second.job if first.job != second.job else first.slot < second.slot


cdef inline void link_near(Link* link, Link* before) noexcept nogil:
    """Puts `link` where its time belongs, searching from behind `before`."""
    while before.job >= 0 and _precedes(link, before):
        before = before.previous
    while before.next.job >= 0 and _precedes(before.next, link):
        before = before.next
    link.previous, link.next = before, before.next
    before.next.previous = link
    before.next = link
