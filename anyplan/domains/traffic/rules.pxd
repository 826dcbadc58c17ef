cimport cython

from anyplan.search.state_space cimport StateSpace
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.plan cimport Plan

cdef int[5] DX, DY


cdef class TrafficField(StateSpace):
    cdef int width, height, goal_x, goal_y, period_x, period_y, period
    cdef unsigned char* phases

    @cython.locals(x=int, y=int, tick=cython.uint, tick_x=int, tick_y=int, swaps=bint)
    cdef void list_moves(self, const Word* state, int last_action, Moves moves) noexcept nogil
    @cython.locals(index=int, x=cython.uint, y=cython.uint, dx=int, dy=int)
    cdef _add_obstacles(self, list obstacles, int first)
    cdef bint _has(self, int column, int row) noexcept nogil
    cdef bint _is_taken(self, int x, int y, int tick_x, int tick_y) noexcept nogil
    cdef int _column(self, int x, int heading, int tick_x) noexcept nogil
    cdef int _row(self, int y, int heading, int tick_y) noexcept nogil


cdef int phase(int place, int heading, int tick, int period) noexcept nogil
