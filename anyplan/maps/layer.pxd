cimport cython
from libc.stdint cimport int64_t

from anyplan.maps.margins cimport Margins
from anyplan.kernel.bytemap cimport ByteMap
from anyplan.kernel.memory cimport Memory, Word
from anyplan.kernel.sectors cimport HeldSectors, Sector, SectorCache, solid_sector
from anyplan.worlds.table cimport Table

cdef int UNKNOWN


@cython.final
cdef class Layer:
    cdef readonly ByteMap source
    cdef readonly int width, height, span
    cdef object robot
    cdef int across
    cdef bint unknown_is_free
    cdef const unsigned char* flat
    cdef Memory memory
    cdef HeldSectors held
    cdef Margins margins

    cpdef int value_at(self, tuple cell) except -1
    cpdef release(self)
    @cython.locals(version=int64_t)
    cdef Sector* _fetch(self, int column, int row) noexcept nogil
    cdef void _copy_cells(self, Sector* sector, int left, int top) noexcept nogil

    cdef inline Sector* sector(self, int x, int y) noexcept nogil:
        cdef Sector* sector
        if <unsigned int>x >= <unsigned int>self.width or <unsigned int>y >= <unsigned int>self.height:
            return solid_sector()
        sector = self.held.table[(y >> 6) * self.across + (x >> 6)]
        return sector if sector != NULL else self._fetch(x >> 6, y >> 6)

    cdef inline int value(self, int x, int y) noexcept nogil:
        if self.flat == NULL:
            return self.sector(x, y).values[(y & 63) << 6 | x & 63]
        return self.flat[y * self.width + x] if 0 <= x < self.width and 0 <= y < self.height else 254

    cdef inline int steps_from(self, int x, int y) noexcept nogil:
        cdef int east = self.value(x + 1, y) < 253, west = self.value(x - 1, y) < 253
        cdef int south = self.value(x, y + 1) < 253, north = self.value(x, y - 1) < 253
        cdef int steps = east | west << 1 | south << 2 | north << 3
        steps |= (east & south & (self.value(x + 1, y + 1) < 253)) << 4 | (west & north & (self.value(x - 1, y - 1) < 253)) << 5
        return steps | (east & north & (self.value(x + 1, y - 1) < 253)) << 6 | (west & south & (self.value(x - 1, y + 1) < 253)) << 7

    cdef inline Word free_cells(self, int x, int y) noexcept nogil:
        return self.sector(x, y).squares[y & 56 | x >> 3 & 7]


cdef class SharedLayer(Table):
    cdef readonly SectorCache cache
    cdef Layer filler
    cdef object to_fill
    cdef int filled
