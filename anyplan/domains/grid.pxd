cimport cython

from anyplan.domains.domain cimport Domain
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.plan cimport Plan
from anyplan.kernel.view cimport View

cdef int[8] DX, DY
cdef int BLOCKED
cdef double ROOT_TWO, DIAGONAL


cdef class GridPaths(Domain):
    cdef object raster
    cdef View cells
    cdef int width, height, goal_x, goal_y, directions
    cdef bint life
    cdef double h
    cdef int d

    @cython.locals(x=int, y=int)
    cdef void list_moves(self, const Word* state, int last_action, Moves moves) noexcept nogil
    cdef void record_step(self, int x, int y, int direction, Plan plan) noexcept nogil
    cdef bint _is_free(self, int x, int y) noexcept nogil
    cdef double _cost(self, int y, int direction) noexcept nogil
    cdef void _estimate(self, int x, int y) noexcept nogil
    cdef void _estimate_life(self, int across, int y) noexcept nogil


cdef double rows_left(int first, int last) noexcept nogil
