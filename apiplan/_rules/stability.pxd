# Replanning: what it costs for a job to be other than it was in the earlier plan, and what pins allow.

from libc.math cimport fabs

from apiplan._plant.records cimport TOLERANCE, Horizon
from apiplan._rules.lanes cimport Job, Timing

cdef enum:
    # The fault of a missing pinned job. One at another time or on other units has less, by its distance.
    LOST_PIN = 1000


cdef inline bint is_pinned(const Job* job) noexcept nogil:
    return job.home != NULL and (job.home.pin_start or job.home.pin_batches)


cdef inline bint has_pinned_start(const Job* job) noexcept nogil:
    return job.home != NULL and job.home.pin_start


cdef inline bint is_at_home(const Job* job, const Timing* timing) noexcept nogil:
    return job.home != NULL and timing.batches == job.home.batches and timing.choice == job.home.choice and (
        fabs(timing.start - job.home.start) <= TOLERANCE
    )


cdef inline int most_batches(const Job* job) noexcept nogil:
    return job.home.batches if job.home != NULL and job.home.pin_batches else job.recipe.pattern.max_batches


cdef inline int fewest_batches(const Job* job) noexcept nogil:
    return job.home.batches if job.home != NULL and job.home.pin_batches else job.recipe.pattern.min_batches


cdef inline double cost_of_change(const Job* job, double price) noexcept nogil:
    """Each home is paid for once and for all, and a job that is at home earns that back."""
    if job.home == NULL:
        return price
    return -price if is_at_home(job, &job.now) else 0.0


cdef inline double pin_fault(const Horizon* horizon, const Job* job, const Timing* timing) noexcept nogil:
    """Each pin is a fault of `LOST_PIN` once and for all, which its job takes back."""
    if not timing.batches or not is_pinned(job):
        return 0
    cdef double distance = fabs(timing.start - job.home.start)
    if not job.home.pin_start or (distance <= TOLERANCE and timing.choice == job.home.choice):
        return -LOST_PIN
    return LOST_PIN * (0.5 * distance / (distance + horizon.end) - 0.8)
