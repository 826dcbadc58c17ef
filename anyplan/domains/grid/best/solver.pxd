cimport cython
from libc.stdint cimport int64_t

from anyplan.domains.grid.best.guide cimport Guide
from anyplan.domains.grid.best.wave cimport Wave
from anyplan.domains.grid.reach cimport Reach
from anyplan.domains.grid.rules cimport GridPaths
from anyplan.domains.grid.steps cimport INFINITY
from anyplan.domains.solver cimport Solver
from anyplan.kernel.clock cimport now
from anyplan.kernel.memory cimport Memory
from anyplan.kernel.parts cimport Part
from anyplan.kernel.plan cimport Plan

cdef int DASH, FIRST_TRY, SKETCH, FENCE, CORRIDOR, PROOF, IN_A_PIECE, PIECES_WITH_THE_GIL


cdef class GridSolver(Solver):
    cdef GridPaths grid
    cdef Guide guide
    cdef Wave exact, quick, leader
    cdef double traced_h
    cdef Reach reach
    cdef Memory memory, quick_memory
    cdef Part* unfenced
    cdef int stage, traced_to, traced_nearest
    cdef int64_t stage_ends

    @cython.locals(is_done=bint)
    cdef advance(self, double end, double upper, int64_t most_expanded, int64_t most_bytes)
    cdef Wave _wave(self, Memory memory, bint is_fenced)
    @cython.locals(is_at_a_limit=bint)
    cdef bint _may_go_on(self, int64_t most_expanded, int64_t most_bytes) noexcept nogil
    @cython.locals(count=int, is_done=bint)
    cdef bint _piece(self, double upper, int64_t most) noexcept nogil
    cdef Wave _leader(self)
    cdef _next_stage(self)
    cdef void _open_toward_parent(self, Part* part) noexcept nogil
