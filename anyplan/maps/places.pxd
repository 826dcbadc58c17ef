cimport cython

from anyplan.maps.steps cimport DIAGONAL
from anyplan.kernel.memory cimport Memory


@cython.final
cdef class Places:
    cdef Memory memory
    cdef readonly int count
    cdef int left, top, right, bottom
    cdef int* xs
    cdef int* ys

    cdef int index_of(self, int x, int y) noexcept nogil
    cdef double to_box(self, int x, int y, int directions) noexcept nogil

    cdef inline double to_one(self, int index, int x, int y, int directions) noexcept nogil:
        return self.in_the_open(abs(x - self.xs[index]), abs(y - self.ys[index]), directions)

    cdef inline double in_the_open(self, int across, int down, int directions) noexcept nogil:
        return across + down if directions == 4 else abs(across - down) + min(across, down) * DIAGONAL
