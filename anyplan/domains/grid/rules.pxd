cimport cython

from anyplan.domains.domain cimport Domain
from anyplan.kernel.memory cimport Memory, Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.nodes cimport Nodes
from anyplan.kernel.plan cimport Plan
from anyplan.kernel.view cimport View

cdef int[8] DX, DY
cdef int BLOCKED
cdef double ROOT_TWO, DIAGONAL, DEAREST


cdef class GridPaths(Domain):
    cdef object raster  # held, because its tables go when it does
    cdef View cells
    cdef int width, height, start_x, start_y, goal_count, directions
    cdef int* goal_xs
    cdef int* goal_ys
    cdef bint life, terrain
    cdef double terrain_weight
    cdef double* terrain_costs
    cdef double h
    cdef int d

    @cython.locals(x=int, y=int)
    cdef void list_moves(self, const Word* state, int last_action, Moves moves) noexcept nogil
    @cython.locals(x=int, y=int)
    cdef double apply(self, const Word* state, int action, Word* child) noexcept nogil
    cdef void record_step(self, int x, int y, int direction, Plan plan) noexcept nogil
    cdef int _value(self, int x, int y) noexcept nogil
    cdef bint _is_free(self, int x, int y) noexcept nogil
    cdef double _cost(self, int x, int y, int direction) noexcept nogil
    cdef void _estimate(self, int x, int y) noexcept nogil
    cdef void _estimate_to(self, int goal, int x, int y) noexcept nogil
    cdef void _estimate_life(self, int across, int y, int goal_y) noexcept nogil


cdef double rows_left(int first, int last) noexcept nogil
