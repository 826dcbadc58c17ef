cimport cython
from libc.stdint cimport int64_t

from anyplan.domains.graph.rules cimport INFINITY, Roadmap
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Moves
from anyplan.worlds.graphs.bounds cimport Bounds


cdef class GuidedRoadmap(Roadmap):
    cdef readonly Bounds bounds
    cdef int* at_goal
    cdef bint suits_both_ends
    cdef public int64_t nodes_searched

    cdef void list_moves(self, const Word* state, int last_action, Moves moves) noexcept nogil
    @cython.locals(h=double)
    cdef double _h(self, int node) noexcept nogil
