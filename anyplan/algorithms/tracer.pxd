cimport cython

from anyplan.domains.domain cimport Domain
from anyplan.kernel.memory cimport Word
from anyplan.kernel.nodes cimport NONE, Nodes
from anyplan.kernel.plan cimport Plan

cdef int ACTIONS_IN_A_PIECE


@cython.final
cdef class Tracer:
    cdef Domain domain
    cdef Nodes nodes
    cdef Plan plan
    cdef bint busy, done, whole
    cdef int node, replayed
    cdef Word* state
    cdef Word* child

    cdef void begin(self, int parent, int action, bint whole) noexcept nogil
    cdef void step(self) noexcept nogil
    cdef Plan take(self)
