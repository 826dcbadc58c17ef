cimport cython

from anyplan.domains.grid.best.differential_heuristic cimport DifferentialHeuristic
from anyplan.domains.grid.escape cimport Escape
from anyplan.maps.layer cimport Layer
from anyplan.maps.steps cimport DX, DY, INFINITY, TOO_NEAR, Prices
from anyplan.kernel.buckets cimport Buckets
from anyplan.kernel.memory cimport Memory
from anyplan.kernel.plan cimport Plan
from anyplan.kernel.queues cimport Queues
from anyplan.kernel.sheet cimport Page, Sheet

cdef int SOURCE, CLOSED, STEPS_IN_A_PIECE
cdef double[256] NOTHING_MORE


@cython.final
cdef class GridAStar:
    cdef Layer layer
    cdef Prices prices
    cdef DifferentialHeuristic heuristic
    cdef Escape escape
    cdef Memory memory
    cdef Sheet sheet
    cdef Buckets queue
    cdef Queues heap
    cdef int directions, nearest
    cdef bint is_blind, is_over, has_found
    cdef double bound, nearest_h, weight

    cdef be_greedy(self, double weight)
    cdef void begin_at(self, int x, int y) noexcept nogil
    @cython.locals(count=int, cell=int, x=int, y=int, at=int, key=double, g=double)
    cdef int spread(self, long long most, double upper) noexcept nogil
    @cython.locals(values=cython.p_uchar, costs=cython.p_double, straight=cython.p_double, diagonal=cython.p_double, g_straight=double, g_diagonal=double)
    cdef void _expand(self, Page* page, int x, int y, double g) noexcept nogil
    @cython.locals(value=int, own=int, steps=int, cost=double, to_x=int, to_y=int)
    cdef void _expand_with_care(self, int x, int y, double g) noexcept nogil
    @cython.locals(h=double, at=int)
    cdef void _reach(self, Page* page, int x, int y, double g, int mark, bint is_free) noexcept nogil
    @cython.locals(mark=int, x=int, y=int)
    cdef int trace(self, int cell, Plan plan) noexcept nogil
