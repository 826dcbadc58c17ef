cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from anyplan.kernel.memory cimport Memory


cdef enum:
    BINS = 1024
    BIN_SHIFT = 47  # of a double's 52 fraction bits, 5 stay: 32 bins to each doubling


cdef struct Bin:
    int64_t count
    double least


@cython.final
cdef class Histogram:
    cdef Bin* bins
    cdef int lowest
    cdef double offset
    cdef int64_t first_bits

    cdef void reset(self, double floor) noexcept nogil
    cdef double least(self) noexcept nogil
    cdef double share_from(self, double f) noexcept nogil

    cdef inline int _index(self, double f) noexcept nogil:
        cdef double shifted = f - self.offset
        cdef int64_t bits
        memcpy(&bits, &shifted, sizeof(double))
        if bits <= self.first_bits:
            return 0
        return min((bits - self.first_bits) >> BIN_SHIFT, BINS - 1)

    cdef inline void add(self, double f) noexcept nogil:
        cdef int index = self._index(f)
        cdef Bin* bin = &self.bins[index]
        if bin.count == 0 or f < bin.least:
            bin.least = f
            self.lowest = min(self.lowest, index)
        bin.count += 1

    cdef inline void remove(self, double f) noexcept nogil:
        self.bins[self._index(f)].count -= 1
