cimport cython
from libc.stdint cimport int64_t

from anyplan.domains.model.program cimport Program
from anyplan.domains.model.relaxation cimport GOAL, INFINITY, Relaxation

cdef int UNREACHED


@cython.final
cdef class Cuts:
    cdef Relaxation graph
    cdef Program program
    cdef int64_t work, most_work
    cdef int head, tail, cut_count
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

    @cython.locals(h=double)
    cdef double bound(self, int64_t most_work) noexcept nogil
    cdef void _lower(self, int atom, double depth) noexcept nogil
    @cython.locals(is_new=bint)
    cdef bint _settle(self) noexcept nogil
    @cython.locals(deepest=int, depth=double)
    cdef void _take(self, int action) noexcept nogil
    @cython.locals(is_free=bint, count=int, done=int)
    cdef void _find_cut(self) noexcept nogil
    @cython.locals(is_spent=bint)
    cdef double _charge_cut(self) noexcept nogil
