"""A histogram of the f values of open nodes: a lower bound for a search in any order.

Bins widen with their distance from the start's f. Each knows the least value that it has held
since it was last empty, so the bound is exact for small integer costs, and never too high.
"""

from libc.math cimport INFINITY
from libc.string cimport memset


cdef class Histogram:
    def __cinit__(self, Memory memory not None):
        self.bins = <Bin*>memory.zeroed(BINS * sizeof(Bin))

    cdef void reset(self, double floor) noexcept nogil:
        cdef double first = (floor if floor > 0 else 1) / 1024
        memset(self.bins, 0, BINS * sizeof(Bin))
        memcpy(&self.first_bits, &first, sizeof(double))
        self.offset = floor - first
        self.lowest = BINS

    cdef double least(self) noexcept nogil:
        while self.lowest < BINS and self.bins[self.lowest].count == 0:
            self.lowest += 1
        return self.bins[self.lowest].least if self.lowest < BINS else INFINITY

    cdef double share_from(self, double f) noexcept nogil:
        cdef int64_t total = 0, above = 0
        for index in range(self.lowest, BINS):
            total += self.bins[index].count
            if self.bins[index].least >= f:
                above += self.bins[index].count
        return <double>above / total if total else 0
