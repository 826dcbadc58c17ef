cimport cython
from libc.math cimport log2

from anyplan.kernel.arcs cimport Arcs
from anyplan.kernel.buckets cimport Buckets
from anyplan.kernel.memory cimport Memory, Size
from anyplan.worlds.graphs.bounds cimport FAR, ROWS_IN_A_PAGE, TOP, Bounds, Pages
from anyplan.worlds.table cimport Table

cdef double INFINITY
cdef int MEDIAN_BITS, EXPONENTS, LEAST_EXPONENT, LANDMARKS_FOR_THE_CENTRE, SEED, CENTRE
cdef int MEASURING, SUMMING, REVERSING, CLEARING, SPREADING, NOTING, DONE, WORK_IN_A_PIECE, MOST_SEEDS, MOST_ARCS_SAMPLED


cdef class Landmarks(Table):
    cdef readonly Arcs source
    cdef readonly Bounds bounds
    cdef Bounds checked
    cdef Arcs reverse, newest
    cdef object catching_up
    cdef Memory scratch
    cdef Buckets queue
    cdef int* reached
    cdef int* from_centre
    cdef int landmarks[16]
    cdef int to_landmarks[16]
    cdef int* arcs_by_exponent
    cdef Size spare
    cdef int columns, priced_arcs, filled, best_merit
    cdef bint directed
    cdef int phase, node, arc, column, landmark, next_landmark, seeds, count, best_count, best_landmark

    cdef void _next_phase(self) noexcept nogil
    cdef void _visit(self, int node) noexcept nogil
    @cython.locals(is_toward=bint, cost=int)
    cdef int _spread(self) noexcept nogil
    cdef void _begin_noting(self) noexcept nogil
    @cython.locals(merit=int)
    cdef void _note(self, int node) noexcept nogil
    cdef bint _wants_the_centre(self) noexcept nogil
    cdef void _end_search(self) noexcept nogil
    @cython.locals(exponent=int, count=int)
    cdef void _choose_grain(self) noexcept nogil
    cdef bint _catch_up(self) noexcept
