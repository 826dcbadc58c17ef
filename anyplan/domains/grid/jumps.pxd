cimport cython

from anyplan.domains.grid.rules cimport BLOCKED, DX, DY, GridPaths
from anyplan.domains.grid.pockets cimport Pockets
from anyplan.domains.grid.regions cimport Regions
from anyplan.worlds.table cimport Table
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves
from anyplan.kernel.plan cimport Plan

cdef int LONGEST, WORK_IN_A_DIAGONAL


cdef class Runs(Table):
    cdef unsigned char* runs


cdef class JumpingGrid(GridPaths):
    cdef bint jumps
    cdef Runs shared
    cdef unsigned char* runs
    cdef Pockets pockets
    cdef int work, goals_shut_in, until_help

    cdef void _help_with_regions(self) noexcept

    @cython.locals(regions=Regions)
    cpdef refresh(self)
    @cython.locals(x=int, y=int, direction=int)
    cdef void list_moves(self, const Word* state, int last_action, Moves moves) noexcept nogil
    @cython.locals(x=int, y=int)
    cdef void record(self, const Word* state, int action, Plan plan) noexcept nogil
    cdef bint _may_follow(self, int x, int y, int came, int direction) noexcept nogil
    @cython.locals(run=int, total=int, across=int, down=int)
    cdef int _run(self, int x, int y, int direction) noexcept nogil
    @cython.locals(turns=bint, length=int)
    cdef int _scan(self, int x, int y, int direction) noexcept nogil
    cdef int _place(self, int x, int y, int direction) noexcept nogil
    @cython.locals(found=bint)
    cdef bint _is_goal(self, int x, int y) noexcept nogil
    cdef int _run_diagonally(self, int x, int y, int direction) noexcept nogil
