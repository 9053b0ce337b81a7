"""The work that a thread may still do, and the flag by which another thread stops it."""

cimport cython
from libc.limits cimport LLONG_MAX


@cython.final
cdef class Budget:
    def __init__(self, limit=None):
        self.limit = LLONG_MAX if limit is None else min(limit, LLONG_MAX)

    def stop(self):
        self.stopped = True

    def is_stopped(self):
        return self.stopped

    def charge(self, long long work):
        self.work += work

    @property
    def exhausted(self):
        return self.spent()
