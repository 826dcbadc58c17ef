cimport cython
from libc.stdint cimport int64_t

from anyplan.domains.model.heuristics.operator_counting cimport OperatorCounts
from anyplan.domains.model.heuristics.relaxation cimport GOAL, INFINITY, Relaxation

cdef int UNREACHED, NO_STOCK


@cython.final
cdef class LmCut:
    cdef Relaxation graph
    cdef OperatorCounts counts
    cdef int64_t work, most_work
    cdef int head, tail, zone_count, cut_count
    cdef double* depths
    cdef int* queue
    cdef int* zone
    cdef unsigned char* is_queued
    cdef unsigned char* is_seen
    cdef unsigned char* is_in_zone
    cdef double* left
    cdef double* shares
    cdef int* cut
    cdef int* missing
    cdef int* deepest

    @cython.locals(h=double, depth=double)
    cdef double bound(self, int64_t most_work) noexcept nogil
    @cython.locals(depth=double)
    cdef double _least_depth(self, int stock) noexcept nogil
    cdef bint _is_a_maker(self, int entry) noexcept nogil
    cdef void _lower(self, int atom, double depth) noexcept nogil
    @cython.locals(is_new=bint)
    cdef bint _settle(self) noexcept nogil
    @cython.locals(deepest=int, depth=double)
    cdef void _take(self, int action) noexcept nogil
    @cython.locals(done=int)
    cdef void _find_cut(self, int stock) noexcept nogil
    cdef void _widen_zone(self, int action) noexcept nogil
    cdef void _add_to_cut(self, int action, double repeats) noexcept nogil
    @cython.locals(is_spent=bint)
    cdef double _charge_cut(self) noexcept nogil
