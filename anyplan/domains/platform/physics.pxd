cimport cython

from anyplan.kernel.view cimport View

cdef int LEFT, RIGHT, JUMP, WALL, WATER


@cython.final
cdef class Level:
    cdef object raster
    cdef View cells
    cdef int width, height, goal_x, goal_y
    cdef int x, y, vy, lift

    cdef int tile(self, int column, int row) noexcept nogil
    cdef bint blocks_row(self, int x, int row) noexcept nogil
    cdef bint overlaps_wall(self, int x, int y) noexcept nogil
    @cython.locals(wet=bint)
    cdef void play(self, int x, int y, int vy, int lift, int buttons) noexcept nogil
    cdef int frames_in_the_open(self, int x, int y) noexcept nogil
