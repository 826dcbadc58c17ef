cimport cython

from anyplan.domains.grid.layer cimport Layer
from anyplan.domains.grid.places cimport Places
from anyplan.domains.grid.steps cimport DX, DY, INFINITY, ROOT_TWO, Prices
from anyplan.kernel.bits cimport across_edge, bit_of, part_with
from anyplan.kernel.memory cimport Memory, Word
from anyplan.kernel.parts cimport Part, Parts
from anyplan.kernel.queues cimport Queues

cdef double GREED
cdef int LANDMARKS


@cython.final
cdef class Sketch:
    cdef Layer layer
    cdef Prices prices
    cdef Places sources, targets
    cdef Memory memory
    cdef Parts parts
    cdef Queues queue
    cdef Part* found
    cdef const float* compass
    cdef int directions, placed
    cdef readonly bint is_over

    cdef void step(self) noexcept nogil
    @cython.locals(x=int, y=int)
    cdef void _place_next(self) noexcept nogil
    @cython.locals(cells=Word, x=int, y=int)
    cdef void _cross(self, Part* origin, Part* through, int direction) noexcept nogil
    cdef Part* _part_with(self, int x, int y, Word cells) noexcept nogil
    cdef int first_cost_of(self, int x, int y) noexcept nogil
    @cython.locals(h=double)
    cdef double _estimate(self, int x, int y) noexcept nogil
    cdef void _reach(self, Part* part, Part* parent, double g) noexcept nogil
    @cython.locals(cells=Word)
    cdef Word cells_reached(self, int x, int y) noexcept nogil
