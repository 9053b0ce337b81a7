# Seeded random numbers (SplitMix64), the same on every platform.

from libc.math cimport exp, pow
from libc.stdint cimport uint64_t


cdef struct Random:
    uint64_t state


cdef inline uint64_t random_bits(Random* random) noexcept nogil:
    random.state += 0x9E3779B97F4A7C15ULL
    cdef uint64_t bits = random.state
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
    return bits ^ (bits >> 31)


cdef inline double uniform(Random* random) noexcept nogil:
    """From 0 up to, but not including, 1."""
    return (random_bits(random) >> 11) * (1.0 / 9007199254740992.0)


cdef inline int below(Random* random, int count) noexcept nogil:
    return <int> (((random_bits(random) >> 32) * <uint64_t> count) >> 32)


cdef inline bint chance(Random* random, double probability) noexcept nogil:
    return uniform(random) < probability


cdef inline double scatter(Random* random, double width) noexcept nogil:
    """A factor from exp(-width) to exp(width), most often near 1."""
    cdef double up = uniform(random)
    return exp(width * (up - uniform(random)))


cdef inline int few(Random* random, double one_more) noexcept nogil:
    """1, and one more again and again with this chance."""
    cdef int count = 1
    while chance(random, one_more):
        count += 1
    return count


cdef inline int mostly(Random* random, double least, double tail) noexcept nogil:
    """At least so many, and seldom many times more: the more often the greater `tail` is."""
    return <int> (least / pow(1e-3 + uniform(random), tail))
