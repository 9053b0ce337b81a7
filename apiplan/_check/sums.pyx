# cython: boundscheck=False, wraparound=False, initializedcheck=False
"""The loops over single batches behind movements.py. They sort and add, and know no rule.

In numpy they alone would take longer than all the rest of an evaluation, and its running sums cannot start afresh for
each product, so that the rounding of a large stock would spill into a small one.
"""

cimport cython
from libc.math cimport INFINITY

import numpy as np


@cython.final
cdef class _Series:
    """The arrays of a Movements."""

    cdef const Py_ssize_t[::1] product, first, count
    cdef const double[::1] quantity, delay, times

    def __init__(self, movements):
        self.product, self.first, self.count = movements.product, movements.first, movements.count
        self.quantity, self.delay, self.times = movements.quantity, movements.delay, movements.times

    cdef inline double time_of(self, Py_ssize_t row, Py_ssize_t step) noexcept nogil:
        return self.times[self.first[row] + step] + self.delay[row]


cdef inline Py_ssize_t _first_not_before(
    const double* limits, Py_ssize_t low, Py_ssize_t high, double time
) noexcept nogil:
    """The first limit from `low` on that is at least `time`, or `high`. It is quickest where that is near."""
    cdef Py_ssize_t middle, stride = 1
    while low + stride <= high and limits[low + stride - 1] < time:
        low += stride
        stride *= 2
    high = min(high, low + stride - 1)
    while low < high:
        middle = (low + high) >> 1
        if limits[middle] < time:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline void _add_row(
    _Series series, Py_ssize_t row, const double* limits, double* changes, Py_ssize_t size
) noexcept nogil:
    """Adds each movement of a row to the change at the first limit that is not before it."""
    cdef Py_ssize_t begin, step = 0, place = 0, count = series.count[row]
    while step < count:
        place = _first_not_before(limits, place, size, series.time_of(row, step))
        if place == size:
            return
        begin = step
        step += 1
        while step < count and series.time_of(row, step) <= limits[place]:
            step += 1
        changes[place] += (step - begin) * series.quantity[row]
        place += 1


cdef inline void _accumulate(double* changes, Py_ssize_t size) noexcept nogil:
    cdef Py_ssize_t place
    cdef double total = 0
    for place in range(size):
        total += changes[place]
        changes[place] = total


def totals_by_shared_limits(movements, const double[::1] limits, Py_ssize_t products):
    cdef _Series series = _Series(movements)
    cdef Py_ssize_t row, product, size = limits.shape[0]
    result = np.zeros((products, size))
    cdef double[:, ::1] totals = result
    cdef char[::1] is_moved = np.zeros(products, np.int8)
    for row in range(series.product.shape[0]):
        is_moved[series.product[row]] = True
        _add_row(series, row, &limits[0], &totals[series.product[row], 0], size)
    for product in range(products):
        if is_moved[product]:
            _accumulate(&totals[product, 0], size)
    return result


def totals_by_own_limits(terms, const Py_ssize_t[::1] bounds):
    cdef const double[::1] limits
    cdef _Series series
    cdef Py_ssize_t row, product, low, size
    result = np.zeros(bounds[bounds.shape[0] - 1])
    cdef double[::1] totals = result
    for movements, own_limits in terms:
        series, limits = _Series(movements), own_limits
        for row in range(series.product.shape[0]):
            low = bounds[series.product[row]]
            size = bounds[series.product[row] + 1] - low
            if size:
                _add_row(series, row, &limits[low], &totals[low], size)
    for product in range(bounds.shape[0] - 1):
        if bounds[product] < bounds[product + 1]:
            _accumulate(&totals[bounds[product]], bounds[product + 1] - bounds[product])
    return result


# The next movement of a row.
cdef struct Head:
    double time
    Py_ssize_t row
    Py_ssize_t step


cdef inline void _sink(Head* heap, Py_ssize_t size, Py_ssize_t place) noexcept nogil:
    """Restores a heap with the earliest head on top, in which only the head at `place` may be too late."""
    cdef Py_ssize_t child = 2 * place + 1
    while child < size:
        child += child + 1 < size and heap[child + 1].time < heap[child].time
        if heap[place].time <= heap[child].time:
            return
        heap[place], heap[child] = heap[child], heap[place]
        place, child = child, 2 * child + 1


def in_order_of_time(movements, const Py_ssize_t[::1] rows, Py_ssize_t products):
    cdef _Series series = _Series(movements)
    cdef Py_ssize_t product, place, size, row, step, done = 0, taken = 0, total = 0
    cdef double time, rival
    for place in range(rows.shape[0]):
        total += series.count[rows[place]]
    result = np.empty(total, np.intp), np.empty(total), np.zeros(products + 1, np.intp)
    cdef Py_ssize_t[::1] row_of = result[0], bounds = result[2]
    cdef double[::1] times = result[1]
    cdef char[::1] memory = np.empty((rows.shape[0] + 1) * sizeof(Head), np.int8)
    cdef Head* heap = <Head*> &memory[0]
    for product in range(products):
        size = 0
        while taken < rows.shape[0] and series.product[rows[taken]] == product:
            row = rows[taken]
            taken += 1
            if series.count[row]:
                heap[size] = Head(series.time_of(row, 0), row, 0)
                size += 1
        for place in range(size // 2 - 1, -1, -1):
            _sink(heap, size, place)
        while size:
            # The earliest row goes on for as long as no other comes between.
            row, step, time = heap[0].row, heap[0].step, heap[0].time
            rival = min(heap[1].time if size > 1 else INFINITY, heap[2].time if size > 2 else INFINITY)
            while time <= rival:
                row_of[done], times[done] = row, time
                done, step = done + 1, step + 1
                if step == series.count[row]:
                    break
                time = series.time_of(row, step)
            if step < series.count[row]:
                heap[0].step, heap[0].time = step, time
            else:
                size -= 1
                heap[0] = heap[size]
            _sink(heap, size, 0)
        bounds[product + 1] = done
    return result
