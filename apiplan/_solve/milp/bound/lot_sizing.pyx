# cython: boundscheck=False, wraparound=False, initializedcheck=False
"""The cheapest way to make one product in campaigns, by dynamic programming over points in time and quantities.

A state is what has been made so far, rounded down to a step, and whether a campaign is running.
"""

from libc.math cimport INFINITY

import numpy as np

#: A campaign's smallest size is followed through so many buckets at most. One that needs more counts as having none.
cdef Py_ssize_t LONGEST_START = 8


def least_cost(
    const double[:, ::1] costs,
    const double[::1] may_end,
    const double[::1] slowest,
    const double[::1] fastest,
    double smallest,
    const double[::1] setups,
    const double[::1] cleanings,
):
    """Quantities are in steps, and the last step stands for all larger ones too.

    `costs` is by point and step, and convex in the step. `may_end` is 0 at the steps at which all campaigns can be
    over, and else infinite. The others are by bucket: what one that runs all through it makes at least, what all
    can make at most, and the costs of a start and of an end.
    """
    cdef Py_ssize_t buckets = slowest.shape[0], steps = costs.shape[1], bucket, last, point, there, k
    cdef double[:, ::1] idle = np.full_like(costs, INFINITY), running = np.full_like(costs, INFINITY)
    cdef double[::1] ready = np.empty(steps), moved = np.empty(steps)
    cdef Py_ssize_t[::1] queue = np.empty(steps, np.intp), best = np.argmin(costs, axis=1)
    cdef double slow, fast, size
    idle[0, 0] = 0
    with nogil:
        for bucket in range(buckets):
            for k in range(steps):
                ready[k] = min(idle[bucket, k], running[bucket, k]) + setups[bucket]
                idle[bucket + 1, k] = min(idle[bucket + 1, k], idle[bucket, k] + costs[bucket + 1, k])
            if not fastest[bucket]:
                _lower(running[bucket + 1], running[bucket], costs[bucket + 1], 0, NULL)
                continue
            _advance(running[bucket], slowest[bucket], fastest[bucket], moved, queue)
            _lower(running[bucket + 1], moved, costs[bucket + 1], 0, NULL)
            _advance(running[bucket], 0, fastest[bucket], moved, queue)
            _lower(idle[bucket + 1], moved, costs[bucket + 1], cleanings[bucket], &may_end[0])

            last, slow = bucket, 0
            while slow < smallest and last + 1 < buckets and last - bucket < LONGEST_START:
                last += 1
                slow += slowest[last]
            size = smallest if slow >= smallest or last + 1 == buckets else 0
            last, slow, fast = last if size else bucket, 0, fastest[bucket]
            for point in range(bucket + 1, last + 1):  # on the way, it is wherever that costs least
                for k in range(steps):
                    there = min(max(best[point], k + <Py_ssize_t>slow), k + <Py_ssize_t>fast + 1, steps - 1)
                    ready[k] += costs[point, there]
                slow, fast = slow + slowest[point], fast + fastest[point]
            _advance(ready, size, fast, moved, queue)
            _lower(running[last + 1], moved, costs[last + 1], 0, NULL)
            _lower(idle[last + 1], moved, costs[last + 1], cleanings[last], &may_end[0])
    return np.min(idle[buckets])


cdef void _lower(
    double[::1] states, const double[::1] reached, const double[::1] costs, double more, const double* bars
) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(states.shape[0]):
        states[k] = min(states[k], reached[k] + costs[k] + more + (bars[k] if bars else 0))


cdef void _advance(
    const double[::1] states, double least, double most, double[::1] moved, Py_ssize_t[::1] queue
) noexcept nogil:
    """For each step, the cheapest of the states from which making between `least` and `most` leads there."""
    cdef Py_ssize_t steps = states.shape[0], near = <Py_ssize_t>least, far = <Py_ssize_t>most + 1, head = 0, tail = 0, k
    for k in range(steps):
        if k >= near:
            while tail > head and states[queue[tail - 1]] >= states[k - near]:
                tail -= 1
            queue[tail] = k - near
            tail += 1
        head += tail > head and queue[head] < k - far
        moved[k] = states[queue[head]] if tail > head else INFINITY
    for k in range(max(0, steps - near), steps):
        moved[steps - 1] = min(moved[steps - 1], states[k])
