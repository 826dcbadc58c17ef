cimport cython
from libc.stdint cimport int64_t

from anyplan.kernel.memory cimport Memory, Word


cdef struct Sector:
    unsigned char values[4096]
    Word rows[64]
    Word columns[64]
    Word squares[64]
    unsigned char typical[64]
    int64_t version
    int holders


@cython.final
cdef class SectorCache:
    cdef Sector** slots
    cdef readonly int count

    cdef Sector* find(self, int index, int64_t version) noexcept nogil
    cdef void offer(self, int index, Sector* sector) noexcept nogil


@cython.final
cdef class HeldSectors:
    cdef Sector** table
    cdef int count, room
    cdef Memory memory
    cdef SectorCache cache

    cdef Sector* find(self, int index, int64_t version) noexcept nogil
    cdef Sector* make(self, int index, int64_t version) noexcept nogil
    cdef void finish(self, int index) noexcept nogil
    cdef void _hold(self, int index, Sector* sector) noexcept nogil
    cdef void _let_go(self) noexcept nogil


cdef Sector* solid_sector() noexcept nogil
