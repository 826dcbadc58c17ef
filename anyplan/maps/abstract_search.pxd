cimport cython

from anyplan.maps.layer cimport Layer
from anyplan.maps.places cimport Places
from anyplan.maps.steps cimport DX, DY, ROOT_TWO, Prices
from anyplan.kernel.bits cimport across_edge, bit_of, component_with
from anyplan.kernel.memory cimport Memory, Word
from anyplan.kernel.abstract_nodes cimport AbstractNode, AbstractNodes
from anyplan.kernel.queues cimport Queues

cdef double GREED
cdef int LANDMARKS


@cython.final
cdef class AbstractSearch:
    cdef Layer layer
    cdef Prices prices
    cdef Places sources, targets
    cdef Memory memory
    cdef AbstractNodes nodes
    cdef Queues queue
    cdef AbstractNode* found
    cdef const float* landmarks
    cdef double greed
    cdef int directions, placed
    cdef readonly bint is_over

    cdef void step(self) noexcept nogil
    @cython.locals(x=int, y=int)
    cdef void _place_next(self) noexcept nogil
    @cython.locals(cells=Word, x=int, y=int, cost=double)
    cdef void _cross(self, AbstractNode* origin, AbstractNode* through, int direction) noexcept nogil
    cdef AbstractNode* node_with(self, int x, int y, Word cells) noexcept nogil
    cdef int first_cost_of(self, int x, int y) noexcept nogil
    @cython.locals(h=double)
    cdef double _estimate(self, int x, int y) noexcept nogil
    cdef void _reach(self, AbstractNode* node, AbstractNode* parent, double g) noexcept nogil
    @cython.locals(cells=Word)
    cdef Word cells_reached(self, int x, int y) noexcept nogil
