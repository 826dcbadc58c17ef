cimport cython
from libc.math cimport ceil

from anyplan.domains.model.heuristics.net_change cimport NetChangeMatrix
from anyplan.domains.model.heuristics.relaxation cimport FINISH, INFINITY, Relaxation
from anyplan.kernel.memory cimport Word

cdef int PASSES
cdef double LARGEST_COUNT, LARGEST_DEMAND


@cython.final
cdef class OperatorCounts:
    cdef NetChangeMatrix changes
    cdef Relaxation graph
    cdef double* times
    cdef double* demands
    cdef int* certain
    cdef int count, followed
    cdef bint has_risen

    cdef void work_out(self, const Word* state) noexcept nogil
    cdef void _raise(self, int action, double times) noexcept nogil
    @cython.locals(is_the_only_way=bint)
    cdef void _follow_needs(self) noexcept nogil
    @cython.locals(demand=double, makers=int, maker=int)
    cdef void _balance(self, int stock, const Word* state) noexcept nogil
