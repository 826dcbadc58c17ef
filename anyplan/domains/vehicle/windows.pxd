cimport cython

from anyplan.maps.layer cimport Layer
from anyplan.maps.steps cimport WALL
from anyplan.domains.vehicle.motions.lattice cimport Lattice
from anyplan.kernel.memory cimport Memory


@cython.final
cdef class Windows:
    cdef Layer layer
    cdef Memory memory
    cdef unsigned char** table
    cdef int shift, mask, reach, stride, across, count
    cdef bint counts_free_cells

    @cython.locals(x=int, run=int, piece=int)
    cdef unsigned char* _make(self, int column, int row) noexcept nogil

    cdef inline const unsigned char* centre(self, int x, int y) noexcept nogil:
        cdef unsigned char* window = self.table[(y >> self.shift) * self.across + (x >> self.shift)]
        if window == NULL:
            window = self._make(x >> self.shift, y >> self.shift)
            if window == NULL:
                return NULL
        return window + ((y & self.mask) + self.reach) * self.stride + (x & self.mask) + self.reach
