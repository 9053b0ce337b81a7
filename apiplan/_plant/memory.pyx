"""Storage that is allocated once, so that inner loops allocate nothing."""

import numpy as np


cdef class Memory:
    def __cinit__(self):
        self.arrays = []

    cdef void* take(self, size_t count, size_t size) except NULL:
        return self.hold(np.zeros(count * size // 8 + 1, dtype=np.float64))

    cdef void* hold(self, object array) except NULL:
        if not array.flags.c_contiguous:
            raise ValueError("compiled code needs a contiguous array")
        self.arrays.append(array)
        return <void*> <size_t> array.ctypes.data
