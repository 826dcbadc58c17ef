cimport cython
from libc.stdint cimport int64_t

from anyplan.domains.model.heuristics.relaxation cimport GOAL, INFINITY, TRUTH, Relaxation
from anyplan.kernel.memory cimport Word
from anyplan.kernel.view cimport lowest_bit

cdef int WORK_IN_A_PIECE


@cython.final
cdef class Landmarks:
    cdef Relaxation graph
    cdef int set_words, count, described, head, tail, left
    cdef int64_t work
    cdef double cost_left
    cdef bint looks_beyond_the_goal, is_begun, is_listed
    cdef Word* before
    cdef Word* united
    cdef int* queue
    cdef unsigned char* is_queued
    cdef unsigned char* is_reached
    cdef int* votes
    cdef int* atoms
    cdef int* numbers
    cdef double* costs
    cdef int* first_earlier
    cdef int* earlier

    cdef bint find_some(self) noexcept nogil
    cdef int words(self) noexcept nogil
    @cython.locals(number=int)
    cdef void tally(self, const Word* before, Word* reached) noexcept nogil
    cdef void _begin(self) noexcept nogil
    cdef void _pass_on(self) noexcept nogil
    cdef bint _unite_needs(self, int action) noexcept nogil
    @cython.locals(has_changed=bint, offered=Word, narrowed=Word)
    cdef void _narrow(self, int atom) noexcept nogil
    @cython.locals(is_found=bint)
    cdef void _list(self) noexcept nogil
    @cython.locals(firsts=int, last=int, filled=int)
    cdef void _describe(self, int number) noexcept nogil


cdef Word bit(int number) noexcept nogil
