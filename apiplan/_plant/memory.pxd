cdef class Memory:
    # Owns numpy arrays on behalf of compiled code, which holds bare pointers into them.
    cdef list arrays

    # Room for `count` items, all zero. Pages that are never written take no memory.
    cdef void* take(self, size_t count, size_t size) except NULL

    # The data of a C-contiguous array.
    cdef void* hold(self, object array) except NULL
