cimport cython

cdef int[8] DX, DY
cdef int TOO_NEAR, WALL
cdef double ROOT_TWO, DIAGONAL, DEAREST, GRAINS_IN_ONE, INFINITY


@cython.final
cdef class Prices:
    cdef double weight
    cdef bint life
    cdef double straight[256]
    cdef double diagonal[256]

    cdef void _tabulate(self) noexcept nogil

    cdef inline double of_step(self, int direction, int value) noexcept nogil:
        return self.straight[min(value, 252)] if direction < 4 else self.diagonal[min(value, 252)]

    cdef inline double of_cell(self, int value, int y) noexcept nogil:
        return y if self.life else 1 + self.weight * min(value, 252) / 252 if value else 1


cdef double rounded_down(double cost) noexcept nogil
