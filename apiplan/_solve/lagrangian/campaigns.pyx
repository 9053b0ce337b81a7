# cython: boundscheck=False, wraparound=False, initializedcheck=False
"""The cheapest campaigns of one process, by dynamic programming over the batches made and the steps of time."""

from libc.math cimport INFINITY


def cheapest_campaigns(
    const double[:, ::1] costs,
    const Py_ssize_t[::1] durations,
    const Py_ssize_t[:, ::1] earliest,
    const Py_ssize_t[:, ::1] latest,
    double[:, ::1] least,
):
    """The cost, which is infinite if the batches do not fit, and the start and the size of each campaign.

    `costs` is by size and start, and `durations` by size. `earliest` and `latest` limit a start, by the batches made
    before and by size. Their last row is for all that are needed, or more. `least` is room for a cost by batches made
    and by time.
    """
    cdef Py_ssize_t needed = latest.shape[0] - 1, sizes = costs.shape[0], end = costs.shape[1] - 1, made, size, time
    cdef double* after
    cdef const double* before
    cdef const double* cost
    with nogil:
        least[:, :] = INFINITY
        least[0, 0] = 0
        for made in range(needed):
            for time in range(end):
                least[made, time + 1] = min(least[made, time + 1], least[made, time])
            for size in range(sizes):
                before, cost = &least[made, 0], &costs[size, 0]
                after = &least[min(made + size, needed), min(durations[size], end)]
                for time in range(earliest[made, size], latest[made, size] + 1):
                    after[time] = min(after[time], before[time] + cost[time])
        after = &least[needed, 0]
        for time in range(end):
            after[time + 1] = min(after[time + 1], after[time])
            for size in range(sizes):
                if earliest[needed, size] <= time <= latest[needed, size]:
                    after[time + durations[size]] = min(after[time + durations[size]], after[time] + costs[size, time])
    campaigns, made, time = [], needed, end
    while time and least[made, time] < INFINITY:
        if least[made, time - 1] <= least[made, time]:
            time -= 1
        else:
            made, size = _last_campaign(costs, durations, earliest, latest, least, made, time)
            time -= durations[size]
            campaigns.append((time, size))
    return least[needed, end], campaigns


cdef (Py_ssize_t, Py_ssize_t) _last_campaign(
    const double[:, ::1] costs,
    const Py_ssize_t[::1] durations,
    const Py_ssize_t[:, ::1] earliest,
    const Py_ssize_t[:, ::1] latest,
    const double[:, ::1] least,
    Py_ssize_t made,
    Py_ssize_t time,
) noexcept:
    """The batches before the one that ends at this time, and its size."""
    cdef Py_ssize_t size, before, start, needed = latest.shape[0] - 1
    for size in range(costs.shape[0]):
        start = time - durations[size]
        for before in range(max(0, made - size), made + 1 if made == needed else made - size + 1):
            if earliest[before, size] <= start <= latest[before, size]:
                if least[before, start] + costs[size, start] == least[made, time]:
                    return before, size
    return 0, 0
