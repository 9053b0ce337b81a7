"""Storage that is allocated once, so that inner loops allocate nothing."""

import mmap

import numpy as np

# From this size on, a block is mapped. Most such blocks are room that is never used. A mapped one costs only the pages
# that are written and goes back to the system whole, whereas malloc would clear all of it and keep it for later.
cdef size_t LARGE = 2**17


cdef class Memory:
    def __cinit__(self):
        self.arrays = []

    cdef void* take(self, size_t count, size_t size) except NULL:
        if count * size >= LARGE:
            return self.hold(np.frombuffer(mmap.mmap(-1, count * size + 8, access=mmap.ACCESS_COPY), np.uint8))
        return self.hold(np.zeros(count * size // 8 + 1, dtype=np.float64))

    cdef void* hold(self, object array) except NULL:
        if not array.flags.c_contiguous:
            raise ValueError("compiled code needs a contiguous array")
        self.arrays.append(array)
        return <void*> <size_t> array.ctypes.data
