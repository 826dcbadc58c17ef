cimport cython
from libc.stdint cimport int64_t

from anyplan.domains.grid.best.differential_heuristic cimport DifferentialHeuristic
from anyplan.domains.grid.best.grid_astar cimport GridAStar
from anyplan.maps.reach cimport Reach
from anyplan.domains.grid.rules cimport GridPaths
from anyplan.maps.steps cimport INFINITY
from anyplan.search.domain_search cimport DomainSearch
from anyplan.kernel.clock cimport now
from anyplan.kernel.memory cimport Memory
from anyplan.kernel.abstract_nodes cimport AbstractNode
from anyplan.kernel.plan cimport Plan

cdef int WEIGHTED, FIRST_TRY, ABSTRACT, FENCE, CORRIDOR, PROOF, IN_A_PIECE, PIECES_WITH_THE_GIL
cdef int LEAST_FIRST_TRY, FIRST_TRY_FOR_A_STEP, LEAST_WEIGHTED, WEIGHTED_FOR_A_STEP
cdef double SHORT_SLICE


cdef class HierarchicalSearch(DomainSearch):
    cdef GridPaths grid
    cdef DifferentialHeuristic heuristic
    cdef GridAStar exact, quick, leader
    cdef double traced_h
    cdef Reach reach
    cdef Memory quick_memory
    cdef AbstractNode* unfenced
    cdef int stage, traced_to, traced_nearest
    cdef int64_t stage_ends

    @cython.locals(is_done=bint, is_short=bint)
    cdef advance(self, double end)
    cdef GridAStar _new_astar(self, Memory memory, bint is_fenced)
    @cython.locals(count=int, is_done=bint)
    cdef bint _piece(self, int64_t most) noexcept nogil
    cdef GridAStar _leader(self)
    cdef _next_stage(self)
    cdef void _open_toward_parent(self, AbstractNode* node) noexcept nogil
