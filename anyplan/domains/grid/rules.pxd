cimport cython
from libc.stdint cimport int64_t

from anyplan.search.state_space cimport StateSpace
from anyplan.domains.grid.escape cimport Escape
from anyplan.maps.abstract_search cimport AbstractSearch
from anyplan.maps.layer cimport Layer
from anyplan.domains.grid.path cimport PathMaker
from anyplan.maps.places cimport Places
from anyplan.maps.query cimport Query
from anyplan.maps.reach cimport Reach
from anyplan.maps.steps cimport DX, DY, INFINITY, ROOT_TWO, TOO_NEAR, Prices
from anyplan.kernel.memory cimport Memory, Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.nodes cimport Nodes
from anyplan.kernel.plan cimport Plan
from anyplan.kernel.view cimport lowest_bit

cdef int EFFORT_OF_A_SECTOR, MOST_STEPS_TO_LOOK_EASY


cdef class GridPaths(StateSpace):
    cdef object exits
    cdef Layer layer
    cdef Prices prices
    cdef Places goals
    cdef Escape escape
    cdef PathMaker path_maker
    cdef Reach _reach
    cdef int width, height, start_x, start_y, directions, usual_effort, sectors_noted
    cdef int64_t cells_searched
    cdef double h
    cdef int d

    cdef Reach reach(self)
    cdef guide(self, AbstractSearch search)
    @cython.locals(x=int, y=int, steps=int)
    cdef void list_moves(self, const Word* state, int last_action, Moves moves) noexcept nogil
    @cython.locals(x=int, y=int)
    cdef double apply(self, const Word* state, int action, Word* child) noexcept nogil
    @cython.locals(x=int, y=int)
    cdef int find_move(self, const Word* state, object action, Moves moves) except -2
    cdef void record_step(self, int x, int y, int direction, Plan plan) noexcept nogil
    cdef int _steps_from(self, int x, int y) noexcept nogil
    @cython.locals(unseen=int, skipped=int, is_duplicate=int)
    cdef int _without_duplicates(self, int x, int y, int steps, Moves moves) noexcept nogil
    cdef void _note_sectors(self, Moves moves) noexcept nogil
    cdef double _cost(self, int x, int y, int direction) noexcept nogil
    cdef double _terrain_cost(self, int x, int y, int direction) noexcept nogil
    cdef void _estimate(self, int x, int y) noexcept nogil
    cdef void _estimate_to(self, int goal, int x, int y) noexcept nogil
    cdef void _estimate_life(self, int across, int y, int goal_y) noexcept nogil


cdef double rows_left(int first, int last) noexcept nogil
