cimport cython

from anyplan.search.state_space cimport StateSpace
from anyplan.kernel.memory cimport Word
from anyplan.kernel.moves cimport Child
from anyplan.kernel.nodes cimport NONE, Nodes
from anyplan.kernel.plan cimport Plan

cdef int ACTIONS_IN_A_PIECE


@cython.final
cdef class Tracer:
    cdef StateSpace space
    cdef Nodes nodes
    cdef Plan plan
    cdef bint busy, done, whole
    cdef int node, replayed
    cdef Word* state
    cdef Word* child

    cdef void begin(self, Child last, bint whole) noexcept nogil
    cdef void replay(self, bint whole) noexcept nogil
    cdef void step(self, long long max_bytes) noexcept nogil
    cdef Plan take(self)
