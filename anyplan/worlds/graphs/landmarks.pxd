cimport cython
from libc.math cimport floor

from anyplan.kernel.arcs cimport Arcs
from anyplan.kernel.buckets cimport Buckets
from anyplan.kernel.memory cimport Memory
from anyplan.worlds.table cimport Table

cdef double INFINITY, FAR
cdef int MEASURING, SUMMING, REVERSING, CLEARING, SPREADING, NOTING, DONE, WORK_IN_A_PIECE, MOST_SEEDS


cdef class Landmarks(Table):
    cdef readonly Arcs source
    cdef readonly int columns, toward_end, away_begin
    cdef readonly object checked
    cdef double* costs
    cdef Arcs reverse
    cdef Memory scratch
    cdef Buckets queue
    cdef double* reached
    cdef double* nearest
    cdef double total, grain, furthest
    cdef bint directed
    cdef int phase, node, arc, column, landmark, next_landmark, seeds, count, best_count, best_landmark

    cdef void _next_phase(self) noexcept nogil
    cdef void _visit(self, int node) noexcept nogil
    @cython.locals(is_toward=bint)
    cdef int _spread(self) noexcept nogil
    cdef void _end_search(self) noexcept nogil
    cdef int _place_of_column(self) noexcept nogil
    cdef double _rounded(self, double cost) noexcept nogil
    @cython.locals(column=int)
    cdef int _lower_caps(self, Arcs arcs, int node, list caps) except -1
