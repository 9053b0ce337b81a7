cimport cython


@cython.final
cdef class Budget:
    # One thread's allowance of work. A unit of work is one change tried on a plan.
    cdef readonly long long work
    cdef readonly long long limit
    cdef volatile bint stopped

    cdef inline bint spent(self) noexcept nogil:
        return self.stopped or self.work >= self.limit
